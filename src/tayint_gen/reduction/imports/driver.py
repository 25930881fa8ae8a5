"""Reduce with an imported table in the solver's place."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress

from tayint_gen.errors import InputError
from tayint_gen.reduction import candidates, driver
from tayint_gen.reduction.basis import BasisChange
from tayint_gen.reduction.budget import DEFAULT_SECONDS, Budget, TooLarge
from tayint_gen.reduction.coordinates import Integral, NoBasis, Space, Sum, holds
from tayint_gen.reduction.identities import Powers
from tayint_gen.reduction.imports.kira import KiraFamily
from tayint_gen.reduction.imports.rules import Rules
from tayint_gen.reduction.imports.table import Table
from tayint_gen.reduction.preferred import read_preferred
from tayint_gen.reduction.relation import Relation, name_of, with_terms
from tayint_gen.reduction.setting import Setting
from tayint_gen.reduction.topology import dots, lines_of, rank
from tayint_gen.spec.records import Exponent, Spec, Term

CHECK_SECONDS = 10.0
CHECKS_PER_SECTOR = 2
TRIES_PER_SECTOR = 8


def reduce_with_table(
    spec: Spec,
    rules: Rules,
    prefer: Sequence[str] = (),
    *,
    kira: KiraFamily | None = None,
    check: bool = True,
    seconds: float = DEFAULT_SECONDS,
    progress: Callable[[str], None] = lambda line: None,
) -> Relation:
    """Reduce a spec whose propagators are the table's family, in its order.

    The basis is quasi-finite if the table holds enough integrals, and else the table's own.
    """
    preferred = read_preferred(spec, prefer)
    groups, terms = driver.split(spec)
    setting = _setting(spec, rules)
    notes: list[str] = []
    missing: set[Powers] = set()
    if check and groups:
        notes.append(_compare(spec, rules, groups[0][0].dimension, kira, progress))
    budget = Budget(progress, seconds)
    for group in groups:
        dimension = group[0].dimension
        table = Table(rules, setting, dimension, kira, budget)
        target = setting.expand(group, dimension)
        named = driver.preferred_integrals(setting, driver.beside(group, preferred), dimension)
        space = Space(setting.topology, table, dimension)
        result = table.apply(target)
        if absent := [setting.term(i, c, dimension) for i, c in target.items() if not space.has(i)]:
            notes.append(f"The table has no rule for {_some(absent)}.")
        if named or not all(map(space.is_quasi_finite, result)):
            try:
                result = BasisChange(space, setting.ring, budget)(target, named)
            except NoBasis:
                missing |= {p for p in _wishes(space, result, named, budget) if not table.has(p)}
        if divergent := [i for i in result if not space.is_quasi_finite(i)]:
            shown = _some([setting.term(i, result[i], dimension) for i in divergent])
            notes.append(f"Not quasi-finite, or with a numerator: {shown}. The sum still builds.")
        terms += [setting.term(integral, c, dimension) for integral, c in result.items()]
    if missing:
        notes.append(
            f"A change of basis needs up to {len(missing)} more integrals in the table. "
            "--missing FILE lists them."
        )
    else:
        notes += driver.unused(preferred, terms)
    return Relation(spec, with_terms(spec, terms), tuple(notes), tuple(sorted(missing)))


def _setting(spec: Spec, rules: Rules) -> Setting:
    setting = Setting(spec, spec.terms, whole=True)
    count, sizes = len(spec.family.propagators), {len(powers) for powers in rules.sides}
    if sizes != {count} or setting.added:
        cause = f"its integrals have {max(sizes - {count}, default=count)} powers, and the spec"
        lack = " that leave a scalar product out" if sizes == {count} else ""
        raise InputError(
            f"{rules.label}: {cause} has {count} propagators{lack}. List the whole family in the "
            "spec, in the table's order, or give its files with --kira"
        )
    return setting


def _some(terms: Sequence[Term]) -> str:
    return ", ".join(map(name_of, terms[:4])) + f" and {len(terms) - 4} more" * (len(terms) > 4)


def _wishes(space: Space, masters: Sum, named: Sequence[Integral], budget: Budget) -> set[Powers]:
    """The integrals with which a table would allow the change of basis."""
    own = {master.powers for master in masters}
    found = candidates.search(space, own, 0, budget)
    shifts = {powers for master in own for powers in space.topology.raised(master)}
    return own | shifts | {integral.powers for integral in (*named, *found)}


def _compare(
    spec: Spec, rules: Rules, dimension: Exponent, kira: KiraFamily | None, progress: Callable
) -> str:
    """Derive the simplest rules again, which exposes another order, sign or unit of the lines."""
    # A setting of its own, so that the choice among equal sectors does not depend on the check.
    setting, budget = _setting(spec, rules), Budget(progress, CHECK_SECONDS)
    table = Table(rules, setting, dimension, kira, budget)
    space = driver.solver_space(setting, dimension, budget)
    checked: Counter = Counter()
    tried: Counter = Counter()
    with suppress(TooLarge):
        for powers in sorted(rules.sides, key=lambda p: (dots(p) + rank(p), len(lines_of(p)), p)):
            sector = lines_of(powers)
            tried[sector] += 1
            if checked[sector] >= CHECKS_PER_SECTOR or tried[sector] > TRIES_PER_SECTOR:
                continue
            budget.report(f"checking the table, {checked.total()} rules")
            left = Integral(powers, 0)
            side = table.rule(left)
            if not holds(space, setting.ring, {left: setting.ring.number(1)}, side):
                raise rules.sides[powers].error(
                    f"the rule for {rules.family}{list(powers)} does not follow from this family's "
                    "identities. Check the order and the signs of the propagators, and give --kira "
                    "if an invariant was set to one. --no-check takes the table as it is"
                )
            # A symmetry says little about conventions, so it does not count.
            checked[sector] += any(not c.top.is_constant() for c in side.values())
    if not checked.total():
        return "No rule of the table could be derived again, so its conventions are unchecked."
    return f"Rules of the table that were derived again, and agree: {checked.total()}."
