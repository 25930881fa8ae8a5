"""Have pySecDec write the sources for a spec: `python -m benchmarks.peer_package SPEC.json`.

It runs as a process of its own, so that a build's time holds pySecDec's start-up as it holds
tayint's. The spec is read as plain data, and nothing of tayint takes part. pySecDec evaluates the
spec's text, so only the repository's own specs come here.
"""

import json
import sys
from pathlib import Path
from typing import Any

PACKAGE = "peer"
AS_WRITTEN = (
    "loop_momenta",
    "external_momenta",
    "propagators",
    "internal_lines",
    "external_lines",
    "powerlist",
    "numerator",
    "Lorentz_indices",
    "dimensionality",
)


def write_package(spec: dict[str, Any], deform: bool) -> None:
    import pySecDec

    arguments = {key: spec[key] for key in AS_WRITTEN if key in spec}
    rules = [(left, str(right)) for left, right in spec.get("replacement_rules", {}).items()]
    graph = "internal_lines" in spec
    kind = pySecDec.LoopIntegralFromGraph if graph else pySecDec.LoopIntegralFromPropagators
    pySecDec.loop_package(
        name=PACKAGE,
        loop_integral=kind(replacement_rules=rules, **arguments),
        requested_orders=[spec.get("requested_order", 0)],
        real_parameters=spec.get("real_parameters", []),
        complex_parameters=spec.get("complex_parameters", []),
        additional_prefactor=spec.get("additional_prefactor", 1),
        contour_deformation=deform,
        processes=1,
    )


if __name__ == "__main__":
    write_package(**json.loads(Path(sys.argv[1]).read_text()))
