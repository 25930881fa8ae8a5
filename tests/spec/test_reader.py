"""What a spec is read as, and the spellings that must not change it."""

import codecs
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
import yaml
from symengine import Rational, Symbol, exp, symbols

from tayint_gen.spec import read_spec
from tayint_gen.spec.records import EPS, Bound, Exponent, NumeratorTerm, Parameter, Propagator, Term
from tayint_gen.spec.writer import dump

s, msq = symbols("s msq")

TRIANGLE = """\
# Schrödinger's triangle
name: triangle
loop_momenta: [k]
external_momenta: [p1, p2]
propagators:
  - k**2 - msq
  - (k + p1)**2 - msq
  - (k + p1 + p2)**2 - msq/10
powerlist: [1, 2, 1 + eps]
replacement_rules:
  p1*p1: 0
  p2*p2: msq
  p1*p2: (s - msq)/2
real_parameters: [s, msq]
Lorentz_indices: [mu, nu]
numerator: 3*k(mu)*p1(mu) + s
dimensionality: 6 - 2*eps
additional_prefactor: exp(eps)/2
requested_order: 1
accuracy: 1.0e-5
domain:
  msq: 1/2
  s: [-msq, 100]
"""
RULES = "  p1*p1: 0\n  p2*p2: msq\n  p1*p2: (s - msq)/2\n"


def edited(*changes):
    text = TRIANGLE
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def test_every_key(read):
    spec = read(TRIANGLE)
    one, two, minus_two = Fraction(1), Fraction(2), Fraction(-2)
    assert (spec.name, spec.requested_order, spec.accuracy) == ("triangle", 1, 1e-5)
    assert spec.parameters == (Parameter("s"), Parameter("msq"))
    assert spec.family.propagators == (
        Propagator(((1,),), ((0, 0),), -msq),
        Propagator(((1,),), ((1, 0),), -msq),
        Propagator(((1,),), ((1, 1),), s - msq / 10),
    )
    assert spec.family.gram == ((0, s / 2 - msq / 2), (s / 2 - msq / 2, msq))
    powers = (Exponent(one), Exponent(two), Exponent(one, one))
    assert spec.terms == (Term(1, powers, Exponent(Fraction(6), minus_two)),)
    assert spec.numerator == (NumeratorTerm(s, ()), NumeratorTerm(3, ((0, 1),)))
    assert spec.prefactor == exp(EPS) / 2
    assert spec.domain == (Bound("msq", Rational(1, 2), Rational(1, 2)), Bound("s", -msq, 100))


def test_defaults(read):
    spec = read("loop_momenta: [k]\npropagators: [k^2 - 1]\npowerlist:\ndomain: {}")
    assert (spec.name, spec.parameters, spec.prefactor, spec.domain) == ("a", (), 1, ())
    assert (spec.requested_order, spec.accuracy) == (0, 1e-6)
    assert spec.terms == (Term(1, (Exponent(1),), Exponent(4, -2)),)


