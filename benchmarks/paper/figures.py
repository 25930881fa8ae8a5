"""One picture for each case: the values above, and the differences and errors below."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.paper.cases import Range
from benchmarks.paper.curves import Curve


def draw(span: Range, curves: list[Curve], path: Path) -> None:
    columns, x = span.last + 1, np.array(span.midpoints())
    figure = Figure((max(4.6 * columns, 7), 7), layout="constrained")
    panels = figure.subplots(2, columns, sharex=True, squeeze=False)
    figure.suptitle(span.title.replace("m^2", "$m^2$"))
    for order, (top, bottom) in enumerate(panels.T):
        exact = curves[0].direct.values[:, order]
        parts = [(np.real, "Re", "-"), (np.imag, "Im", "--")][: 1 + (span.high > 4)]
        for part, name, style in parts:
            top.plot(x, part(exact), "kx", label="direct" if name == "Re" else None, zorder=3)
            for i, curve in enumerate(curves):
                label = f"{name}, {curve.build.label}" if name == "Re" or i == 0 else None
                values = part(curve.taylor.values[:, order])
                top.plot(x, values, style, color=f"C{i}", label=label)
        for i, curve in enumerate(curves):
            difference = abs(curve.taylor.values[:, order] / exact - 1)
            error, partly = curve.taylor.errors[:, order] / abs(exact), curve.expanded < 1
            first = [None] * 3 if i else ["true difference", "reported error", "a sector fell back"]
            bottom.semilogy(x, difference, ".-", color=f"C{i}", label=first[0])
            bottom.semilogy(x, error, ":", color=f"C{i}", label=first[1])
            if partly.any():
                marks = {"color": f"C{i}", "fillstyle": "none", "label": first[2]}
                bottom.semilogy(x[partly], difference[partly], "o", **marks)
        top.set(title=rf"$\epsilon^{order}$", ylabel="value, in powers of GeV")
        bottom.set(xlabel=f"${span.variable}/m^2$", ylabel="relative to the direct value")
        bottom.grid(alpha=0.3)
    for panel in panels[:, 0]:
        panel.legend(fontsize=8)
    figure.savefig(path, dpi=110)
