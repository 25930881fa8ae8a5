"""`tayint eval`."""

import json
import math
import sys
from collections import Counter
from collections.abc import Mapping
from typing import Any

import click

from tayint_gen.cli.assignments import parse_assignments
from tayint_gen.cli.call_options import call_options
from tayint_gen.cli.interrupt import abrupt_interrupt
from tayint_gen.cli.progress import ProgressLine
from tayint_gen.library import Library, Report, load
from tayint_gen.library.arguments import check_names, from_row, to_columns
from tayint_gen.library.options import option_fields
from tayint_gen.library.records import STATUSES
from tayint_gen.points import Chunk, CsvWriter, read_points

# A batch gives no reasons, so a row is evaluated again for its reason. This many are, by status.
_EXPLAINED = {"inaccurate": 1, "singular": 10, "bad_input": 10}


@click.command("eval")
@click.argument("folder", metavar="DIR")
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@click.option("--points", metavar="FILE", help="A table of points, or - for standard input.")
@call_options
@click.option("--json", "as_json", is_flag=True, help="Print one line of JSON per point.")
@click.option("-v", "--verbose", is_flag=True, help="Also say what work one point took.")
@abrupt_interrupt()
def command(
    folder: str,
    assignments: tuple[str, ...],
    points: str | None,
    as_json: bool,
    verbose: bool,
    **options: Any,
) -> None:
    """Evaluate the library in DIR, by default to the spec's accuracy.

    With --points the output is CSV, and NAME=VALUE fixes a parameter that has no column. The exit
    status is 1 if any point is not ok.
    """
    library, point = load(folder), parse_assignments(assignments)
    if points is None:
        all_ok = _evaluate_point(library, point, options, as_json, verbose)
    else:
        all_ok = _evaluate_file(library, points, point, options, as_json)
    sys.exit(0 if all_ok else 1)


def _evaluate_point(
    library: Library,
    point: dict[str, Any],
    options: Mapping[str, Any],
    as_json: bool,
    verbose: bool,
) -> bool:
    check_names(library.manifest, point)  # or an option could stand in for a parameter of its name
    result = library(point, **options)
    if as_json:
        click.echo(_json_line(library, point, result.status, result.array, result.error.array))
    else:
        click.echo(result)
    if verbose and result.report:
        click.echo(_work(result.report), err=as_json)
    if not result.ok:
        click.echo(f"{result.status}: {result.reason}", err=True)
    return result.ok


def _work(report: Report) -> str:
    if report.route != "direct":
        return f"{report.route} route"
    return (
        f"direct route, {report.kernel} kernel, {report.nodes} nodes in {report.cells} cells; "
        f"sectors: {report.real_sectors} real, {report.product_sectors} on product contours, "
        f"{report.gradient_sectors} on gradient contours"
    )


def _evaluate_file(
    library: Library, file: str, fixed: dict[str, Any], options: Mapping[str, Any], as_json: bool
) -> bool:
    # A wrong call is refused before any row is read.
    to_columns(library.manifest, dict.fromkeys(library.parameters, 0) | fixed)
    option_fields(options)
    tally: Counter[str] = Counter()
    explained: Counter[str] = Counter()
    with (
        read_points(file, library.parameters, library.manifest.complex_parameters, fixed) as rows,
        ProgressLine(quiet=sys.stdout.isatty() or not sys.stderr.isatty()) as progress,
    ):
        table = CsvWriter(sys.stdout, rows, library.orders)
        for chunk in rows.chunks(256):
            values, errors, codes = library.evaluate(chunk.params, **options)
            statuses = [STATUSES[code] for code in codes.tolist()]
            if as_json:
                points = (from_row(library.manifest, row) for row in chunk.params.tolist())
                lines = zip(points, statuses, values.tolist(), errors.tolist(), strict=True)
                click.echo("\n".join(_json_line(library, *line) for line in lines))
            else:
                table.write(chunk, values, errors, statuses)
            sys.stdout.flush()
            tally.update(statuses)
            if codes.any():
                progress.clear()
                _explain(library, rows.label, chunk, statuses, options, explained)
            progress(f"evaluated {tally.total()} points")
    failed = ", ".join(f"{tally[name]} {name}" for name in STATUSES[1:] if tally[name])
    if failed:
        click.echo(f"{tally['ok']} of {tally.total()} points are ok: {failed}.", err=True)
    return not failed


def _explain(
    library: Library,
    label: str,
    chunk: Chunk,
    statuses: list[str],
    options: Mapping[str, Any],
    explained: Counter[str],
) -> None:
    for row, status in enumerate(statuses):
        if row in chunk.faults:
            click.echo(chunk.faults[row], err=True)
        elif explained[status] < _EXPLAINED.get(status, 0):
            explained[status] += 1
            report = library.report(from_row(library.manifest, chunk.params[row]), **options)
            click.echo(f"{label}:{chunk.lines[row]}: {status}: {report.reason}", err=True)


def _json_line(
    library: Library, point: Mapping[str, Any], status: str, values: Any, errors: Any
) -> str:
    complex_names = library.manifest.complex_parameters
    place = {
        name: (_pair if name in complex_names else _finite)(point[name])
        for name in library.parameters
    }
    orders = [
        {"order": order, "value": _pair(value), "error": _finite(error)}
        for order, value, error in zip(library.orders, values, errors, strict=True)
    ]
    return json.dumps({"point": place, "status": status, "orders": orders})


def _pair(value: Any) -> list[float | None]:
    return [_finite(value.real), _finite(value.imag)]


def _finite(value: Any) -> float | None:
    """JSON has no NaN and no infinity."""
    return float(value) if math.isfinite(value) else None
