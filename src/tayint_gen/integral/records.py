"""An integral in Feynman parameters."""

from dataclasses import dataclass

from symengine import Expr

from tayint_gen.spec.records import Exponent

Monomial = tuple[int, ...]


@dataclass(frozen=True)
class Polynomial:
    """Distinct monomials, and their nonzero coefficients, which hold parameters but no eps."""

    monomials: tuple[Monomial, ...]
    coefficients: tuple[Expr, ...]


@dataclass(frozen=True)
class Integrand:
    """prefactor * int dx delta(1 - sum x) x^x_powers N U^u_power (F - i delta)^f_power.

    N is the sum over r of eps^r numerator[r], and is 1 when `numerator` is empty. The whole is
    projective. `lines` gives each variable's propagator, and `masses` its squared mass, which is
    zero for a massless or a linear one.
    """

    lines: tuple[int, ...]
    masses: tuple[Expr, ...]
    x_powers: tuple[Exponent, ...]
    u: Polynomial
    f: Polynomial
    numerator: tuple[Polynomial, ...]
    u_power: Exponent
    f_power: Exponent
    prefactor: Expr


@dataclass(frozen=True)
class Series:
    """A truncated Laurent series in eps, whose coefficients hold parameters."""

    min_order: int
    coefficients: tuple[Expr, ...]
