"""Families that several tests build."""


def two_point(propagators, parameters=("s",), loops=("k",), **keys):
    return {
        "loop_momenta": list(loops),
        "external_momenta": ["p"],
        "propagators": propagators,
        "replacement_rules": {"p*p": "s" if "s" in parameters else -1},
        "real_parameters": list(parameters),
        "requested_order": 1,
        **keys,
    }


def three_point(legs, masses, parameters, **keys):
    s1, s2, s3 = legs
    momenta = ("k", "k + p1", "k + p1 + p2")
    return {
        "loop_momenta": ["k"],
        "external_momenta": ["p1", "p2"],
        "propagators": [f"({q})**2 - {m}" for q, m in zip(momenta, masses, strict=True)],
        "replacement_rules": {"p1*p1": s1, "p2*p2": s2, "p1*p2": f"({s3} - {s1} - {s2})/2"},
        "real_parameters": list(parameters),
        **keys,
    }


def massless_graph(edges, legs, rules, parameters, **keys):
    return {
        "internal_lines": [[0, list(edge)] for edge in edges],
        "external_lines": [[f"p{n}", vertex] for n, vertex in enumerate(legs, 1)],
        "replacement_rules": rules,
        "real_parameters": list(parameters),
        **keys,
    }


_LEGS, _MASSES = ("s1", "s2", "s3"), ("m1sq", "m2sq", "m3sq")
TRIANGLE = three_point(_LEGS, _MASSES, _LEGS + _MASSES)
TWO_LEG_TRIANGLE = three_point((0, "t", "s"), (0, 0, 0), ("s", "t"), requested_order=1)
LIGHT_LIKE = {"p1*p1": 0, "p2*p2": 0, "p1*p2": "s/2"}
BOX = massless_graph(
    [(1, 2), (2, 3), (3, 4), (4, 1)],
    [1, 2, 3, 4],
    {**LIGHT_LIKE, "p3*p3": 0, "p2*p3": "t/2", "p1*p3": "-(s + t)/2"},
    ["s", "t"],
)
