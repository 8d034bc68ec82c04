"""Size labels, and the locations that they share across files."""

import datetime

import pytest

import assortline as al
from sheets import heard, lines


def points(*cells, **options):
    return al.read_ideal_points({"size": cells}, "size", **options).tolist()


@pytest.mark.parametrize(
    ("location", "spellings"),
    [
        (1, ["XXS", "2XS"]),
        (2, ["XS", "x-small", "Extra Small"]),
        (3, ["S", " s ", "Small", "S.", "Size S", "\uff33"]),
        (3.5, ["S/M", "S-M", "Small / Medium"]),
        (4, ["M", "Medium", "Med"]),
        (6, ["XL", "1X", "X-Large", "extra large", "XLarge"]),
        (7, ["XXL", "2XL", "2xl", "2X", "XX-Large", "2X-Large", "2 XL"]),
        (8, ["XXXL", "3XL"]),
        (9.5, ["9½", "9 ½", "9 1/2", "9-1/2", "9,5", "9.5", 9.5, "UK 9½", "9½ UK", "US9.5", "Size 9,5"]),
        (42 + 2 / 3, ["42⅔", "42 2/3"]),
        (44.5, ["44-45", "44/45", "44 \u2013 45", "44 to 45", "EU 44-45"]),
        (3.5, ["3/4", "3-4Y", "3-4 years"]),
        (42, ["EU 42", "42 EU", "EUR 42", "Gr. 42", "42 mm"]),
    ],
)
def test_each_spelling_has_its_location_whatever_else_is_in_the_file(location, spellings):
    assert [points(each)[0] for each in spellings] == [location] * len(spellings)


def test_spellings_can_be_mixed_in_one_file():
    assert points("9", "9,5", "10.5", "11½", "UK 12", decimal=".") == [9, 9.5, 10.5, 11.5, 12]


@pytest.mark.parametrize(
    "cells",
    [
        ("S", "M", "42"),
        ("UK 8", "UK 9", "EU 42"),
        ("6", "8", "6M"),
        ("34B", "36B", "34C"),
        ("9 mm", "8 mm", "1 cm"),
    ],
)
def test_two_scales_are_refused(cells):
    with pytest.raises(
        al.InputError, match=r"row 3, column 'size': .* is not on the same scale as .*size_order="
    ):
        points(*cells)


def test_waist_and_length_are_not_double_sizes():
    assert points("35-38", "39-42", "42-46") == [36.5, 40.5, 44]
    with pytest.raises(al.InputError, match="'30/34' and '30/32' do not lie in one order"):
        points("30/32", "30/34")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("Tall", "not a number or a known size; pass size_order="),
        ("45-44", "known size"),
        (datetime.date(2024, 4, 5), "is a date"),
    ],
)
def test_an_unknown_label_is_refused(cell, cause):
    with pytest.raises(al.InputError, match=cause):
        points(44, cell)


def test_the_user_can_give_the_order_or_the_locations():
    assert points("tall", "Petite", "2XL", size_order=["Petite", "Regular", "Tall", "XXL"]) == [3, 1, 4]
    assert points("9½", 10, size_order={"9,5": 262, "10": 267}) == [262, 267]
    assert points("00", "0", "2", size_order=["00", "0", "2"]) == [1, 2, 3]
    with pytest.raises(al.InputError, match="'L' is not in size_order="):
        points("S", "L", size_order=["S", "M"])
    with pytest.raises(al.InputError, match="'2XL' twice"):
        points("S", size_order=["S", "XXL", "2XL"])


def test_size_00_is_not_taken_for_size_0():
    with pytest.raises(al.InputError, match="size_order="):
        points("0", "2", "00")


def test_one_size_and_blanks_are_counted_aloud():
    source = {"size": ["S", "One Size", "", None, "OS", "n/a", float("nan"), "M", "ONESIZE"]}
    read, said = heard(al.read_ideal_points, source, "size")
    assert read.tolist() == [3, 4]
    assert "set aside 4 rows with a blank in column 'size' (rows 3, 4, 6, ...)" in said
    assert 'set aside 3 rows of "One Size" (rows 2, 5, 9)' in said


def test_files_with_different_subsets_agree():
    history = al.read_history(lines("size,sales", "S,1", "L,5", "2XL,2"))
    catalog = al.read_catalog(lines("size,price,cost", "XXL,9,5", "M,9,5", "L,9,5"))
    plan = al.read_plan(lines("size,quantity", "xxl,3"))
    assert history.locations[1:].tolist() == catalog.locations[1:].tolist()
    assert catalog.terms(plan.locations).names == ("XXL",)
    assert history.names == ("S", "L", "2XL")


@pytest.mark.parametrize(
    "rows",
    [
        ("name,location", "S,90", "M,100"),
        ("size,location", "S,90", "M,100"),
        ("name,size,location", "Tee,S,90", "Top,M,100"),
    ],
)
def test_a_catalogue_places_the_labels_of_other_files(rows):
    catalog = al.read_catalog(lines(*rows), price=9, cost=5)
    assert al.read_history(lines("size,sales", "medium,1"), catalog=catalog).locations.tolist() == [100]
    assert al.read_plan(lines("size,qty", "s,1"), catalog).locations.tolist() == [90]
    for other in (["M,1", "XL,1"], ["XL,1"]):
        with pytest.raises(al.InputError, match="'XL' is not"):
            al.read_history(lines("size,sales", *other), catalog=catalog)


def test_a_history_may_hold_sizes_that_the_catalogue_has_dropped():
    catalog = al.read_catalog(lines("size,price,cost", "M,9,5", "L,9,5"))
    assert al.read_history(lines("size,sales", "S,1", "M,1"), catalog=catalog).locations.tolist() == [3, 4]


def test_numbers_are_names_or_locations_as_they_fit_the_catalogue():
    catalog = al.Catalog([240, 247], 9, 5, names=["38", "39"])
    assert al.read_plan(lines("size,qty", "39,1"), catalog) == al.read_plan(
        lines("size,qty", "247,1"), catalog
    )
    numbered = al.Catalog([2, 3, 4], 9, 5, names=["1", "2", "3"])
    assert al.read_plan(lines("location,qty", "2,1"), numbered).locations.tolist() == [2]
    assert al.read_plan(lines("name,qty", "2,1"), numbered).locations.tolist() == [3]


def test_a_history_far_from_the_catalogue_is_pointed_out():
    _, said = heard(al.read_history, lines("size,sales", "8,1", "9,1"), catalog=al.Catalog([42, 43], 9, 5))
    assert "sizes lie at 8 to 9 and the catalogue's at 42 to 43" in said
