"""Reading one column of measurements."""

import pandas as pd
import polars as pl
import pytest

import assortline as al
from sheets import heard, lines, workbook


@pytest.mark.parametrize(
    "rows",
    [
        ("length", "9.5", "10", "8.25"),
        ("length", "9,5", "10", "8,25"),
        ("9.5", "10", "8.25"),
        ("9,5", "10", "8,25"),
        ("Feet, measured in May", "", "length", "9,5", "10", "8,25", ""),
        ("Exported,2024", "", "who,length", "Al,9.5", "Bo,10", "Cy,8.25"),
        (",who,length", "0,Al,9.5", "1,Bo,10", "2,Cy,8.25"),
        ("who;length", "Al;9,5", "Bo;10", "Cy;8,25"),
        ("length (cm)", "9.5 cm", "10", "8.25cm"),
    ],
)
def test_the_only_column_of_numbers_needs_no_name(rows):
    assert al.read_ideal_points(lines(*rows)).tolist() == [9.5, 10, 8.25]


def test_a_series_or_a_workbook_needs_no_name_either(tmp_path):
    path = workbook(tmp_path, Notes=[["Read me"], ["Measured in May"]], Data=[["x"], [1.5], [2]])
    for source in (pd.Series([1.5, 2]), pl.Series("x", [1.5, 2]), path):
        assert al.read_ideal_points(source).tolist() == [1.5, 2]


def test_a_choice_of_columns_is_put_to_the_user():
    with pytest.raises(al.InputError, match="'foot', 'head' all hold numbers; pass column="):
        al.read_ideal_points(lines("foot,head", "1,2"))
    with pytest.raises(al.InputError, match="no column 'hand'; the columns are 'foot', 'head'"):
        al.read_ideal_points(lines("foot;head", "1;2"), "hand")
    assert al.read_ideal_points(lines("Foot Length (mm),head", "1,2"), "footlength").tolist() == [1]


def test_a_published_table_with_an_index_and_blanks_reads_as_it_is():
    rows = [",abv,name", "0,0.05,Pub Beer", "1,,Total Eclipse", '2,0.066,"Total, Recall"', "3,0.071,Total"]
    points, said = heard(al.read_ideal_points, lines(*rows), "abv")
    assert points.tolist() == [0.05, 0.066, 0.071]
    assert "set aside 1 row with a blank in column 'abv' (row 3)" in said


def test_a_blank_in_a_lone_column_is_counted():
    assert "1 row with a blank" in heard(al.read_ideal_points, lines("x", "1", "", "2"))[1]


def test_an_unlabelled_sum_is_set_aside():
    points, said = heard(al.read_ideal_points, {"x": [*range(1, 21), 210]})
    assert points.tolist() == list(range(1, 21))
    assert "1 row of totals (row 21)" in said


@pytest.mark.parametrize("value", ["about 3", "inf", "#DIV/0!"])
@pytest.mark.parametrize("rows", [("x", "{}", "4", "5"), ("who,x", "Al,{}", "Bo,4", "Cy,5")])
def test_a_bad_first_value_is_not_taken_for_the_header(rows, value):
    with pytest.raises(al.InputError, match=f"row 2, column 'x': '{value}' is not a number"):
        al.read_ideal_points(lines(*(row.format(value) for row in rows)))


@pytest.mark.parametrize(
    ("rows", "cause"), [(["x"], "no rows under its header"), (["x", "n/a"], "no usable rows")]
)
def test_no_values_is_an_error(rows, cause):
    with pytest.raises(al.InputError, match=cause):
        al.read_ideal_points(lines(*rows))


def test_labels_are_values_even_in_the_first_row():
    points, said = heard(al.read_ideal_points, lines("size", "One Size", "S"))
    assert points.tolist() == [3]
    assert '1 row of "One Size"' in said
    order = iter(["Petite", "Tall"])
    assert al.read_ideal_points(lines("fit", "Tall", "Petite"), size_order=order).tolist() == [2, 1]


def test_a_title_may_read_like_the_header():
    assert al.read_ideal_points(lines("Foot length", "", "footlength", "251"), "footlength").tolist() == [251]


def test_statistics_at_the_foot_are_not_measurements():
    points, said = heard(al.read_ideal_points, lines("who,x", "Al,5", "Max,7", "Mean,6", "Count:,2"), "x")
    assert points.tolist() == [5, 7]
    assert "2 rows of totals" in said
    assert len(al.read_ideal_points(lines("build,x", "Average,5", "Slim,4", "Average,6"), "x")) == 3
