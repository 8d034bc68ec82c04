import pytest
from hypothesis import given
from hypothesis import strategies as st

from assortline.display import digits


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((23380.6,), "23,381"),
        ((219.347,), "219.35"),
        ((-1234.5,), "-1,234.50"),
        ((0.00219347,), "0.002193"),
        ((2.19347e-9,), "2.193e-09"),
        ((0.0,), "0"),
        ((-0.2, 50_000), "0"),
        ((12.34, 50_000), "12"),
    ],
)
def test_money_has_the_digits_that_suit_its_scale(arguments, text):
    assert digits.money(*arguments) == text


@given(st.floats(1, 9.99), st.integers(-30, 30), st.sampled_from([-1, 1]))
def test_no_choice_of_units_loses_the_leading_digits(mantissa, exponent, sign):
    value = sign * mantissa * 10.0**exponent
    for show in (digits.money, digits.number):
        assert float(show(value).replace(",", "")) == pytest.approx(value, rel=0.0051, abs=0)


def test_a_number_drops_only_zeros_that_say_nothing():
    assert [digits.number(x) for x in (0.15, 100, 123456.7, 0, -2.5)] == [
        "0.15",
        "100",
        "123,457",
        "0",
        "-2.5",
    ]


def test_a_chance_is_not_rounded_to_a_certainty():
    shown = [digits.percent(share) for share in (0, 0.001, 0.31, 0.999, 1)]
    assert shown == ["0%", "<1%", "31%", ">99%", "100%"]


def test_an_estimate_gives_its_error_or_says_that_it_is_exact():
    assert digits.estimate(219.35, 0.01234) == "219.35 (standard error 0.012)"
    assert digits.estimate(219.35, 0) == "219.35 (exact)"
