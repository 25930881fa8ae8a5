"""Curves and heat maps of each order in eps."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from tayint_gen.inspection.kinematics import real_values
from tayint_gen.inspection.text import format_point, format_threshold
from tayint_gen.integral.thresholds import thresholds
from tayint_gen.library import Library
from tayint_gen.plots.canvas import grid
from tayint_gen.plots.sweep import Sweep, sweep
from tayint_gen.spec import read_spec

_PARTS = (("Re", np.real, "tab:blue"), ("Im", np.imag, "tab:orange"))
_THRESHOLD: dict[str, Any] = {"color": "0.25", "linestyle": "--", "linewidth": 1}
_NOT_OK: dict[str, Any] = {"color": "tab:red", "marker": "x", "markersize": 4, "linestyle": ""}


def plot(library: Library, point: Mapping[str, Any], **options: Any) -> Figure:
    """Draw a library, as in `plot(lib, {"u": (0, 20), "m1sq": 1, "m2sq": 0.5})`.

    One range gives curves, and two give heat maps. The options are `steps`, `log`, and a call's.
    """
    return plot_sweep(sweep(library, point, **options))


def plot_sweep(data: Sweep) -> Figure:
    """Draw values that have been evaluated."""
    title = data.library.name + (f" at {format_point(data.fixed)}" if data.fixed else "")
    return (_curves if len(data.edges) == 1 else _heat_maps)(data, title)


def _curves(data: Sweep, title: str) -> Figure:
    result, ((name, x),) = data.result, data.middles.items()
    heights = {"height_ratios": [2] * len(result.orders) + [1]}
    figure, panels = grid(
        title, len(result.orders) + 1, 1, (8, 2), sharex=True, gridspec_kw=heights
    )
    *tops, bottom = panels[:, 0]
    for panel, k in zip(tops, result.orders, strict=True):
        for label, part, colour in _PARTS:
            y, error = part(result[k]), result.error[k]
            panel.plot(x, y, color=colour, label=label)
            panel.fill_between(x, y - error, y + error, color=colour, alpha=0.3, linewidth=0)
        panel.set_ylabel(rf"$\epsilon^{{{k}}}$")
    _draw_errors(bottom, x, data)
    for label, place in _crossings(data):
        for panel in panels.flat:
            panel.axvline(place, **_THRESHOLD)
        tops[0].annotate(
            label,
            (place, 1),
            (0, 3),
            ("data", "axes fraction"),
            "offset points",
            ha="center",
            size=8,
        )
    for panel in panels.flat:
        panel.grid(alpha=0.25)
    tops[0].legend()
    _scale(bottom, "x", name, data)
    return figure


def _draw_errors(panel: Any, x: NDArray[np.float64], data: Sweep) -> None:
    """The bands are mostly thinner than the curves, so the error gets a panel of its own."""
    result = data.result
    with np.errstate(all="ignore"):
        relative = result.error.array.max(axis=-1) / abs(result.array).max(axis=-1)
    panel.plot(x, relative, color="0.3", linewidth=1)
    if (relative > 0).any():
        panel.set_yscale("log")
    panel.set_ylabel("error /\nlargest order")
    if not result.ok.all():
        failed = x[~result.ok]
        top = panel.get_xaxis_transform()
        panel.plot(failed, np.full(len(failed), 0.92), transform=top, label="not ok", **_NOT_OK)
        panel.legend(loc="lower right")


def _heat_maps(data: Sweep, title: str) -> Figure:
    result, (x_name, y_name) = data.result, data.edges
    figure, panels = grid(title, len(result.orders), 2, (5, 3.2), sharex=True, sharey=True)
    mesh = np.meshgrid(*data.middles.values())
    distances = list(_distances(data, 200))
    for row, k in zip(panels, result.orders, strict=True):
        for panel, (label, part, _) in zip(row, _PARTS, strict=True):
            values = part(result[k])
            colours = _colours(values, result.error[k][result.ok])
            image = panel.pcolormesh(*data.edges.values(), values, rasterized=True, **colours)
            figure.colorbar(image, extend="both")
            for _, places, distance in distances:
                panel.contour(*places, distance, [0], colors="white", linewidths=1.5)
                panel.contour(*places, distance, [0], colors="0.25", linestyles="--", linewidths=1)
            panel.plot(mesh[0][~result.ok], mesh[1][~result.ok], **_NOT_OK)
            panel.set_title(rf"{label} $\epsilon^{{{k}}}$")
        _scale(row[0], "y", y_name, data)
    for panel in panels[-1]:
        _scale(panel, "x", x_name, data)
    names = ", ".join(label for label, _, _ in distances)
    keys = [Line2D([], [], label=f"threshold: {names}", **_THRESHOLD)] if distances else []
    keys += [] if result.ok.all() else [Line2D([], [], label="not ok", **_NOT_OK)]
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure


def _colours(values: NDArray[np.float64], errors: NDArray[np.float64]) -> dict[str, Any]:
    """Show negative values in blue and positive ones in red, on a scale wider than their noise."""
    finite = np.isfinite(values)
    if not finite.any():
        return {"cmap": "RdBu_r", "vmin": -1, "vmax": 1}
    # Without the extremes, or one point next to a singularity would bleach the whole map.
    low, high = np.quantile(values[finite], [0.002, 0.998])
    noise = errors.max(initial=0) or 1e-15 * max(abs(low), abs(high)) or 1
    if high - low < 10 * noise:
        low, high = low - 5 * noise, high + 5 * noise
    if low < -noise and high > noise:
        return {"cmap": "RdBu_r", "vmin": -max(-low, high), "vmax": max(-low, high)}
    return {"cmap": "Reds" if high > noise else "Blues_r", "vmin": low, "vmax": high}


def _scale(panel: Any, axis: str, name: str, data: Sweep) -> None:
    low, high = data.edges[name][[0, -1]]
    if data.log and low > 0:
        getattr(panel, f"set_{axis}scale")("log")
    elif data.log:
        getattr(panel, f"set_{axis}scale")("symlog", linthresh=-high)
    panel.set(**{f"{axis}lim": (low, high), f"{axis}label": name})


def _distances(data: Sweep, count: int) -> Iterator[tuple[str, Any, NDArray[np.float64]]]:
    """Yield each threshold in view: its equation, a fine mesh, and the distance to it there."""
    spaced = np.geomspace if data.log else np.linspace
    mesh = np.meshgrid(*(spaced(edges[0], edges[-1], count) for edges in data.edges.values()))
    point = {**data.fixed, **dict(zip(data.edges, mesh, strict=True))}
    for threshold in thresholds(read_spec(data.library.manifest.spec)):
        distance = np.broadcast_to(real_values(threshold.distance, point), mesh[0].shape)
        if (distance < 0).any() and (distance > 0).any():
            yield format_threshold(threshold), mesh, distance


def _crossings(data: Sweep) -> Iterator[tuple[str, float]]:
    for label, (x,), distance in _distances(data, 2000):
        for i in np.flatnonzero((distance[:-1] <= 0) != (distance[1:] <= 0)):
            share = distance[i] / (distance[i] - distance[i + 1])
            yield label, x[i] + share * (x[i + 1] - x[i])
