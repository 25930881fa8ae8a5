"""Known integrals, in mpmath. `h` is half the dimension."""

import mpmath

mp = mpmath.mp.clone()
mp.dps = 30
gamma, rgamma = mp.gamma, mp.rgamma


def laurent(function, last, first=-4):
    """Return the coefficients of function(eps), from its values on a small circle."""
    circle = [mp.expjpi(mp.mpf(2 * k + 1) / 16) / 100 for k in range(16)]
    values = [function(eps) for eps in circle]
    return {
        n: complex(mp.fsum(v / eps**n for v, eps in zip(values, circle, strict=True)) / 16)
        for n in range(first, last + 1)
    }


def log(z):
    """log(z - i delta)."""
    return mp.conj(mp.log(mp.conj(z)))


def power(z, exponent):
    """(z - i delta)^exponent."""
    return mp.exp(exponent * log(z))


def tadpole(msq, h, nu=1):
    return mp.expjpi(-nu) * gamma(nu - h) * rgamma(nu) * power(msq, h - nu)


def massless_bubble(s, h, a=1, b=1, rank=0):
    """Lines k^2 and (k+p)^2. The numerator is (-k.q / p.q)^rank, with a light-like q."""
    top = gamma(a + b - h) * gamma(h - a + rank) * gamma(h - b)
    bottom = rgamma(a) * rgamma(b) * rgamma(2 * h - a - b + rank)
    return mp.expjpi(-a - b) * top * bottom * power(-s, h - a - b)


def insertion(h, a=1, b=1):
    """A massless bubble is this number times a line with the power a + b - h."""
    return massless_bubble(-1, h, a, b) * mp.expjpi(a + b - h)


def massless_banana(s, h, lines, rank=0):
    """The numerator is on the last line added."""
    value, nu = 1, 1
    for _ in range(lines - 2):
        value *= insertion(h, 1, nu)
        nu = 1 + nu - h
    return value * massless_bubble(s, h, 1, nu, rank)


def vacuum(msq, h, a, b, c):
    """Two loops, with masses m, m and 0."""
    top = gamma(h - c) * gamma(a + c - h) * gamma(b + c - h) * gamma(a + b + c - 2 * h)
    bottom = gamma(a) * gamma(b) * gamma(h) * gamma(a + b + 2 * c - 2 * h)
    return mp.expjpi(-a - b - c) * top / bottom * power(msq, 2 * h - a - b - c)


def eikonal_bubble(omega, h, a, b):
    """Lines k^2 and 2 k.v + 2 omega, with v^2 = 1."""
    ratio = gamma(2 * a + b - 2 * h) * gamma(h - a) * rgamma(a) * rgamma(b)
    return mp.expjpi(-a - b) * ratio * power(-2 * omega, 2 * h - 2 * a - b)


def on_shell_bubble(msq, h, a, b):
    """Lines k^2 and k^2 + 2 k.p, with p^2 = msq."""
    ratio = gamma(a + b - h) * gamma(2 * h - 2 * a - b) * rgamma(b) * rgamma(2 * h - a - b)
    return mp.expjpi(-a - b) * ratio * power(msq, h - a - b)


def _c_gamma(eps):
    return gamma(1 + eps) * gamma(1 - eps) ** 2 / gamma(1 - 2 * eps)


def massless_triangle(s, t, eps):
    """Legs s, t and 0, of which t may be 0 too."""
    second = power(-t, -eps) if t else 0
    return _c_gamma(eps) / eps**2 * (power(-s, -eps) - second) / (s - t)


def massless_box(s, t, eps):
    """Light-like legs. Right through eps^0."""
    poles = 2 / eps**2 * (power(-s, -eps) + power(-t, -eps))
    return _c_gamma(eps) / (s * t) * (poles - (log(-s) - log(-t)) ** 2 - mp.pi**2)


def _breaks(*quadratics):
    """0, 1, and the real parts of the roots between them."""
    points = {mp.zero, mp.one}
    for a, b, c in quadratics:
        root = mp.sqrt(b * b - 4 * a * c)
        roots = [(root - b) / (2 * a), (-root - b) / (2 * a)] if a else [-c / b] if b else []
        points |= {x.real for x in roots if 0 < x.real < 1}
    return sorted(points)


