"""Writing small tables in the ways that people save them, and catching what the reader says."""

import csv
import io
import warnings

import openpyxl

import assortline as al


def text_of(rows, delimiter=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(rows)
    return buffer.getvalue()


def saved(folder, content, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def workbook(folder, name="table.xlsx", merged=(), hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(folder / name)
    return folder / name


def lines(*rows):
    """An open CSV file."""
    return io.StringIO("".join(row + "\n" for row in rows))


def heard(read, *args, **options):
    """A reader's result and its warnings, which must point at the caller."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = read(*args, **options)
    assert all(each.category is al.DataWarning and each.filename == __file__ for each in caught)
    return result, "\n".join(str(each.message) for each in caught)
