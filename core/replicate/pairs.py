"""A published figure with ours, and whether the two agree."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from crisislab.core.engine.published import Figures
from crisislab.core.results.cells import cell_label
from crisislab.core.results.tables import Table
from crisislab.core.spec.units import NUMBER, Unit

Verdict: TypeAlias = Literal["match", "close", "differ", "inferred"]

STANDARD_ERRORS = 2
"""Of our simulation, that a matching figure may be off by."""
CLOSE = 0.05
"""The relative gap up to which a figure that does not match is still called close."""


@dataclass(frozen=True)
class Pair:
    """Numbers are in the cell's stored unit; NaN where we have none."""

    block: Figures
    row: str
    label: str
    unit: Unit = NUMBER
    ours: float = math.nan
    error: float = math.nan
    rounding: float = 0.0
    """Half the last digit that the paper prints."""

    @property
    def paper(self) -> float:
        return self.block.values[self.row]

    @property
    def difference(self) -> float:
        return self.ours - self.paper

    @property
    def relative(self) -> float:
        return self.difference / abs(self.paper) if self.paper else math.nan

    @property
    def verdict(self) -> Verdict:
        if self.row in self.block.inferred:
            return "inferred"
        noise = 0.0 if math.isnan(self.error) else STANDARD_ERRORS * self.error
        if abs(self.difference) <= self.rounding + noise:
            return "match"
        return "close" if abs(self.relative) <= CLOSE else "differ"


@dataclass(frozen=True)
class Place:
    """The figures of one table, figure or section of a model's paper."""

    model: str
    title: str
    pairs: tuple[Pair, ...]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return re.sub(r"\W+", "-", f"{self.model} {self.title}".lower()).strip("-")


def pairs_of(block: Figures, table: Table | None) -> Iterator[Pair]:
    """Each figure of the block with ours from `table`, which is None if there is no solution."""
    rows = {row.key: row for row in table.rows} if table else {}
    column = next((c for c in table.columns if c.key == block.column), None) if table else None
    for key in block.values:
        if table is None or column is None or key not in rows:
            yield Pair(block, key, f"{key}, {block.column}")
            continue
        unit = table.unit(rows[key], column)
        # A trailing zero is lost in TOML, so the finest figure of this unit tells the rounding.
        alike = [v for k, v in block.values.items() if k in rows and rows[k].unit == rows[key].unit]
        decimals = max(math.log10(unit.scale), *map(_decimals, alike))
        yield Pair(
            block,
            key,
            cell_label(table, rows[key], column),
            unit,
            table.cell(key, column.key),
            table.sampling_error(key, column.key),
            0.5 * 10.0**-decimals,
        )


def _decimals(figure: float) -> int:
    return max(0, -int(Decimal(repr(figure)).as_tuple().exponent))
