"""The options of a call, which every command that evaluates shares."""

from collections.abc import Callable
from typing import Any

import click

_OPTIONS = (
    click.option("--rtol", type=float, metavar="X", help="Relative tolerance."),
    click.option("--direct", is_flag=True, help="Bypass tables and Taylor plans."),
    click.option("--threads", type=int, metavar="N", help="Threads to use. It changes no digits."),
    click.option("--max-work", type=float, metavar="N", help="Work limit per point, in nodes."),
    click.option(
        "--kernel",
        type=click.Choice(["generic", "avx2", "avx512"]),
        help="Instruction set.  [default: the CPU's best]",
    ),
    click.option(
        "--contour", type=click.Choice(["product", "gradient"]), help="Prefer a contour family."
    ),
    click.option("--rule", type=click.Choice(["gauss", "lattice"]), help="Force a rule."),
)


def call_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options to a command."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function
