"""Take a pySecDec loop integral by its attributes, without importing pySecDec."""

from collections.abc import Mapping
from typing import Any

from tayint_gen.errors import InputError
from tayint_gen.spec import document
from tayint_gen.spec.inference import undeclared_parameters

_COMMON = ("powerlist", "dimensionality", "regulators", "replacement_rules")
_BY_GRAPH = ("internal_lines", "external_lines")
_BY_PROPAGATORS = (
    "loop_momenta",
    "external_momenta",
    "propagators",
    "Lorentz_indices",
    "metric_tensor",
)


def to_data(source: Any) -> Mapping[str, Any]:
    """Return a spec's data for a dict, a loop integral, or a dict with the key `loop_integral`.

    The last mirrors pySecDec's `loop_package`. An object does not know its parameters, so
    without a list of real ones they are its other symbols, in alphabetical order.
    """
    given = dict(source) if isinstance(source, Mapping) else {"loop_integral": source}
    if "loop_integral" not in given:
        return given
    data = _attributes(given.pop("loop_integral")) | given
    if "real_parameters" not in data:
        root = document.from_data(data)
        fields = {key.text(): value for key, value in root.entries or () if not value.is_empty}
        data["real_parameters"] = undeclared_parameters(fields)
    return data


def _attributes(integral: Any) -> dict[str, Any]:
    keys = (*(_BY_GRAPH if hasattr(integral, "internal_lines") else _BY_PROPAGATORS), *_COMMON)
    if not all(hasattr(integral, key) for key in keys):
        raise InputError(
            f"a {type(integral).__name__} is not a spec. Give the path of a YAML file, a dict, "
            "or pySecDec's LoopIntegralFromPropagators or LoopIntegralFromGraph"
        )
    data = {key: getattr(integral, key) for key in keys}
    # The attribute `numerator` is already in Feynman parameters.
    return data | {"numerator": getattr(integral, "numerator_input", 1)}
