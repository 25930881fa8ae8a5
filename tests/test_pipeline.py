import pytest
from known_values import equal_mass_bubble

import tayint_gen

BUBBLE = {
    "name": "math",  # its header must not stand in for <math.h> while the library is compiled
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "propagators": ["k^2 - lambda", "(k+p)^2 - lambda"],
    "replacement_rules": {"p*p": "rtol"},
    "real_parameters": ["rtol", "lambda"],
    "domain": {"lambda": 1, "rtol": [-5, -1]},
}


@pytest.mark.parametrize(
    ("options", "route"),
    [({}, "table"), ({"tables": False}, "direct"), ({"method": "taylor"}, "taylor")],
)
def test_each_route_from_a_dict(built, options, route):
    library = built(BUBBLE, **options)
    result = library({"rtol": -2, "lambda": 1})
    assert result[0] == pytest.approx(equal_mass_bubble(-2), rel=1e-6)
    assert result.report.route == route
    assert (library.manifest.tables is not None) == (route == "table")
    assert (library.manifest.taylor is not None) == (route == "taylor")
    assert library.report({"rtol": -2, "lambda": 1}, direct=True).route == "direct"


def test_a_misspelt_option_is_refused(tmp_path):
    with pytest.raises(tayint_gen.InputError, match="partition is not a build option"):
        tayint_gen.build(BUBBLE, tmp_path, method="taylor", partition=2)
