"""Specs, builds and sampled sectors that the tests of the Taylor method share."""

import numpy as np
import yaml

from tayint_gen.pipeline import prepare
from tayint_gen.resources import folder
from tayint_gen.spec import read_spec
from tayint_gen.taylor import integrands
from tayint_gen.taylor.kernel import Kernel

GENERIC = 1
I10_MASSES = {"m1sq": 1, "m2sq": 0.5}


def example(name, **changes):
    return {**yaml.safe_load((folder("examples") / f"{name}.yaml").read_text()), **changes}


def kernels(spec, points, number=GENERIC):
    """Give each sector at some rows of parameters."""
    problem, rows = prepare(read_spec(spec)), np.array(points, complex)
    scales = np.ones((len(rows), problem.num_orders))
    return [Kernel(sampled, number) for sampled in integrands.sample(problem, rows, scales)]


def i10(built):
    """Two regions, a closed form for eps^0, and a series for eps^1."""
    spec = example("i10", requested_order=1, domain={**I10_MASSES, "u": [-4, 36]})
    return built(spec, method="taylor", order=6, partitions=3, samples=6)


def bubble(built):
    """Planned for the spec's accuracy. From s = 9 to 10, F has two roots in one sector."""
    spec = example("bubble", domain={"m1sq": 1, "m2sq": 4, "s": [-20, 9.9]})
    return built(spec, method="taylor")


def triangle(built, **options):
    """A numerator, and a pole from the prefactor, above threshold."""
    spec = example("triangle1l_rank2", domain={"msq": 1, "s": [20, 30]}, requested_order=0)
    return built(spec, method="taylor", samples=4, **options)


def box_sum(built):
    """A sum with infrared poles and no domain, whose parameters have awkward names."""
    spec = {
        "name": "box_sum",
        "loop_momenta": ["k"],
        "external_momenta": ["p1", "p2"],
        "propagators": ["k**2", "(k+p1)**2", "(k+p1+p2)**2 - lambda"],
        "terms": [
            {"powerlist": [1, 1, 1], "coefficient": "S/lambda"},
            {"powerlist": [1, 0, 1], "coefficient": "1/(eps*lambda)"},
            {"powerlist": [0, 0, 2], "coefficient": "3/(S - lambda)"},
        ],
        "replacement_rules": {"p1*p1": 0, "p2*p2": 0, "p1*p2": "S/2"},
        "real_parameters": ["S", "lambda"],
        "requested_order": 0,
    }
    return built(spec, method="taylor", order=3, partitions=2, samples=4)


def series(result):
    """Give a result's values and errors, as arrays over the orders."""
    orders = result.orders
    return np.array([result[k] for k in orders]), np.array([result.error[k] for k in orders])
