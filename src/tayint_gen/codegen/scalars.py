"""C code for the expressions in the parameters that are evaluated once per point."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import symengine as se
from symengine import Expr

from tayint_gen.errors import InputError
from tayint_gen.integral import numeric
from tayint_gen.spec.records import Parameter

# Beyond this many operations, compiling takes minutes and a point takes milliseconds.
MAX_OPERATIONS = 200_000

# Optimising straight-line code takes time that grows faster than its length.
_MAX_OPTIMISED = 2_000

# Next to a root of order n, an expanded polynomial loses n times the digits of a difference.
_MIN_WIDE_DEGREE = 3
_WIDE_TYPE = (
    "#ifdef __SIZEOF_FLOAT128__",
    "__extension__ typedef __float128 wide;",
    "#else",
    "typedef long double wide;",
    "#endif",
)

# Functions that are real on the whole real axis, and those that have cuts on it.
_REAL_FUNCTIONS = ("exp", "sin", "cos", "tan")
_CUT_FUNCTIONS = ("sqrt", "log")


@dataclass(frozen=True)
class _Value:
    """A C variable or literal."""

    text: str
    is_complex: bool = False
    is_positive: bool = False
    is_wide: bool = False


def c_function(name: str, parameters: Sequence[Parameter], expressions: Iterable[Expr]) -> str:
    """Write `static void name(const double *params, double _Complex *out)`.

    It works in long double, so that differences such as s - 4 m^2 keep their digits, and in
    quadruple precision on real polynomials of high degree. Roots, powers and logarithms take the
    principal branch. It needs <complex.h> and <math.h>.
    """
    writer = _Writer(parameters)
    results = [writer.value(se.sympify(expr)) for expr in expressions]
    body = [*(_WIDE_TYPE if writer.is_wide else ()), "(void)params;", "(void)out;", *writer.lines]
    body += [f"out[{i}] = (double _Complex){result.text};" for i, result in enumerate(results)]
    head = f"static void {name}(const double *params, double _Complex *out)"
    if writer.operations > _MAX_OPTIMISED:
        head = (
            "#ifdef __clang__\n__attribute__((optnone, noinline))\n"
            f'#else\n__attribute__((optimize("O0"), noinline))\n#endif\n{head}'
        )
    return head + "\n{\n" + "".join(f"    {line}\n" for line in body) + "}\n"


def _literal(x: numeric.Number) -> str:
    if x and not 1e-300 < abs(x) ** (1 / 16) < 1e300:
        raise InputError(f"the constant {numeric.mp.nstr(x, 3)} is out of range: rescale it")
    text = numeric.mp.nstr(x, 36)  # enough for a long double of quadruple precision
    return f"({text}L)" if x < 0 else f"{text}L"


def _wide_literal(x: numeric.Number) -> str:
    """Written as a sum of two, since the wide type has no portable suffix."""
    with numeric.mp.workprec(53):
        head = +x
    return (
        f"((wide){_literal(head)} + {_literal(x - head)})" if x != head else f"(wide){_literal(x)}"
    )


def _pair(real: str, imag: str) -> str:
    # Not CMPLXL, which some C libraries define for GCC alone.
    return f"__builtin_complex((long double){real}, (long double){imag})"


class _Writer:
    """Gives each distinct subexpression one variable."""

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.lines: list[str] = []
        self.operations = 0
        self.is_wide = False
        self._degrees: dict[Expr, float] = {}
        self._wide_values: dict[Expr, _Value] = {}
        self._values: dict[Expr, _Value] = {}
        self._variables: dict[str, _Value] = {}
        self._inputs: dict[Expr, tuple[int, bool]] = {}
        offset = 0
        for parameter in parameters:
            self._inputs[se.Symbol(parameter.name)] = (offset, parameter.is_complex)
            offset += 2 if parameter.is_complex else 1

    def value(self, expr: Expr) -> _Value:
        """Return what holds an expression, after writing the lines that compute it."""
        if expr not in self._values:
            self._values[expr] = self._compute(expr)
        return self._values[expr]

    def _assign(
        self, text: str, is_complex: bool, operations: int = 1, is_wide: bool = False
    ) -> _Value:
        if text not in self._variables:
            self.operations += operations
            if self.operations > MAX_OPERATIONS:
                raise InputError(
                    f"the coefficients take more than {MAX_OPERATIONS} operations per point. "
                    "Factor them, fix some parameters, or split the sum into several specs"
                )
            variable = _Value(f"v{len(self.lines)}", is_complex, is_wide=is_wide)
            self._variables[text] = variable
            kind = "wide" if is_wide else "long double _Complex" if is_complex else "long double"
            self.lines.append(f"const {kind} {variable.text} = {text};")
        return self._variables[text]

    def _compute(self, expr: Expr) -> _Value:
        if expr.is_Symbol:
            i, is_complex = self._inputs[expr]
            text = _pair(f"params[{i}]", f"params[{i + 1}]") if is_complex else f"params[{i}]"
            return self._assign(text, is_complex)
        if not expr.args or not (expr.is_Add or expr.is_Mul or expr.free_symbols):
            number = numeric.tidy(numeric.value(expr))
            if number.imag:
                return self._assign(_pair(_literal(number.real), _literal(number.imag)), True)
            return _Value(_literal(number.real), is_positive=number.real > 0)
        if expr.is_Add and _MIN_WIDE_DEGREE <= self._degree(expr) < math.inf:
            self.is_wide = True
            return self._assign(f"(long double){self._wide(expr).text}", False)
        if expr.is_Add:
            return self._join(" + ", [self.value(term) for term in expr.args])
        if expr.is_Mul:
            return self._join(" * ", [self.value(factor) for factor in expr.args])
        if expr.is_Pow:
            return self._power(*expr.args)
        return self._call(type(expr).__name__, self.value(expr.args[0]))

    def _degree(self, expr: Expr) -> float:
        """Bound the degree of a rational polynomial in real parameters. Others give infinity."""
        if expr not in self._degrees:
            if expr.is_Add or expr.is_Mul:
                degrees = [self._degree(arg) for arg in expr.args]
                degree = max(degrees) if expr.is_Add else sum(degrees)
            elif expr.is_Pow and expr.args[1].is_Integer and expr.args[1] > 0:
                degree = self._degree(expr.args[0]) * int(expr.args[1])
            elif expr.is_Symbol and not self._inputs[expr][1]:
                degree = 1
            else:
                degree = 0 if expr.is_Rational else math.inf
            self._degrees[expr] = degree
        return self._degrees[expr]

    def _wide(self, expr: Expr) -> _Value:
        """Compute a real polynomial in the wide type."""
        if expr not in self._wide_values:
            if expr.is_Rational:
                result = _Value(_wide_literal(numeric.value(expr)), is_wide=True)
            elif expr.is_Symbol:
                result = self._assign(f"(wide){self.value(expr).text}", False, is_wide=True)
            elif expr.is_Pow:
                result = self._integer_power(self._wide(expr.args[0]), int(expr.args[1]))
            else:
                parts = [self._wide(arg) for arg in expr.args]
                result = self._join(" + " if expr.is_Add else " * ", parts)
            self._wide_values[expr] = result
        return self._wide_values[expr]

    def _join(self, operator: str, parts: list[_Value]) -> _Value:
        # Real parts go first, where they are combined in real arithmetic.
        parts = sorted(parts, key=lambda part: part.is_complex)
        while len(parts) > 8:
            parts = [self._join(operator, parts[i : i + 8]) for i in range(0, len(parts), 8)]
        if len(parts) == 1:
            return parts[0]
        text = operator.join(part.text for part in parts)
        return self._assign(text, parts[-1].is_complex, len(parts) - 1, parts[-1].is_wide)

    def _reciprocal(self, x: _Value) -> _Value:
        return self._assign(f"1.0L / {x.text}", x.is_complex)

    def _power(self, base: Expr, exponent: Expr) -> _Value:
        if base == se.E:
            return self._call("exp", self.value(exponent))
        if exponent.is_Integer:
            return self._integer_power(self.value(base), int(exponent))
        if exponent.is_Rational and exponent.q == 2:
            return self._integer_power(self._call("sqrt", self.value(base)), int(exponent.p))
        x, y = self.value(base), self.value(exponent)
        if x.is_positive and not y.is_complex:
            return self._assign(f"powl({x.text}, {y.text})", False)
        return self._assign(f"cpowl({self._above_cut(x)}, {y.text})", True)

    def _integer_power(self, x: _Value, n: int) -> _Value:
        if n < 0:
            return self._reciprocal(self._integer_power(x, -n))
        if n == 1:
            return x
        half = self._integer_power(x, n // 2)
        return self._join(" * ", [half, half, x] if n % 2 else [half, half])

    def _above_cut(self, x: _Value) -> str:
        """Adding zero turns an imaginary part of -0 into +0, the principal side of a cut."""
        if x.is_complex:
            return _pair(f"creall({x.text})", f"cimagl({x.text}) + 0.0L")
        return _pair(x.text, "0.0L")

    def _call(self, function: str, x: _Value) -> _Value:
        if function == "cot":
            return self._reciprocal(self._call("tan", x))
        if function in _REAL_FUNCTIONS:
            return self._assign(f"{'c' * x.is_complex}{function}l({x.text})", x.is_complex)
        if function in _CUT_FUNCTIONS:
            return self._assign(f"c{function}l({self._above_cut(x)})", True)
        if function == "gamma" and not x.is_complex:
            return self._assign(f"tgammal({x.text})", False)
        kind = "a complex value" if function == "gamma" else "a parameter"
        raise InputError(
            f"{function} of {kind} cannot be evaluated at run time. "
            "Leave that factor out of the spec, and multiply the result by it"
        )