SPELLINGS = {
    "caret": ("**", "^"),
    "superscript": ("**2", "²"),
    "dot": ("p1*p2", "p1.p2"),
    "centred dot": ("p1*p2", "p1·p2"),
    "swapped product": ("p1*p2", "p2 * p1"),
    "square": ("p1*p1", "p1^2", "p2*p2", "p2**2"),
    "doubled product": ("p1*p2: (s - msq)/2", "2*p1*p2: s - msq"),
    "rule for a sum": ("p1*p2: (s - msq)/2", "(p1+p2)^2: s"),
    "sum before its parts": (RULES, "  (p1+p2)^2: s\n  p1^2: 0\n  p2^2: msq\n"),
    "rule that follows": (RULES, RULES + "  (p1 - p2)^2: 2*msq - s\n"),
    "pairs": (RULES, "  - [p1*p1, 0]\n  - ['p2*p2', 'msq']\n  - [p1*p2, (s - msq)/2]\n"),
    "list of mappings": (RULES, RULES.replace("  p", "  - p")),
    "tuples": (RULES, "  [('p1*p1', 0), ('p2*p2', 'msq'), ('p1*p2', '(s - msq)/2')]\n"),
    "equations": (RULES, "  - p1^2 = 0\n  - p2^2 == msq\n  - p1.p2 -> (s - msq)/2\n"),
    "conservation": (
        *("[p1, p2]", "[p1, p2, p3]", "(k + p1 + p2)", "(k - p3)"),
        *("p1*p2: (s - msq)/2", "p3^2: s\n  p3: -p1 - p2"),
    ),
    "conservation as a sum": (
        *("[p1, p2]", "[p1, p2, p3]", "(k + p1 + p2)", "(k - p3)"),
        *("p1*p2: (s - msq)/2", "p3^2: s\n  p1 + p2 + p3: 0"),
    ),
    "defined momentum": ("(k + p1 + p2)", "(k + q)", RULES, RULES + "  q: p1 + p2\n"),
    "defined mass": ("k**2 - msq", "k**2 - m**2", RULES, RULES + "  m**2: msq\n"),
    "expanded square": ("(k + p1)**2", "k*k + 2 k.p1 + p1^2"),
    "reversed momentum": ("(k + p1)**2", "(-p1 - k)**2"),
    "undeclared momenta": ("external_momenta: [p1, p2]\n", ""),
    "exponent without a point": ("1.0e-5", "1e-5"),
    "power of ten": ("1.0e-5", "10^-5"),
    "Fortran exponent": ("1.0e-5", "1.0D-05"),
    "exact decimals": ("msq/10", "0.1*msq", "msq: 1/2", "msq: 0.5", "exp(eps)/2", ".5*exp(eps)"),
    "whole decimals": ("[1, 2,", "[1.0, 2.,", "order: 1", "order: 1.0"),
    "Unicode minus": (" - msq", " − msq", "[-msq", "[−msq", "6 - 2", "6 – 2"),
    "epsilon": ("eps", "ε"),
    "lunate epsilon": ("2*eps", "2ϵ"),
    "own regulator": ("eps", "ep", "name:", "regulators: [ep]\nname:"),
    "Mathematica call": ("exp(eps)", "Exp[eps]"),
    "scalar product": ("k(mu)*p1(mu)", "k.p1"),
    "metric": ("k(mu)*p1(mu)", "k(mu)*g(mu,nu)*p1(nu)"),
    "numbers as indices": ("[mu, nu]", "[1, 2]", "(mu)", "(2)"),
    "names without brackets": ("[k]", "k", "[s, msq]", "s, msq"),
    "pySecDec's options": ("requested_order: 1", "requested_orders: [1]\nsplit: true"),
    "curly quotes": ("k**2 - msq", "“k**2 - msq”"),
    "no-break spaces": ("  - ", "\u00a0\u00a0-\u00a0"),
    "alias": ("p2*p2: msq", "p2*p2: &m msq", "[s, msq]", "[s, *m]"),
    "document marks": ("name:", "---\nname:", "100]\n", "100]\n...\n"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spelling(read, name):
    assert read(edited(*SPELLINGS[name])) == read(TRIANGLE)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
def test_encoding(read, mark, codec, ending):
    assert read(mark + TRIANGLE.replace("\n", ending).encode(codec)) == read(TRIANGLE)


AWKWARD = "S N E I O Q C pi gamma lambda zeta log y n no on true null int double g k1 d2 e5 μ"


@pytest.mark.parametrize("name", AWKWARD.split())
def test_awkward_parameter_name(read, name):
    spec, x = read(edited("msq", name)), Symbol(name)
    assert spec.parameters[1] == Parameter(name)
    assert spec.family.propagators[2].constant == s - x / 10
    assert spec.family.gram[1][1] == x
    assert spec.domain[1] == Bound("s", -x, 100)


def test_a_symbol_and_the_function_of_its_name(read):
    spec = read(edited("msq", "gamma", "exp(eps)/2", "gamma*Gamma(4)"))
    assert spec.prefactor == 6 * Symbol("gamma")


def test_mass_minus_square_is_marked(read):
    clean = read(TRIANGLE).family.propagators
    lines = read(edited("(k + p1)**2 - msq", "msq - (k + p1)**2")).family.propagators
    assert lines == (clean[0], replace(clean[1], negated=True), clean[2])


@pytest.mark.parametrize(
    ("square", "sign", "negated"), [("k**2 - msq", 1, False), ("msq - k**2", -1, True)]
)
def test_a_linear_line_follows_the_first_square(read, square, sign, negated):
    spec = read(edited("k**2 - msq", square, "(k + p1)**2 - msq", "2*k*p1 + s"))
    assert spec.family.propagators[1] == Propagator(((0,),), ((sign, 0),), sign * s, negated)


def test_complex_parameters_follow_the_real_ones(read):
    spec = read(edited("real_parameters: [s, msq]", "complex_parameters: msq\nreal_parameters: s"))
    assert spec.parameters == (Parameter("s"), Parameter("msq", is_complex=True))


def test_trace_of_the_metric(read):
    spec = read(edited("3*k(mu)*p1(mu) + s", "g(mu,nu)*g(mu,nu)"))
    assert spec.numerator == (NumeratorTerm(6 - 2 * EPS, ()),)


def test_numerator_that_the_rules_make_zero(read):
    assert read(edited("3*k(mu)*p1(mu) + s", "p1^2*k^2")).numerator == (NumeratorTerm(0, ()),)


def test_terms_default_to_the_top_level(read):
    rows = "  - coefficient: s/eps\n  - {powerlist: [0, -1, 3], dimensionality: 3}\n"
    (single,) = read(TRIANGLE).terms
    assert read(f"{TRIANGLE}terms:\n{rows}").terms == (
        replace(single, coefficient=s / EPS),
        Term(1, (Exponent(0), Exponent(-1), Exponent(3)), Exponent(3)),
    )


def test_bounds_may_cross_in_part_of_the_domain(read):
    assert read(edited("msq: 1/2", "msq: [0, 1]", "[-msq, 100]", "[msq, 0.001]")).domain


def test_dict_with_python_values(read):
    data = yaml.safe_load(TRIANGLE) | {
        "loop_momenta": (sympy.Symbol("k"),),
        "powerlist": [np.int64(1), 2.0, 1 + sympy.Symbol("eps")],
        "external_momenta": np.array(["p1", "p2"]),
        "domain": {"msq": Fraction(1, 2), "s": (-msq, 1e2)},
        "Lorentz_indices": (index for index in ("mu", "nu")),
        "complex_parameters": None,
    }
    assert read_spec(data) == read(TRIANGLE)


@pytest.mark.parametrize("name", ["msq", "no", "null", "μ"])
def test_written_data_reads_back(read, name):
    spec = read(edited("msq", name))
    assert read(dump(read_spec("a.yaml").source.data)) == spec
