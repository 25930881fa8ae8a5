"""The steps of a reduction, in order."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from symengine import Integer

from tayint_gen.errors import InputError
from tayint_gen.integral import parametrise
from tayint_gen.integral.quadratic_form import is_bridge
from tayint_gen.reduction import modular
from tayint_gen.reduction.basis import BasisChange
from tayint_gen.reduction.budget import DEFAULT_SECONDS, Budget
from tayint_gen.reduction.coordinates import Integral, Space
from tayint_gen.reduction.laporta import Laporta
from tayint_gen.reduction.preferred import read_preferred
from tayint_gen.reduction.relation import Relation, name_of, with_terms
from tayint_gen.reduction.setting import Setting, dimension_class
from tayint_gen.sectors import is_quasi_finite
from tayint_gen.spec.records import Exponent, NumeratorTerm, Spec, Term


def to_quasi_finite(spec: Spec, progress: Callable[[str], None]) -> Spec:
    """Return a spec of the same value in which every integral is quasi-finite."""
    return reduce(spec, progress=progress).reduced


def reduce(
    spec: Spec,
    prefer: Sequence[str] = (),
    *,
    seconds: float = DEFAULT_SECONDS,
    progress: Callable[[str], None] = lambda line: None,
) -> Relation:
    """Reduce with the built-in solver, in at most `seconds` of processor time.

    `prefer` names integrals for the basis, as in "2,2,1" or "1,1,1@6-2*eps".
    """
    budget = Budget(progress, seconds)
    preferred = read_preferred(spec, prefer)
    if len(spec.terms) == 1 and not preferred and is_finished(spec, spec.terms[0]):
        return Relation(spec, with_terms(spec, spec.terms), ("It is already quasi-finite.",))
    groups, terms = split(spec)
    for group in groups:
        terms += _reduce_group(spec, group, beside(group, preferred), budget)
    notes = ["Every integral on the right is quasi-finite."]
    notes += ["The relation holds at a fresh prime and point."] * bool(groups)
    return Relation(spec, with_terms(spec, terms), (*notes, *unused(preferred, terms)))


def is_finished(spec: Spec, term: Term) -> bool:
    """Say whether a term is a quasi-finite integral with no numerator."""
    if spec.numerator != (NumeratorTerm(Integer(1), ()),):
        return False
    if any(a.constant < 0 and _is_whole(a) for a in term.powers):
        return False
    integrands = parametrise(replace(spec, terms=(term,)))
    return bool(integrands) and all(map(is_quasi_finite, integrands))


def split(spec: Spec) -> tuple[list[list[Term]], list[Term]]:
    """Group the terms that dimension shifts connect. Set aside those with no identities."""
    groups: dict[Exponent, list[Term]] = defaultdict(list)
    kept = []
    for term in (_without_bridges(spec, term) for term in spec.terms):
        whole = all(map(_is_whole, term.powers))
        if whole and term.dimension.slope:
            groups[dimension_class(term.dimension)].append(term)
        elif is_finished(spec, term):
            kept.append(term)
        else:
            key = "dimensionality" if whole else "powerlist"
            raise spec.source.error(
                "terms" if "terms" in spec.source.data else key,
                f"{name_of(term)} cannot be reduced: that needs whole powers, and a dimension "
                "that holds eps. Build it with `--basis direct`",
            )
    return list(groups.values()), kept


def _without_bridges(spec: Spec, term: Term) -> Term:
    """Move the lines that carry no loop momentum into the coefficient."""
    coefficient, powers = term.coefficient, list(term.powers)
    for n, (line, power) in enumerate(zip(spec.family.propagators, term.powers, strict=True)):
        if is_bridge(line) and _is_whole(power):
            coefficient *= line.constant ** -int(power.constant)
            powers[n] = Exponent(Fraction(0))
    return Term(coefficient, tuple(powers), term.dimension)


def _is_whole(power: Exponent) -> bool:
    return not power.slope and power.constant.denominator == 1


def beside(group: Sequence[Term], preferred: Sequence[Term]) -> list[Term]:
    """The preferred integrals that dimension shifts connect to a group."""
    wanted = dimension_class(group[0].dimension)
    return [term for term in preferred if dimension_class(term.dimension) == wanted]


def unused(preferred: Sequence[Term], terms: Sequence[Term]) -> list[str]:
    """A note on each preferred integral that the result lacks."""
    used = set(map(name_of, terms))
    idle = [name for name in map(name_of, preferred) if name not in used]
    return [f"{name} is not needed, or depends on those named before it." for name in idle]


def preferred_integrals(
    setting: Setting, preferred: Sequence[Term], dimension: Exponent
) -> list[Integral]:
    """The preferred integrals of one group, which must be quasi-finite."""
    integrals = [setting.integral(term, dimension) for term in preferred]
    for term, integral in zip(preferred, integrals, strict=True):
        if not setting.topology.is_quasi_finite(integral.powers, term.dimension.constant):
            raise InputError(
                f"--prefer: {name_of(term)} is not a quasi-finite integral without numerator. Dots "
                "cure ultraviolet divergences, and more dimensions cure infrared ones"
            )
    return list(dict.fromkeys(integrals))


def solver_space(setting: Setting, dimension: Exponent, budget: Budget) -> Space:
    """A family's integrals, reduced by the built-in solver."""
    rng = np.random.default_rng([modular.SEED, 1])
    probe = modular.random_points(rng, next(modular.primes()), len(setting.ring.variables))
    solver = Laporta(setting.topology, setting.identities(dimension), probe, budget)
    return Space(setting.topology, solver, dimension)


def _reduce_group(
    spec: Spec, terms: Sequence[Term], preferred: Sequence[Term], budget: Budget
) -> list[Term]:
    budget.report("deriving the identities")
    dimension = terms[0].dimension
    setting = Setting(spec, [*terms, *preferred])
    named = preferred_integrals(setting, preferred, dimension)
    space = solver_space(setting, dimension, budget)
    result = BasisChange(space, setting.ring, budget)(setting.expand(terms, dimension), named)
    return [setting.term(integral, c, dimension) for integral, c in result.items()]
