"""Past a limit the refusal is quick and names it, and real use stays below every limit."""

import pytest
from capped import read_capped

from tayint_gen.spec import limits

BUBBLE = """\
loop_momenta: [k]
external_momenta: [p]
propagators: [k^2 - a, (k + p)^2 - b]
real_parameters: [s, a, b, c, d, e, f]
"""
RULES = "replacement_rules:\n  p^2: s\n"
SUM = "(s + a + b + c + d + e + f)"


def names(letter, count):
    return ", ".join(f"{letter}{i}" for i in range(count))


def bubble(line):
    return f"{BUBBLE}{RULES}{line}\n"


def prefactor(text):
    return bubble(f"additional_prefactor: {text}")


def chain(step, count):
    """Each rule defines a name by the one before it."""
    rules = (f"  x{i + 1}: {step.replace('X', f'x{i}')}\n" for i in range(count))
    return f"{BUBBLE}{RULES}  x0: s + a\n{''.join(rules)}additional_prefactor: x{count}\n"


def nested_aliases():
    rows = (f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12))
    return "a0: &a0 [x]\n" + "".join(rows)


def terms(coefficient, count):
    return bubble("terms:\n" + f"  - {{coefficient: {coefficient}}}\n" * count)


TOO_LARGE = {
    "file size": (bubble("#" * limits.FILE_BYTES), "2,000,000 bytes"),
    "nested lists": ("propagators: " + "[" * 500_000, "limit of 16"),
    "nested mappings": ("domain: " + "{a: " * 200_000, "limit of 16"),
    "nested aliases": (nested_aliases(), "aliases written out"),
    "aliases of a long text": (f"a: &a {'x' * 10**6}\nb: [*a, *a]", "aliases written out"),
    "many aliases": ("a: &a x\nb: [" + "*a, " * 5000 + "]", "1,000 aliases"),
    "many values": ("powerlist: [" + "1," * 900_000 + "]", "100,000 values"),
    "brackets": (prefactor("(" * 100_000 + "s" + ")" * 100_000), "limit of 50"),
    "signs": (prefactor("+" * 100_000 + "s"), "limit of 50"),
    "calls": (prefactor("exp(" * 10_000 + "s" + ")" * 10_000), "limit of 50"),
    "tower": (prefactor("9^9^9^9"), "limit of 1,000"),
    "powers of powers": (prefactor("((9^999)^999)^999"), "2,000 digits"),
    "exponent that cancels": (prefactor("2^(10^9*eps + 10^9)"), "limit of 1,000"),
    "decimal exponent": (prefactor("1e999999999"), "2,000 digits"),
    "long number": (prefactor("7" * 10**6), "2,000 digits"),
    "factorial": (prefactor("factorial(10^9)"), "limit of 200"),
    "gamma near an integer": (prefactor("gamma(10^9 + eps)"), "limit of 200"),
    "zeta": (prefactor("zeta(10^6)"), "limit of 200"),
    "tower of exp": (prefactor("exp(exp(exp(exp(10 + eps))))"), "limit of 1,000"),
    "power of exp": (prefactor("sin(exp(900)^300)"), "2,000 digits"),
    "irrational exponent": (prefactor("2^(pi^100)"), "limit of 1,000"),
    "irrational argument": (prefactor("gamma(pi^100)"), "limit of 200"),
    "degree": (prefactor("(1 + s)^999"), "degree 400"),
    "power of a sum": (prefactor(f"{SUM}^100"), "200,000 terms"),
    "product of sums": (prefactor("*".join([SUM] * 100)), "200,000 terms"),
    "denominator": (prefactor(f"1/{SUM}^100"), "200,000 terms"),
    "long sum": (prefactor("s + " * 400_000 + "s"), "steps"),
    "numerator": (bubble("numerator: (k^2 + k*p + s + a + b + c)^50"), "2,000 terms"),
    "propagator": (bubble("").replace("- a", f"- {SUM}^30"), "2,000 terms"),
    "rule": (bubble("").replace("p^2: s", f"p^2: {SUM}^30"), "2,000 terms"),
    "rule in a power": (
        bubble("numerator: (p^2)^40").replace("p^2: s", f"p^2: {SUM}^3"),
        "2,000 terms",
    ),
    "squaring definitions": (chain("X*X + 1", 100), "limit of"),
    "doubling definitions": (chain("sin(X) + cos(X)", 100), "limit of"),
    "many large terms": (terms(f"{SUM}^18", 1500), "steps"),
    "terms": (terms(1, limits.TERMS + 1), "limit of 2,000"),
    "rules": (BUBBLE + "replacement_rules:\n" + "  - [p^2, s]\n" * 201, "limit of 200"),
    "lines": ("loop_momenta: k\npropagators: [" + "k^2, " * 5000 + "]", "limit of 40"),
    "graph lines": ("internal_lines: [" + "[0, [1, 2]], " * 5000 + "]", "limit of 40"),
    "graph loops": ("internal_lines: [" + "[0, [1, 2]], " * 10 + "]", "limit of 8"),
    "loops": (f"loop_momenta: [{names('k', 9)}]\npropagators: [k0^2]", "limit of 8"),
    "momenta": (bubble("").replace("[p]", f"[p, {names('q', 12)}]"), "limit of 12"),
    "undeclared momenta": (
        f"loop_momenta: k\npropagators: [k*({names('q', 1500).replace(',', ' +')})]",
        "limit of 12",
    ),
    "parameters": (bubble("").replace("[s,", f"[{names('x', 65)}, s,"), "limit of 64"),
    "power": (bubble("powerlist: [1, 1000000]"), "limit of 50"),
    "dimension": (bubble("dimensionality: 10^6 - 2*eps"), "limit of 50"),
    "rank": (bubble("numerator: (k*p)^21"), "limit of 20"),
    "negative powers": (bubble("powerlist: [1, -50]"), "limit of 20"),
    "rank over a long rule": (
        bubble("numerator: (k*p)^20").replace("p^2: s", f"p^2: {SUM}^4"),
        "1,000,000 terms",
    ),
    "decimals of a power": (bubble("powerlist: [1, 1e-900]"), "20 decimals"),
    "order": (bubble("requested_order: 1000000"), "limit of 20"),
}

POLYNOMIAL = " + ".join(f"{i + 1}*s^{i % 7}*a^{i % 5}*eps^{i % 3}" for i in range(12))
LARGE = {
    "long amplitude": (terms(f"({POLYNOMIAL})/((1 - 2*eps)*(s - 4*a)^2)", 300), 300),
    "most terms": (terms("s/eps", limits.TERMS), limits.TERMS),
    "long comment": (bubble("#" * (limits.FILE_BYTES - 1000)), 1),
    "highest rank": (bubble("numerator: (k^2 + k*p + s)^10"), 1),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (text, _) in (TOO_LARGE | LARGE).items():
        (folder / f"{name}.yaml").write_text(text)
    return {path.stem: outcome for path, outcome in read_capped(folder.iterdir()).items()}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_refused_under_the_caps(outcomes, name):
    message = outcomes[name]["message"]
    assert f"{name}.yaml" in message
    assert TOO_LARGE[name][1] in message
    assert len(message.partition(".yaml")[2]) < 400


@pytest.mark.parametrize("name", LARGE)
def test_read_under_the_caps(outcomes, name):
    assert outcomes[name].get("terms") == LARGE[name][1], outcomes[name]
