import pytest

from tayint_gen.text import closest, quote


@pytest.mark.parametrize(
    ("word", "meant"),
    [("i1O", "i10"), ("i2l", "i21"), ("I21", "i21"), ("boxll", "box1l"), ("triangle", None)],
)
def test_a_letter_that_looks_like_a_digit_is_taken_for_it(word, meant):
    assert closest(word, ["i10", "i21", "box1l", "box2l"]) == meant


def test_a_quotation_is_short_and_inert():
    assert quote("\x1b[2J" + "x" * 100, 10) == r"'\x1b[2Jxxx...'"
