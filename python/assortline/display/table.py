"""A result laid out once, and shown as plain text in a terminal or as HTML in a notebook."""

import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

_NOTE_WIDTH = 88
# Control characters could move a terminal's cursor, and surrogates cannot be written at all.
_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}


@dataclass(frozen=True)
class Table:
    """Cells are plain text, and stay text in HTML. Every part but the title may be left out.

    Attributes:
        title: One line above everything.
        columns: The cells under each heading. The first column holds names; the others align right.
        total: A last row, with a cell for each column.
        facts: Labelled values, under the rows.
        notes: Sentences, at the end. Blank ones are dropped.
    """

    title: str
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    total: Sequence[str] = ()
    facts: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()

    @property
    def rows(self) -> list[Sequence[str]]:
        """The cells, row by row, without the headings and the total."""
        return list(zip(*self.columns.values(), strict=True))

    def text(self) -> str:
        """Aligned columns, in ASCII but for the cells themselves."""
        label_width = max(map(_width, self.facts), default=0)
        parts = [
            [printable(self.title)],
            self._grid() if self.rows else [],
            [f"{_pad(label, label_width)}  {printable(value)}" for label, value in self.facts.items()],
            [line for note in self.notes for line in textwrap.wrap(printable(note), _NOTE_WIDTH)],
        ]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)

    def html(self) -> str:
        """A fragment that takes its colours and fonts from the notebook."""
        parts = [f"<p><strong>{_escaped(self.title)}</strong></p>"]
        if self.rows:
            body = "".join(_html_row(row, "td") for row in self.rows)
            foot = f"<tfoot>{_html_row(self.total, 'th')}</tfoot>" if self.total else ""
            head = _html_row(self.columns, "th")
            parts.append(f"<table><thead>{head}</thead><tbody>{body}</tbody>{foot}</table>")
        if self.facts:
            body = "".join(_html_row(fact, "td", "left") for fact in self.facts.items())
            parts.append(f"<table><tbody>{body}</tbody></table>")
        parts += [f"<p>{_escaped(note)}</p>" for note in self.notes if note]
        # These classes stop Jupyter from typesetting what lies between two dollar signs.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def _grid(self) -> list[str]:
        head, foot = list(self.columns), [self.total] if self.total else []
        widths = [max(map(_width, column)) for column in zip(head, *self.rows, *foot, strict=True)]
        rule = ["-" * width for width in widths]
        return [
            "  ".join(_pad(cell, widths[at], right=at > 0) for at, cell in enumerate(row)).rstrip()
            for row in [head, rule, *self.rows, *([rule, *foot] if foot else [])]
        ]


class Displayed(ABC):
    """A result that prints, and shows in Jupyter, as its table. List it before ``Record`` among the bases."""

    @abstractmethod
    def _table(self) -> Table: ...

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


def printable(text: str) -> str:
    """The text on one line, with a space for each character that cannot be shown."""
    return "".join(" " if unicodedata.category(each) in _UNPRINTABLE else each for each in text)


def _width(text: str) -> int:
    visible = (each for each in printable(text) if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in visible)


def _pad(text: str, width: int, *, right: bool = False) -> str:
    space = " " * (width - _width(text))
    return space + printable(text) if right else printable(text) + space


def _escaped(text: str) -> str:
    return escape(printable(text))


def _html_row(cells: Iterable[str], tag: str, align: str = "right") -> str:
    shown = (
        f'<{tag} style="text-align:{align if at else "left"}">{_escaped(cell)}</{tag}>'
        for at, cell in enumerate(cells)
    )
    return f"<tr>{''.join(shown)}</tr>"
