"""Writing a table to CSV or xlsx, so that numbers keep every digit and text never becomes a formula."""

import csv
import io
import math
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from assortline.errors import InputError
from assortline.storage.atomic import StrPath, check_writable, expanded, write_atomic

# Apostrophes that the text already has get one more, so that reading can always take one off.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_OTHER_FORMATS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".parquet", ".json", ".toml", ".html", ".pdf")
_SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767


def check_table_path(path: StrPath) -> None:
    """Raise now the `InputError` that `write_table` would raise after the work is done."""
    if Path(expanded(path)).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"cannot write {os.fspath(path)}: a table is written as .csv or .xlsx")
    check_writable(path)


def write_table(
    path: StrPath, header: Sequence[str], rows: Iterable[Sequence[object]], sheet: str = "Table"
) -> None:
    """Write atomically: a workbook for .xlsx, tabs for .tsv, otherwise CSV. ``None`` and NaN are blank."""
    check_table_path(path)
    cells = [[_plain(cell) for cell in row] for row in (header, *rows)]
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        write_atomic(path, _workbook(os.fspath(path), cells, sheet))
    else:
        write_atomic(path, _text(cells, "\t" if suffix == ".tsv" else ","))


def escape(text: str) -> str:
    """Text for a CSV cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unescape(text: str) -> str:
    """The text that `escape` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _plain(cell: object) -> str | float | None:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else str(cell)
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    return cell if cell is None or isinstance(cell, int | float) else str(cell)


def _text(cells: list[list[str | float | None]], delimiter: str) -> str:
    buffer = io.StringIO()
    plain = csv.writer(buffer, delimiter=delimiter)
    # Where a spreadsheet splits at semicolons, an unquoted "a;=1" would end in a formula.
    quoted = csv.writer(buffer, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    for row in cells:
        splits = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in row)
        (quoted if splits else plain).writerow([escape(c) if isinstance(c, str) else c for c in row])
    text = buffer.getvalue()
    # Excel needs the mark to see UTF-8; other programs are better off without it.
    return text if text.isascii() else "\ufeff" + text


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float can need 17."""

    def __format__(self, spec: str) -> str:
        return float.__repr__(self)


def _workbook(name: str, cells: list[list[str | float | None]], title: str) -> bytes:
    import xlsxwriter

    longest = max((len(cell) for row in cells for cell in row if isinstance(cell, str)), default=0)
    if len(cells) > _SHEET_ROWS or longest > _CELL_LENGTH:
        raise InputError(f"cannot write {name}: the table is too large for a sheet; write a .csv file")
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for row, values in enumerate(cells):
            for column, cell in enumerate(values):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell, text if row else bold)
                elif isinstance(cell, bool):
                    sheet.write_boolean(row, column, cell)
                elif cell is not None:
                    sheet.write_number(row, column, _Exact(cell) if isinstance(cell, float) else cell)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return buffer.getvalue()
