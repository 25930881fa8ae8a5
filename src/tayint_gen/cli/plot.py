"""`tayint plot`."""

from typing import Any

import click

from tayint_gen.cli.assignments import parse_assignments
from tayint_gen.cli.call_options import call_options
from tayint_gen.cli.interrupt import abrupt_interrupt
from tayint_gen.cli.progress import ProgressLine
from tayint_gen.errors import TayintError
from tayint_gen.library import load


@click.command("plot")
@click.argument("folder", metavar="DIR")
@click.argument("assignments", metavar="NAME=LO:HI [NAME=VALUE]...", nargs=-1)
@click.option("-o", "--output", metavar="FILE", help="PNG, PDF or SVG.  [default: <name>.png]")
@click.option(
    "--steps", type=int, metavar="N", help="Points per range.  [default: 200, or 40 x 40]"
)
@click.option("--log", is_flag=True, help="Space the points logarithmically.")
@call_options
@abrupt_interrupt()
def command(folder: str, assignments: tuple[str, ...], output: str | None, **options: Any) -> None:
    """Draw every order of the library in DIR, with its thresholds.

    One range gives curves with error bands, and two give heat maps. The default tolerance is 1e-4,
    or the spec's accuracy if that is looser.
    """
    from tayint_gen import plots

    library = load(folder)
    output = output or f"{library.name}.png"
    plots.check_target(output)
    with ProgressLine() as progress:
        point = parse_assignments(assignments, ranges=True)
        data = plots.sweep(library, point, progress=progress, **options)
    plots.save(plots.plot_sweep(data), output)
    click.echo(f"Wrote {output}.")
    if failure := data.failure():
        raise TayintError(failure)
