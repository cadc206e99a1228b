import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgemig.sheets.numbers import AmbiguousNumber, decimal_mark_of, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
        ("(12.5)", -12.5),
        ("12.5-", -12.5),
        ("\u221212", -12),
        ("$ (1,200.00)", -1200),
        ("1,5E+03", 1500),
        (".5", 0.5),
        ("12,5 %", 0.125),
        ("1.250%", 0.0125),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "-", "nan", "inf", "1e999", "1_000", "1,2,3", "1 2", "(5", "(-5)", "1.2.2020"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


def test_three_digits_after_a_mark_are_never_guessed():
    with pytest.raises(AmbiguousNumber, match=r"1\.2340 or 1234"):
        parse_number("1,234")
    assert parse_number("1,234", decimal_mark_of(["1,234", "0.5"])) == 1234
    assert parse_number("1,234", decimal_mark_of(["1,234", "12,5"])) == 1.234
    assert decimal_mark_of(["0.5", "12,5"]) == ""


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_in_any_style(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text) == cents / 100
