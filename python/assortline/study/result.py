"""What a study returns."""

from dataclasses import dataclass, replace
from functools import cached_property

from assortline.display.table import Displayed, Table
from assortline.model.record import Floats, Record
from assortline.study.claims import check_claims
from assortline.study.columns import Columns
from assortline.study.grid import Grid
from assortline.study.headlines import headline_table, headlines, what_if_table
from assortline.study.row import Row
from assortline.study.verdicts import Claim


@dataclass(frozen=True, eq=False, repr=False)
class Study(Displayed, Record):
    """Every instance of a grid, solved by H1, H2 and the direct search.

    Attributes:
        grid: The values that were tried.
        rows: One for each of ``grid.instances()``, such as ``rows[0].direct.plan`` or ``rows[0].proven``.
        seed: The seed of every search.
        effort: The effort of every search.
    """

    grid: Grid
    rows: tuple[Row, ...]
    seed: int
    effort: float

    @property
    def columns(self) -> dict[str, Floats]:
        """The numeric columns of ``instances.csv``, ready for a pandas or Polars ``DataFrame``."""
        return {name: self._columns[name].flatten() for name in self._columns.names}

    @property
    def summary(self) -> dict[str, float]:
        """The mean gaps, and how often each method wins."""
        return headlines(self._columns)

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        """The paper's qualitative claims on which this grid has a bearing, each with its verdict."""
        return check_claims(self._columns)

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.grid, self.rows)

    def _table(self) -> Table:
        table = headline_table(self._columns)
        if self.grid == Grid():
            return table
        # A grid of one's own asks "what if", so the answer comes first.
        effects = what_if_table(self._columns)
        facts = dict(zip(*table.columns.values(), strict=True))
        return replace(table, title=f"{table.title}. {effects.title}", columns=effects.columns, facts=facts)
