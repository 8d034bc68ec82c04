"""Numbers as people write them."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al
from sheets import lines


def salvages(*cells, **options):
    source = {"size": range(len(cells)), "salvage": cells}
    return al.read_catalog(source, price=2e12, cost=1e12, **options).salvage.tolist()


@pytest.mark.parametrize(
    ("value", "spellings"),
    [
        (
            1234.5,
            ["1234.5", "1234,5", "1,234.50", "1.234,50", "1 234,5", "1'234.5", "1.2345E+03", "1,2345e3"],
        ),
        (
            1234.5,
            ["$1,234.50", "1.234,50 €", "EUR 1234.5", "R$ 1.234,50", "1\xa0234,50\xa0zł", Decimal("1234.5")],
        ),
        (1234567, ["1,234,567", "1.234.567", "12,34,567", "₹12,34,567"]),
        (12, ["12", " 12 ", "+12", "12.", "12,-", "CHF 12.\u2013", "\uff11\uff12", '="12"', "'12", "£12"]),
        (-2.5, ["-2.5", "\u22122,5", "(2.50)", "2.5-", "-$2.50", "$-2.50", "($2.50)", "$ (2.50)"]),
        (0.125, ["0.125", "0,125", ".125"]),
    ],
)
def test_each_spelling_gives_its_number(value, spellings):
    assert [salvages(each)[0] for each in spellings] == [value] * len(spellings)


@pytest.mark.parametrize(
    "cell",
    [
        "about 5",
        "5%",
        "5k",
        "1,23,4",
        "1.2.3",
        "12 34",
        "--5",
        "inf",
        "1e999",
        "#DIV/0!",
        "1_000",
        True,
        1e30,
    ],
)
def test_anything_else_is_refused_with_its_place(cell):
    with pytest.raises(al.InputError, match="the table, row 2, column 'salvage': "):
        salvages(7, cell)


@pytest.mark.parametrize(
    "rows", [("size,price", 'S,"1,234"'), ("size;price", "S;1.234"), ("size\tprice", "S\t€1.234")]
)
def test_an_open_number_asks_for_the_decimal_mark(rows):
    with pytest.raises(
        al.InputError, match=r"row 2, column 'price': .* could be 1.234 or 1234; pass decimal="
    ):
        al.read_catalog(lines(*rows), cost=1)
    assert {al.read_catalog(lines(*rows), cost=1, decimal=mark).price[0] for mark in ".,"} == {1.234, 1234}


def test_the_column_or_the_rest_of_the_file_settles_it():
    assert salvages("1,234", "9.5") == [1234, 9.5]
    assert salvages("1,234", "9,5") == [1.234, 9.5]
    assert al.read_catalog(lines("size;price;cost", "S;1.234;600,50")).price[0] == 1234
    assert al.read_catalog(lines("size,price,cost", "S,1.234,1")).price[0] == 1.234
    with pytest.raises(al.InputError, match="could be"):
        salvages("1,234", "9,5", "9.5")


def test_three_decimals_in_a_lone_column_are_decimals_unless_hundreds_stand_beside_them():
    assert al.read_ideal_points(lines("x", "1.234", "2", "3.456")).tolist() == [1.234, 2, 3.456]
    with pytest.raises(al.InputError, match="could be"):
        al.read_ideal_points(lines("x", "1.234", "950"))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "7"], [1234, 7]),
        (["1.234", "7"], [1234, 7]),
        (["2.000", "0.000"], [2, 0]),
        (["3 pcs", "2.0"], [3, 2]),
    ],
)
def test_a_count_is_whole(cells, expected):
    assert al.read_plan({"size": [1, 2], "qty": cells}).quantities.tolist() == expected


@pytest.mark.parametrize("rows", [("S;2.000", "M;7"), ("S;2,000", "M;3,000")])
def test_round_thousands_of_units_stay_open(rows):
    with pytest.raises(al.InputError, match="could be 2 or 2000"):
        al.read_plan(lines("size;qty", *rows))


def test_a_cell_against_the_given_mark_is_refused():
    with pytest.raises(al.InputError, match="'9,5' is not a number with the decimal mark"):
        salvages("9,5", decimal=".")


def test_two_currencies_are_refused():
    assert al.read_catalog(lines("size,price,cost", "S,€9,5 EUR")).cost[0] == 5
    with pytest.raises(al.InputError, match=r"column 'cost': '\$5' is in another currency"):
        al.read_catalog(lines("size,price,cost", "S,€9,$5"))


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]))
def test_any_amount_in_cents_survives_any_convention(cents, marks):
    written = f"{Decimal(cents) / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert salvages(written) == [cents / 100]


def test_a_dollar_sign_settles_a_comma():
    assert salvages("$1,200", "$600") == [1200, 600]
