"""The stand-ins hold what pySecDec 1.6's objects hold: SymPy values, under the same names."""

from types import SimpleNamespace

import pytest
from sympy import sympify

from tayint_gen import InputError
from tayint_gen.spec import read_spec
from tayint_gen.spec.records import Parameter

BY_PROPAGATORS = {
    "loop_momenta": ["k"],
    "external_momenta": ["p1", "p2"],
    "propagators": ["k**2 - msq", "(k + p1)**2 - msq", "(k - p2)**2 - 0.5*msq"],
    "powerlist": [1, "2 + eps", -1],
    "Lorentz_indices": ["mu", 1],
    "metric_tensor": "eta",
    "replacement_rules": [("p1*p1", 0), ("p2*p2", 0), ("p1*p2", "s/2")],
    "regulators": ["eps"],
    "dimensionality": "6 - 2*eps",
}
BY_GRAPH = {
    "internal_lines": [["m", [1, 2]], [0, [2, "top"]], ["m", ["top", 1]]],
    "external_lines": [["p1", 1], ["p2", 2], ["-p1 - p2", "top"]],
    "powerlist": [1, 1, 2],
    "replacement_rules": [("p1*p1", "t"), ("p2*p2", 0), ("p1*p2", "s/2"), ("m**2", "msq")],
    "regulators": ["alpha"],
    "dimensionality": "4 - 2*alpha",
}
NUMERATOR = "k(mu)*k(mu) + a*(k(mu) + p1(mu))*eta(mu, 1)*p2(1)"


def loop_integral(arguments, numerator=None):
    attributes = {key: sympify(value) for key, value in arguments.items()}
    if "propagators" in arguments:
        attributes["numerator_input"] = sympify(numerator or 1).expand()
    return SimpleNamespace(numerator="a polynomial in Feynman parameters", **attributes)


def test_by_propagators_with_a_numerator():
    spec = read_spec(loop_integral(BY_PROPAGATORS, NUMERATOR))
    typed = {"numerator": "k^2 + a*(k*p2 + s/2)", "real_parameters": "a msq s"}
    assert spec == read_spec(BY_PROPAGATORS | typed)


def test_without_external_momenta():
    spec = read_spec(loop_integral(BY_PROPAGATORS | {"external_momenta": []}))
    assert spec == read_spec(BY_PROPAGATORS | {"real_parameters": "msq s"})


def test_by_graph():
    assert read_spec(loop_integral(BY_GRAPH)) == read_spec(
        BY_GRAPH | {"real_parameters": "msq s t"}
    )


def test_with_the_arguments_of_loop_package():
    package = {
        "name": "triangle",
        "loop_integral": loop_integral(BY_GRAPH),
        "complex_parameters": ["msq"],
        "additional_prefactor": "mu**alpha",
        "requested_orders": [2],
        "contour_deformation": True,
    }
    spec = read_spec(package)
    assert (spec.name, spec.requested_order, str(spec.prefactor)) == ("triangle", 2, "mu**eps")
    assert spec.parameters == (*map(Parameter, ("mu", "s", "t")), Parameter("msq", True))
    ordered = read_spec(package | {"real_parameters": ["t", "s", "mu"]})
    assert [parameter.name for parameter in ordered.parameters] == ["t", "s", "mu", "msq"]


def test_another_object_is_refused():
    with pytest.raises(InputError, match="is not a spec. Give the path"):
        read_spec(SimpleNamespace(propagators=["k**2"]))
