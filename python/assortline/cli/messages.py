"""Errors and warnings as plain lines, with flags where the library names Python's arguments."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from assortline.display.table import printable
from assortline.errors import InputError

FAILED, MISUSED, INCOMPLETE, INTERRUPTED = 1, 2, 3, 130

_ARGUMENTS = (
    "abs_error|arrivals|arrivals_cv|budget|by|column|columns|cost|day_first|decimal|effort|encoding|fixed_cost|"
    "forecast_cv|gamma|locations|max_products|max_units|next_size_share|pack_size|periods|price|quantities|"
    "salvage|seed|sheet|size_order|sum_to|time_limit|tolerance|workers"
)
# An argument is recognised only as a message's subject or as "name=": elsewhere the same word may be a
# column, a key or part of a file's name.
_SUBJECT = re.compile(rf"^({_ARGUMENTS})(?:\[(\d+)\]| and ({_ARGUMENTS}))?(?= (?:must|is|are|clash) )")
_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_KEYWORD = re.compile(rf"{_QUOTED}|(?<![^\s(])({_ARGUMENTS})=(?![^\s,;:)])")
_LIMIT = re.compile(r"(?<=[:;] )(max_products|max_units|budget)(?= is \d)")
_NOT_A_NUMBER = re.compile(r"Invalid value for '(--[\w-]+)': .* valid (number|integer)")
_PER_FILE = ("sheet", "columns")


def flag(name: str) -> str:
    """The flag for a Python argument."""
    return "--" + name.replace("_", "-")


def with_flags(message: object, file: str = "") -> str:
    """The text of an error or a warning. ``file`` is "catalog" or "order" if it is about that file."""

    def keyword(match: re.Match[str]) -> str:
        if (name := match[1]) is None:
            return match[0]
        if name == "day_first":
            return "--day-first or --month-first"
        own = flag(f"{file}_{name}" if file and name in _PER_FILE else name)
        return f"{own} ROLE=HEADER" if name == "columns" else own

    def subject(match: re.Match[str]) -> str:
        entry = f"entry {int(match[2]) + 1} of " if match[2] else ""
        return entry + " and ".join(flag(name) for name in (match[1], match[3]) if name)

    text = re.sub(r"(?<=by=), in read_\w+$", "", str(message))
    text = _LIMIT.sub(lambda match: flag(match[1]), text)
    return _KEYWORD.sub(keyword, _SUBJECT.sub(subject, text))


def plain_numbers(message: str) -> str:
    """Typer's refusal of a number such as 20,000 or 30%, with how to write it."""
    if (found := _NOT_A_NUMBER.match(message)) is None:
        return message
    if found[2] == "integer":
        return f"{found[1]} must be a whole number, written plainly, such as 2000"
    return f"{found[1]} must be a number, written plainly, such as 2000 or 0.3, with no comma, currency or %"


@contextmanager
def about_file(file: str) -> Iterator[None]:
    """Within, advice to pass a sheet or columns names that file's own flags."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(with_flags(message, file))
        try:
            yield
        except InputError as error:
            raise InputError(with_flags(error, file)) from error


def warn(text: str) -> None:
    """One line on standard error."""
    print(f"warning: {printable(text)}", file=sys.stderr)


def fail(text: str) -> None:
    """One line on standard error."""
    print(f"error: {printable(text)}", file=sys.stderr)
