import numpy as np
import pytest
from known_values import equal_mass_bubble

import tayint_gen
from tayint_gen.plots import plot_contours

MASSES = "m1sq=1", "m2sq=1"


def test_curves_show_the_values_and_the_threshold(built):
    figure = tayint_gen.plot(built("bubble"), {"s": (-2, 12), "m1sq": 1, "m2sq": 1}, steps=14)
    panel = figure.axes[1]
    real, imaginary, threshold = panel.lines
    expected = [equal_mass_bubble(s) for s in real.get_xdata()]
    np.testing.assert_allclose(real.get_ydata() + 1j * imaginary.get_ydata(), expected, rtol=1e-4)
    assert threshold.get_xdata()[0] == pytest.approx(4)
    assert len(panel.collections) == 2  # the error bands
    assert figure._repr_png_().startswith(b"\x89PNG")  # what a notebook shows


def test_a_heat_map_has_the_first_parameter_across(built):
    figure = tayint_gen.plot(
        built("bubble"), {"s": (0, 12), "m1sq": (0.5, 1.5), "m2sq": 1}, steps=3
    )
    middle_row = figure.axes[3].collections[0].get_array().reshape(3, 3)[1]
    expected = [equal_mass_bubble(s).imag for s in (2, 6, 10)]
    np.testing.assert_allclose(middle_row, expected, atol=1e-3)


@pytest.mark.parametrize("contour", ["product", "gradient"])
def test_contours_start_at_zero_and_leave_the_real_axis(built, contour):
    point = {"u": 20, "m1sq": 1, "m2sq": 0.5}
    inspection = tayint_gen.inspect(built("i10"), point, contour=contour)
    curves = [panel.lines[1].get_xydata() for panel in plot_contours(inspection).axes[:3]]
    assert all(abs(curve[0]).max() < 1e-9 for curve in curves)
    assert max(abs(curve[:, 1]).max() for curve in curves) > 0.01


def test_the_commands_write_pictures(tayint, built, tmp_path):
    library = built("bubble").folder
    assert tayint("plot", library, "s=-100:-1", *MASSES, "--log", "--steps=5").returncode == 0
    assert tayint("inspect", library, "--plot", "contour.png").returncode == 0
    for file in ("bubble.png", "contour.png"):
        assert (tmp_path / file).read_bytes().startswith(b"\x89PNG")


def test_points_that_are_not_ok_are_drawn_and_explained(tayint, built, tmp_path):
    ranges = "s=-4:-1", "m1sq=-1:5", "m2sq=1"
    done = tayint("plot", built("bubble").folder, *ranges, "--steps=3")
    assert done.returncode == 1 and (tmp_path / "bubble.png").exists()
    assert "3 of 9 points" in done.stderr and "At s=-3.5 m1sq=0, singular: m1sq" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["s=1"], "needs a range"),
        (["s=0..20"], "with a colon"),
        (["s=1:1"], "two different"),
        (["s=0:1:5"], "two different"),
        (["s=-1:1", "--log"], "holds zero"),
        (["s=0:1", "-o", "out.txt"], "picture format"),
        (["s=0:1", "-o", "absent/out.png"], "does not exist"),
    ],
)
def test_wrong_calls(tayint, built, words, message):
    done = tayint("plot", built("bubble").folder, *MASSES, *words)
    assert done.returncode == 2 and message in done.stderr
