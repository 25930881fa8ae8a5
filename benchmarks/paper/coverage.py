"""Set the Taylor method's reported error against its true difference from direct evaluation.

The integrals have poles, numerators and several scales. Half of the points are random, and the
others close in on the thresholds. The status is 1 if a value with status ok is wrong.
"""

import argparse
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tayint_gen
from benchmarks.common import ORDER_FLOOR, OUT, SpecData, load_spec

RANDOM_POINTS = 24
DISTANCES = (1e-1, 3e-2, 1e-2, 1e-3, 1e-5, 1e-9)
REFERENCE = {"direct": True, "rtol": 1e-9, "max_work": 10_000_000}
SETTINGS: tuple[dict[str, Any], ...] = (
    {"order": 2, "partitions": 4},
    {"order": 4, "partitions": 2},
    {"order": 8, "partitions": 1},
    {"order": 7, "partitions": 5},
    {},
)


@dataclass(frozen=True)
class Case:
    """The first row of the domain has `thresholds`, true or spurious."""

    integral: str
    domain: dict[str, Any]
    thresholds: tuple[float, ...]
    changes: tuple[tuple[str, Any], ...] = ()

    def spec(self) -> SpecData:
        return {**load_spec(self.integral), **dict(self.changes), "domain": self.domain}

    def points(self) -> dict[str, NDArray[np.float64]]:
        near = [t + side * d for t in self.thresholds for side in (-1, 1) for d in DISTANCES]
        generator, count = np.random.default_rng(1), RANDOM_POINTS + len(near)
        columns = {
            name: generator.uniform(*row, count) if isinstance(row, list) else np.full(count, row)
            for name, row in self.domain.items()
        }
        next(iter(columns.values()))[RANDOM_POINTS:] = near
        return columns


_BUBBLE = {"s": [-20, 40], "m1sq": 1, "m2sq": 4}
CASES = {
    "bubble": Case("bubble", _BUBBLE, (9, 10)),
    "dotted_bubble": Case("bubble", {**_BUBBLE, "m2sq": 1}, (4,), (("powerlist", [2, 2]),)),
    "light_mass": Case(
        "bubble", {"m1sq": [0, 1], "s": -2, "m2sq": 1}, (0,), (("powerlist", [2, 1]),)
    ),
    "rank2": Case("triangle1l_rank2", {"s": [-50, 50], "msq": 1}, (4, 4.5)),
    "sunrise": Case("s14_01110", {"s": [-10, 20], "msq": 1}, (4, 9)),
    "finite_sunrise": Case("s14_01220", {"s": [-10, 20], "msq": 1}, (4, 9)),
    "ir_box": Case("box1l_ir", {"s": [-5, 6], "t": [-4, -0.5], "s1": [-3, 0.5], "msq": 1}, (0, 1)),
    "soft_box": Case("box1l_ir", {"t": [-2, 0], "s": -1, "s1": -0.5, "msq": 1}, (0,)),
    "top_box": Case("box1l_top", {"s": [1, 30], "u": [-9, 0], "m1sq": 1, "m2sq": 0.5}, (4,)),
    "i10": Case("i10", {"u": [0, 36], "m1sq": 1, "m2sq": 0.5}, (4, 6)),
}


def measure(name: str) -> tuple[list[float], int]:
    """Give true difference over reported error at each expanded point, and count the false oks."""
    case, ratios, wrong, direct = CASES[name], [], 0, None
    for number, settings in enumerate(SETTINGS):
        folder = OUT / "paper" / "coverage" / f"{name}{number}"
        library = tayint_gen.build(case.spec(), folder, method="taylor", **settings)
        rows = np.column_stack([case.points()[parameter] for parameter in library.parameters])
        direct = direct or library.evaluate(rows, **REFERENCE)
        own = []
        for row, exact, slack, _ in zip(rows, *direct, strict=True):
            result = library(dict(zip(library.parameters, row, strict=True)), max_work=10_000_000)
            if result.report.route != "taylor" or np.isnan(exact).any():
                continue
            difference = abs(np.array([result[k] for k in library.orders]) - exact)
            errors = np.array([result.error[k] for k in library.orders])
            scales = np.maximum(abs(exact), ORDER_FLOOR * abs(exact).max())
            own.append(float((difference / (errors + slack + 1e-300)).max()))
            allowed = library.manifest.accuracy * scales + slack
            wrong += result.report.status == "ok" and bool((difference > allowed).any())
        label = ", ".join(f"{key} {value}" for key, value in settings.items()) or "planned"
        print(f"{name:16}{label:24}{len(own):4} of {len(rows)}  {_spread(own)}", flush=True)
        ratios += own
    return ratios, wrong


def _spread(ratios: list[float]) -> str:
    return f"median {np.median(ratios):.3f}, largest {max(ratios):.2f}" if ratios else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}")
    names = parser.parse_args().cases or list(CASES)
    if unknown := [name for name in names if name not in CASES]:
        parser.error(f"no case {unknown[0]}. Choose among {', '.join(CASES)}")
    print(f"{'':40}  expanded  true difference / reported error")
    results = [measure(name) for name in names]
    ratios, wrong = sum((own for own, _ in results), []), sum(count for _, count in results)
    print(f"\n{len(ratios)} expanded points: {_spread(ratios)}.")
    print(f"Beyond the error: {sum(ratio > 1 for ratio in ratios)}. Wrong, and ok: {wrong}.")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