def bubble(s, m1sq, m2sq, last):
    """Return the coefficients in 4 - 2 eps dimensions, from one-fold integrals."""
    s, m1sq, m2sq = map(mp.mpmathify, (s, m1sq, m2sq))
    f = (s, m2sq - m1sq - s, m1sq)

    def moment(k):
        return mp.quad(lambda x: log(mp.polyval(f, x) or 1) ** k, _breaks(f)) / mp.factorial(k)

    series = [moment(k) for k in reversed(range(last + 2))]
    return laurent(lambda eps: gamma(eps) * mp.polyval(series, -eps), last)


def triangle(s1, s2, s3, m1sq, m2sq, m3sq):
    """The finite triangle. s1 enters between lines 1 and 2, s2 between 2 and 3, and is not 0."""
    s1, s2, s3, m1sq, m2sq, m3sq = map(mp.mpf, (s1, s2, s3, m1sq, m2sq, m3sq))
    # With x on line 1 and y on line 2, F = s2 y^2 + (b1 x + b0) y + c(x).
    b1, b0, c = s2 + s3 - s1, m2sq - m3sq - s2, (s3, m1sq - m3sq - s3, m3sq)
    discriminant = (b1**2 - 4 * s2 * c[0], 2 * b1 * b0 - 4 * s2 * c[1], b0**2 - 4 * s2 * c[2])

    def over_y(x):
        root = mp.sqrt(mp.polyval(discriminant, x) + 4e-26j * s2)
        zeros = ((sign * root - b1 * x - b0) / (2 * s2) for sign in (1, -1))
        upper, lower = (mp.log(1 - x - y) - mp.log(-y) for y in zeros)
        return (upper - lower) / root

    edge = (s1, m1sq - m2sq - s1, m2sq)
    return complex(-mp.quad(over_y, _breaks(c, edge, discriminant)))


def _bubble_moments(s, m1sq, m2sq):
    """The integrals of 1/F and x/F, with F = (1 - x) m1sq + x m2sq - x (1 - x) s."""
    with mp.workdps(100):
        s = mp.mpmathify(s) + 1e-60j
        b = mp.mpmathify(m2sq) - m1sq - s
        root = mp.sqrt(b * b - 4 * s * m1sq)
        x, y = (root - b) / (2 * s), (-root - b) / (2 * s)
        at_x, at_y = (mp.log(1 - z) - mp.log(-z) for z in (x, y))
        return (at_x - at_y) / root, (x * at_x - y * at_y) / root


def dotted_bubble(s, m1sq, m2sq):
    """Powers 2 and 1, in four dimensions."""
    zeroth, first = _bubble_moments(s, m1sq, m2sq)
    return complex(first - zeroth)


def sunrise_in_two_dimensions(s, m1sq, m2sq, m3sq):
    """From the dispersion relation of the first two lines, whose masses are real."""
    total, product = m1sq + m2sq, 2 * mp.sqrt(m1sq * m2sq)
    cosh = ((mp.sqrt(s) - mp.sqrt(m3sq)) ** 2 - total).real / product
    breaks = sorted([0, 0.01, 0.1, 1, 3, 10, 20, 50] + [mp.acosh(cosh)] * int(cosh > 1))

    def spectrum(u):
        return _bubble_moments(s, total + product * mp.cosh(u), m3sq)[0]

    return complex(-2 * mp.quad(spectrum, breaks, maxdegree=4))


def soft_triangle(s):
    """Two legs on the shell of a unit mass, which exchange a massless line. Through eps^0."""
    finite = _bubble_moments(s, 1, 1)[0]
    # F = 1 - s x (1 - x) is symmetric. Above threshold the path passes over its zero.
    path = [0, *(mp.mpf(10) ** -n for n in (4, 2, 1)), 0.4, 0.49, 0.499, 0.5]
    path = [x + 1j * min(x, 0.5 - x) * (s > 4) for x in path]
    logarithm = 2 * mp.quad(lambda x: log(f := 1 - s * x * (1 - x)) / f, path)
    return {-1: complex(finite / 2), 0: complex(-(logarithm + mp.euler * finite) / 2)}
