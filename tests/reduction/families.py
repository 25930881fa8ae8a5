"""Specs for the tests of the reduction, and their values from Gamma functions and quadrature."""

import mpmath as mp
import symengine as se

from tayint_gen.spec import read_spec

EPS = se.Rational(3, 23)  # any value away from the poles
POINT = {
    "s": se.Rational(-7, 4),
    "a": se.Rational(6, 5),
    "b": se.Rational(2, 3),
    "m": se.Rational(5, 7),
}

LIGHT_LIKE = {"p1*p1": 0, "p2*p2": 0, "p1*p2": "s/2"}


def family(propagators, parameters="s", rules=None, **keys):
    """A spec's keys. The loop momenta are k and l, and the default rule is p^2 = s."""
    text = " ".join(propagators)
    return {
        "name": "test",
        "loop_momenta": [k for k in "kl" if k in text],
        "external_momenta": ["p1", "p2"] if "p1" in text else ["p"] * ("p" in text),
        "propagators": propagators,
        "replacement_rules": {"p*p": "s"} if rules is None else rules,
        "real_parameters": list(parameters),
        **keys,
    }


BUBBLE = family(["k^2 - a", "(k+p)^2 - b"], "sab")
TRIANGLE = family(["k^2", "(k+p1)^2", "(k+p1+p2)^2"], rules=LIGHT_LIKE)
KITE = family(["k^2", "l^2", "(k+p)^2", "(l+p)^2", "(k-l)^2"])
VACUUM = family(["k^2 - a", "l^2 - a", "(k-l)^2"], "a", {})
SUNRISE = family(["k^2 - a", "(l+p)^2 - a", "(k-l)^2"], "sa")


def spec_of(keys, *powers, **more):
    """The checked spec of a family, with these powers if any are given."""
    return read_spec({**keys, **({"powerlist": list(powers)} if powers else {}), **more})


def coefficients(relation):
    """The right side as {(powers, dimension at eps = 0): coefficient}."""
    return {
        (tuple(int(a.constant) for a in t.powers), int(t.dimension.constant)): t.coefficient
        for t in relation.reduced.terms
        if t.coefficient != 0
    }


def number(expression, **values):
    """An expression at the test point."""
    exact = se.sympify(expression).subs({"eps": EPS, **POINT, **values})
    return float(exact)


def right_side(relation, integral):
    """A relation's sum at the test point, where `integral(powers, D)` gives each value."""
    terms = coefficients(relation).items()
    return sum(number(c) * integral(powers, dimension(d)) for (powers, d), c in terms)


def dimension(at_zero=4):
    return at_zero - 2 * number("eps")


def bubble(powers, d, masses=("a", "b")):
    """BUBBLE, for powers from 0 up."""
    (m, n), s, (a, b) = powers, number("s"), map(number, masses)
    scale = (-1) ** (m + n) * mp.gamma(m + n - d / 2)
    if not (m and n):
        return scale / mp.gamma(m + n) * (a if m else b) ** (d / 2 - m - n)

    def integrand(x):
        f = x * a + (1 - x) * b - x * (1 - x) * s
        return x ** (m - 1) * (1 - x) ** (n - 1) * f ** (d / 2 - m - n)

    return scale / (mp.gamma(m) * mp.gamma(n)) * mp.quad(integrand, [0, 1])


def triangle(powers, d):
    """TRIANGLE, for any whole powers."""
    (a, b, c), n = powers, sum(powers)
    above = mp.gamma(d / 2 - a - b) * mp.gamma(d / 2 - b - c) * mp.gamma(n - d / 2)
    below = mp.rgamma(a) * mp.rgamma(c) * mp.rgamma(d - n)
    return (-1) ** n * above * below * number("-s") ** (d / 2 - n)


def vacuum(powers, d):
    """VACUUM, for any whole powers."""
    (a, b, c), n, h = powers, sum(powers), d / 2
    above = mp.gamma(a + c - h) * mp.gamma(b + c - h) * mp.gamma(h - c) * mp.gamma(n - d)
    below = mp.rgamma(a) * mp.rgamma(b) * mp.rgamma(n + c - d) * mp.rgamma(h)
    return (-1) ** n * above * below * number("a") ** (d - n)


def kite(powers, d):
    """KITE with a line missing, as one massless bubble in another."""

    def g(m, n):
        above = mp.gamma(d / 2 - m) * mp.gamma(d / 2 - n) * mp.gamma(m + n - d / 2)
        return above * mp.rgamma(m) * mp.rgamma(n) * mp.rgamma(d - m - n)

    a, b, c, e, middle = powers
    scale = (-1) ** sum(powers) * number("-s") ** (d - sum(powers))
    if not middle:
        return scale * g(a, c) * g(b, e)
    for _ in range(2):
        for _ in range(2):
            if not a:
                return scale * g(c, middle) * g(b, e + c + middle - d / 2)
            a, b, c, e = b, a, e, c
        a, b, c, e = c, e, a, b
    raise ValueError(f"{powers} has no closed form")
