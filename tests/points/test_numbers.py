import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tayint_gen.points import parse_complex, parse_real

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)
FINITE = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.0D+02", 100),
        ("1,5d-1", 0.15),
        ("0.1-100", 1e-101),
        ("−2,5", -2.5),
        (" + .5 ", 0.5),
        ("1.5`16*^3", 1500),
        ("2×10⁻³", 0.002),
        ("3/4", 0.75),
        ("1 234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("１２", 12),
    ],
)
def test_real(text, expected):
    assert parse_real(text) == expected


@pytest.mark.parametrize(
    ("text", "decimal"), [("1,234", None), ("1,234", "."), ("1.234", ","), ("1.234", "?")]
)
def test_a_mark_that_may_group_thousands(text, decimal):
    with pytest.raises(ValueError, match="ambiguous.*decimals or thousands"):
        parse_real(text, decimal)


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "1-2", "1 2", "1,2,3", "5%", "3 GeV", "1j", "****"]
)
def test_no_real_number(text):
    with pytest.raises(ValueError, match="Write a number"):
        parse_real(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1-0.1j", 1 - 0.1j),
        ("1 − 0.1*I", 1 - 0.1j),
        ("(1.0D0, -1.0D-1)", 1 - 0.1j),
        ("(1,5; -0,5)", 1.5 - 0.5j),
        ("1e+2-1e-2i", 100 - 0.01j),
        ("-i", -1j),
        ("2", 2),
    ],
)
def test_complex(text, expected):
    assert parse_complex(text) == expected


@seeded
@given(FINITE, FINITE)
def test_printed_doubles_keep_every_bit(x, y):
    assert parse_real(repr(x)) == x
    assert parse_real(repr(x).replace(".", ","), ",") == x
    assert parse_real(f"{x:.16E}".replace("E", "D")) == x
    assert parse_complex(repr(complex(x, y))) == complex(x, y)


@seeded
@given(st.text("0123456789.,+-eDij()/*^' ", max_size=12), st.sampled_from([None, ".", ","]))
def test_any_text_gives_a_number_or_a_remedy(text, decimal):
    try:
        assert abs(parse_complex(text, decimal).real) < float("inf")
    except ValueError as error:
        assert "Write" in str(error)
