"""Report scalar products that a result needs and the rules leave open."""

from collections.abc import Iterable

from symengine import Expr

from tayint_gen.spec.records import Spec


def require_products(spec: Spec, expressions: Iterable[Expr]) -> None:
    """Raise `InputError` if the expressions, which must be expanded, hold an open product."""
    open_products = spec.family.open_products
    if not open_products:
        return
    used = {symbol for expr in expressions for symbol in expr.free_symbols}
    missing = [str(product) for product in open_products if product in used]
    if missing:
        key = "replacement_rules"
        if spec.source.lines and key not in spec.source.lines:
            key = "propagators" if "propagators" in spec.source.lines else "external_lines"
        raise spec.source.error(
            key,
            f"missing scalar product{'s' * (len(missing) > 1)}: {', '.join(missing)}. "
            f"Give each in replacement_rules in terms of the parameters, as in '{missing[0]}: 0'",
        )
