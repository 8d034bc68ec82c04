from assortline.display.table import Table
from pages import AWKWARD_NAMES, Page


def test_names_align_left_and_numbers_right():
    columns = {"Size": ["S", "Large"], "Units": ["5", "1,200"]}
    assert Table("Order", columns, ["Total", "1,205"], {"Profit": "7"}, ["", "Hi."]).text().splitlines() == [
        "Order",
        "",
        "Size   Units",
        "-----  -----",
        "S          5",
        "Large  1,200",
        "-----  -----",
        "Total  1,205",
        "",
        "Profit  7",
        "",
        "Hi.",
    ]


def test_wide_and_combining_letters_keep_the_columns_straight():
    text = Table("", {"Name": ["防水", "e\u0301"], "N": ["1", "2"]}).text()
    assert text.splitlines()[-2:] == ["防水  1", "e\u0301     2"]


def test_a_name_cannot_break_a_line_or_steer_the_terminal():
    assert Table("", {"Name": ["a\nb\x1b[2J\ud800"]}).text().endswith("\na b [2J")


def test_text_stays_text_in_every_part_of_the_html():
    for name in AWKWARD_NAMES:
        page = Page(Table(name, {name: [name]}, [name], {name: name}, [name]).html())
        assert page.text.count(name) == 7
        assert not {tag for tag, _ in page.tags} & {"script", "img"}
