import math
from contextlib import suppress
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from symengine import Rational, Symbol

from tayint_gen import InputError
from tayint_gen.spec import read_spec
from tayint_gen.spec.functions import CONSTANTS, FUNCTIONS
from tayint_gen.spec.node import Fault
from tayint_gen.spec.parser import parse
from tayint_gen.spec.scope import Scope

POINT = {"a": Fraction(3, 7), "b": Fraction(-5, 2), "eps": Fraction(2, 11)}
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def value(text):
    point = {Symbol(name): Rational(*x.as_integer_ratio()) for name, x in POINT.items()}
    return parse(text, Scope.of("ab")).expr.subs(point)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1*3", "3/2"),
        ("1/2*3", "3/2"),
        ("8/4/2", "1"),
        ("1 - 2 - 3", "-4"),
        ("2 - -3", "5"),
        ("2b^2", "25/2"),
        ("2(1 + 2)(3)", "18"),
        ("2eps", "4/11"),
        ("010", "10"),
        ("0.1 + 0.2", "3/10"),
        ("1e-30*1E+30", "1"),
        ("1.5d2", "150"),
        ("2⁻² × 3", "3/4"),
        ("{[1 + 1]*2}", "4"),
        ("I^2", "-1"),
        ("zeta(2)/pi^2", "1/6"),
        ("polygamma(0, 2) + EulerGamma", "1"),
    ],
)
def test_exact_value(text, expected):
    assert str(value(text)) == expected


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"γ", "polygamma", "zeta"}))
def test_function(name):
    expected = getattr(mpmath, name)(2.5)
    assert complex(value(f"{name.title()}(-b)").n()) == pytest.approx(complex(expected), rel=1e-12)


@pytest.mark.parametrize("twice", [-41, -1, 1, 23, 101])
def test_gamma_at_half_integers(twice):
    expected = math.gamma(twice / 2)
    assert float(value(f"gamma({twice}/2)").n()) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2a", "ambiguous"),
        ("1 000", "expected an operator"),
        ("1.2.3", "expected an operator"),
        ("[(a])", "expected '\\)'"),
        ("a +", "found the end"),
        ("a(b)", "not a function"),
        ("gama(a)", "Did you mean 'gamma'"),
        ("gamma(a, b)", "Give it 1"),
        ("gamma(0)", "infinite"),
        ("log(0)", "infinite"),
        ("csc(0)", "infinite"),
        ("0^-1", "division by zero"),
        ("a.real", "undeclared symbol"),
        ("open('a')", "neither a function"),
        ("lambda: 1", "unexpected character ':'"),
        ("a; b", "unexpected character ';'"),
    ],
)
def test_fault(text, message):
    with pytest.raises(Fault, match=message):
        value(text)


# A formula is (text, its exact value, how tightly it binds), with brackets only where needed.
SUM, PRODUCT, SIGN, POWER, ATOM = range(5)


def bracketed(formula, level):
    return formula[0] if formula[2] >= level else f"({formula[0]})"


@st.composite
def combined(draw, formulas):
    a, b = draw(formulas), draw(formulas)
    operator = draw(st.sampled_from(["+", " - ", "−", "*", " × ", "/", "^", "**", "negate"]))
    if operator == "negate" or (operator == "/" and b[1] == 0):
        return f"-{bracketed(a, SIGN)}", -a[1], SIGN
    if operator in ("^", "**"):
        n = draw(st.integers(-2 if a[1] else 1, 2))
        return f"{bracketed(a, ATOM)}{operator}{n}", a[1] ** n, POWER
    if operator in ("+", " - ", "−"):
        total = a[1] + b[1] if operator == "+" else a[1] - b[1]
        return f"{a[0]}{operator}{bracketed(b, PRODUCT)}", total, SUM
    product = a[1] / b[1] if operator == "/" else a[1] * b[1]
    return f"{bracketed(a, PRODUCT)}{operator}{bracketed(b, SIGN)}", product, PRODUCT


LEAVES = POINT | {text: Fraction(text) for text in ("0", "1", "12", "0.3", ".25", "2.", "1e-2")}
FORMULAS = st.recursive(
    st.sampled_from([(text, x, ATOM) for text, x in LEAVES.items()]), combined, max_leaves=10
)


@seeded
@given(FORMULAS)
def test_random_formulas_agree_with_exact_arithmetic(formula):
    assert str(value(formula[0])) == str(formula[1])


ATOMS = [*"kpab0129", "eps", "1/2", "999", "k(mu)", "p(mu)", "g(mu,nu)", "k.p", *CONSTANTS]
GRAMMATICAL = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from([*FUNCTIONS, "-"]), inner)
        | st.builds("polygamma({}, {})".format, inner, inner)
    ),
    max_leaves=8,
)
SCRAMBLED = st.lists(st.sampled_from([*ATOMS, *FUNCTIONS, *"+-*/^.,()[] ²·"])).map("".join)
PLACES = {
    "numerator": lambda text: text,
    "additional_prefactor": lambda text: text,
    "dimensionality": lambda text: text,
    "propagators": lambda text: ["k^2", f"(k + p)^2 - {text}"],
    "replacement_rules": lambda text: [["p^2", text], [text, "a"]],
    "domain": lambda text: {"a": [0, 1], "b": [text, "a"]},
}


@settings(seeded, max_examples=600)
@given(st.sampled_from(list(PLACES)), GRAMMATICAL | SCRAMBLED | st.text(max_size=20))
def test_any_text_gives_an_exact_spec_or_a_message(key, text):
    data = {
        "loop_momenta": "k",
        "external_momenta": "p",
        "Lorentz_indices": "mu nu",
        "real_parameters": "a b",
        "propagators": ["k^2", "(k + p)^2 - b"],
        "replacement_rules": {"p^2": "a"},
    }
    with suppress(InputError):
        spec = read_spec(data | {key: PLACES[key](text)})
        factors = [spec.prefactor, *(term.coefficient for term in spec.numerator)]
        for expr in (*factors, spec.family.propagators[1].constant):
            assert set(map(str, expr.free_symbols)) <= {"a", "b", "eps", "p*p"}
            assert not any(word in str(expr) for word in (".", "zoo", "oo", "nan"))
