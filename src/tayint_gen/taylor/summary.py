"""A plan as JSON data for the manifest, and what `inspect` and `export` read from it."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from tayint_gen.integral.thresholds import Threshold
from tayint_gen.sectors.records import Problem
from tayint_gen.taylor.options import Options
from tayint_gen.taylor.records import Axis, Numbers, RegionPlan, Scheme, SectorPlan, along
from tayint_gen.text import aligned, counted

Summary = Mapping[str, Any]
_Row = tuple[str, ...]

_CURVE_POINTS = 65


def summarise(
    problem: Problem,
    walls: Sequence[Threshold],
    plans: Sequence[RegionPlan],
    options: Options,
    notes: Sequence[str],
) -> Summary:
    """Keep all that is needed to show the plan, and to write it out as formulas."""
    regions = [
        {
            "conditions": [
                f"{wall.invariant} {'>' if above else '<'} {wall.value}".replace("**", "^")
                for wall, above in zip(walls, plan.region.above, strict=True)
            ],
            "ceiling": plan.ceiling,
            "samples": len(plan.region.points),
            "sectors": [
                {**asdict(s), "series": _dump(s.series), "closed": _dump(s.closed)}
                for s in plan.sectors
            ],
        }
        for plan in plans
    ]
    return {
        "options": asdict(options),
        "has_domain": bool(problem.spec.domain),
        "rays": rays(problem),
        "regions": regions,
        "notes": list(notes),
    }


def rays(problem: Problem) -> list[list[list[int]]]:
    """Identify the sectors that a plan belongs to."""
    return [[list(ray) for ray in s.rays] for piece in problem.pieces for s in piece.sectors]


def sector_plans(summary: Summary, region: int) -> list[SectorPlan]:
    """Read back the plans of one region."""
    return [
        SectorPlan(**{**data, "series": _load(data["series"]), "closed": _load(data["closed"])})
        for data in summary["regions"][region]["sectors"]
    ]


def region_title(summary: Summary, region: int) -> str:
    """Name a region by the side of each threshold that it lies on."""
    conditions = summary["regions"][region]["conditions"]
    return f"region {region}: {', '.join(conditions) or 'no threshold'}"


def describe(summary: Summary) -> str:
    """Show each sector's contour, exact variable, orders and partitions, and the fall-backs."""
    lines, must_meet = [], Options(**summary["options"]).must_meet
    for number, region in enumerate(summary["regions"]):
        rows: list[_Row] = [("sector", "contour", "grading", "exact", "order", "partitions", "")]
        for index, plan in enumerate(sector_plans(summary, number)):
            rows += _rows(index, plan)
        lines.append(
            f"{region_title(summary, number)}; planned at {counted(region['samples'], 'sample')}"
        )
        lines += [f"  {line}" for line in aligned(rows)]
        if region["ceiling"] and not must_meet:
            lines.append(f"  the worst sectors fall back above an error of {region['ceiling']:.0e}")
    if lines:
        lines.append(
            "contour: the angle of each axis's arc, in degrees; +90 is the upper semicircle"
        )
        lines.append("grading: |g| in t = g y / (1 + (g - 1) y); 1 is no map, and 0.5 the paper's")
    outside = "the domain" if summary["has_domain"] else "these regions"
    lines.append(f"evaluated directly: a point outside {outside}")
    lines.append("evaluated directly: a sector whose contour is invalid or whose series diverges")
    if must_meet:
        lines.append("evaluated directly: the sectors that err most, if the tolerance is missed")
    return "\n".join([*lines, *(f"note: {note}" for note in summary["notes"])])


def curves(summary: Summary, region: int, sector: int) -> list[tuple[Numbers, Numbers]]:
    """Give points on each axis's arc, and its cuts. A sector that falls back has none."""
    schemes = sector_plans(summary, region)[sector].schemes
    y = np.linspace(0, 1, _CURVE_POINTS)
    return [
        (along(axis.g, y), along(axis.g, np.array(axis.breaks if j != scheme.exact else (0, 1))))
        for scheme in schemes[:1]
        for j, axis in enumerate(scheme.axes)
    ]


def _rows(index: int, plan: SectorPlan) -> list[_Row]:
    if not plan.schemes:
        return [(str(index), "direct", "-", "-", "-", "-", f"falls back: {plan.reason}")]
    uses = ["leading order in eps", "higher orders"] if len(plan.schemes) > 1 else [""]
    counts = {"falls back": plan.invalid, "misses the accuracy": plan.missed}
    remarks = [f"{what} at {counted(n, 'sample')}" for what, n in counts.items() if n]
    rows: list[_Row] = []
    for scheme, use in zip(plan.schemes, uses, strict=True):
        angles = [round(math.degrees(cmath.phase(g))) for g in scheme.arcs]
        axes = [axis if j != scheme.exact else None for j, axis in enumerate(scheme.axes)]
        rows.append(
            (
                "" if rows else str(index),
                " ".join(f"{angle:+d}" for angle in angles) if scheme.is_bent else "real",
                " ".join(f"{abs(g):.2g}" for g in scheme.arcs),
                "none" if scheme.exact is None else f"t{scheme.exact + 1}",
                " ".join(str(axis.order) if axis else "-" for axis in axes),
                " x ".join(str(axis.parts) if axis else "-" for axis in axes),
                "; ".join(filter(None, [use] if rows else [use, *remarks])),
            )
        )
    return rows


def _dump(scheme: Scheme | None) -> dict[str, Any] | None:
    if scheme is None:
        return None
    axes = [
        {"g": [axis.g.real, axis.g.imag], "order": axis.order, "breaks": list(axis.breaks)}
        for axis in scheme.axes
    ]
    return {"exact": scheme.exact, "axes": axes}


def _load(data: Mapping[str, Any] | None) -> Scheme | None:
    if data is None:
        return None
    axes = (Axis(complex(*a["g"]), a["order"], tuple(a["breaks"])) for a in data["axes"])
    return Scheme(tuple(axes), data["exact"])
