"""The table writer."""

import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import assortline as al
from assortline.storage.tables import escape, unescape, write_table


@given(st.text("'=+-@\t\r a1", max_size=5))
def test_escaped_text_is_never_a_formula_and_comes_back(text):
    assert not escape(text).lstrip(" ").startswith(tuple("=+-@\t\r"))
    assert unescape(escape(text)) == text


def test_numbers_keep_every_digit_and_their_sign(tmp_path):
    row = [0.1 + 0.2, np.float64(-2.5), np.int64(-3), 4.0, None, float("nan"), "-x"]
    for name in ("t.csv", "t.xlsx"):
        write_table(tmp_path / name, list("abcdefg"), [row])
    assert (tmp_path / "t.csv").read_bytes() == b"a,b,c,d,e,f,g\r\n0.30000000000000004,-2.5,-3,4,,,'-x\r\n"
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert [cell.value for cell in cells] == [0.1 + 0.2, -2.5, -3, 4, None, None, "-x"]


def test_a_semicolon_in_text_is_quoted(tmp_path):
    write_table(tmp_path / "t.csv", ["a"], [["x;=1"]])
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines(), delimiter=";"))[1] == ["x;=1"]


def test_only_text_beyond_ascii_gets_the_mark_that_excel_needs(tmp_path):
    write_table(tmp_path / "t.csv", ["a"], [["9½"]])
    assert (tmp_path / "t.csv").read_bytes() == "a\r\n9½\r\n".encode("utf-8-sig")


def test_text_that_a_sheet_would_cut_short_is_refused(tmp_path):
    with pytest.raises(al.InputError, match="too large for a sheet"):
        write_table(tmp_path / "t.xlsx", ["a"], [["x" * 40_000]])
