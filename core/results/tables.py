"""Tables: the labelled numbers that every output of every model comes as."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from crisislab.core.errors import InputError, NoSolutionError, Problem, suggest
from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.sampling import Simulated, stack_errors
from crisislab.core.spec.units import NUMBER, Unit

from .charts import Chart, find_chart

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Section(NamedTuple):
    """A heading over some rows, for a display that has room for one."""

    title: str
    is_curve: bool = False


@dataclass(frozen=True)
class Row:
    """A row. Its key is for programs; its label is for people and has no unit.

    In a model's own tables the key has no dot, so that `TABLE.ROW.COLUMN` can name a cell.
    """

    key: str
    label: str
    unit: Unit | None = None
    help: str = ""
    """The row's definition. If it is empty, the table's `help` is used."""
    section: Section | None = None
    minor: bool = False
    """Whether a small screen may leave it out."""
    source: str = ""
    """If the row repeats a cell of another table, that cell's name."""

    @property
    def heading(self) -> str:
        """The label with the unit that people see."""
        return _with_unit(self.label, self.unit)


@dataclass(frozen=True)
class Column:
    """A column. Where it has a unit, that overrides the rows'."""

    key: str
    label: str
    unit: Unit | None = None
    help: str = ""
    role: Literal["result", "se", "paper", "data", "change"] = "result"
    """`paper` and `data` columns are filled from the published figures, never by a model."""
    of: str = ""
    """For any role but `result`, the key of the result column that this one goes with."""
    against: str = ""
    """The key of a column that readers compare this one with, as a counterfactual's baseline."""
    shows_change: bool = False
    """Whether people see its change from that column beside it even if nothing is simulated."""
    is_difference: bool = False
    """Whether its figures measure a change, so that those within sampling error are marked."""

    @property
    def heading(self) -> str:
        """The label with the unit that people see."""
        return _with_unit(self.label, self.unit)


def _with_unit(label: str, unit: Unit | None) -> str:
    return f"{label}, {unit.shown}" if unit and unit.shown and not unit.in_title else label


MODEL = Column("model", "Model")
SE = Column("se", "±", help="Monte Carlo standard error.", role="se", of="model")
PAPER = Column("paper", "Paper", help="The published figure.", role="paper", of="model")
DATA = Column("data", "Data", help="The paper's figure for the data.", role="data", of="model")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Labelled numbers, with the charts that go beside them. NaN is a blank cell."""

    title: str
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]
    values: Array = field(default_factory=lambda: np.empty(0))
    """Shape (rows, columns). Columns left off at the right are blank."""
    charts: tuple[Chart, ...] = ()
    help: str = ""
    """What the table holds, and the definition of any row that has none."""
    row_title: str = ""
    """The heading over the row labels, such as "Maturity"."""
    notes: tuple[str, ...] = ()
    """What a reader must know to use the figures."""
    warnings: tuple[str, ...] = ()
    """Problems in this run, such as a cell left blank because it has no solution."""
    published: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """The paper's figures by (row, column), while the parameters are the paper's."""
    errors: Array | None = None
    """Sampling errors, shaped like `values`, for a table too wide to give them columns."""
    name: str = ""
    """The output's name, which the job fills in."""
    deviations: Mapping[tuple[str, str], Array] = field(default_factory=dict)
    """For a simulated cell, each batch's deviation, scaled so that their squares sum to its
    variance. Two cells from the same batches have a difference whose error is that of these."""
    estimated: bool = False
    """Whether its errors are those of estimates from data. They make no change into noise."""
    sources: Mapping[str, Table] = field(default_factory=dict)
    """The tables that its rows repeat cells of."""
    digits: int | None = None
    """The decimals that the user has asked for, to which files of numbers are rounded too."""

    def __post_init__(self) -> None:
        values = np.full((len(self.rows), len(self.columns)), np.nan)
        if self.rows and np.size(self.values):
            given = np.asarray(self.values, dtype=float).reshape(len(self.rows), -1)
            values[:, : given.shape[1]] = given
        if np.isinf(values).any():
            message = f"Some figures of the table {self.title!r} are infinite at these parameters."
            raise NoSolutionError("infinite-result", message)
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    @property
    def frame(self) -> pd.DataFrame:
        """The numbers as a pandas frame, indexed by the row and column keys."""
        import pandas as pd

        return pd.DataFrame(
            self.values.copy(),
            index=[row.key for row in self.rows],
            columns=[column.key for column in self.columns],
        )

    @property
    def labelled(self) -> pd.DataFrame:
        """The numbers as people see them: under labels, in the units that those name, unrounded."""
        import pandas as pd

        from .display import for_people

        table = for_people(self)
        scales = [[table.unit(row, column).scale for column in table.columns] for row in table.rows]
        names = {column.key: column.label for column in table.columns}
        headings = [
            f"{c.heading} ({names[c.of]})"
            if c.role in ("se", "change") and c.of in names
            else c.heading
            for c in table.columns
        ]
        return pd.DataFrame(
            table.values * np.reshape(scales, table.values.shape),
            index=pd.Index(distinct_names(table.full_headings()), name=table.row_title or None),
            columns=distinct_names(headings),
        )

    def full_headings(self) -> Iterator[str]:
        """Each row's heading, with an indented one after the label that it stands under."""
        above = ""
        for row in self.rows:
            indented = row.label.startswith(" ") and above
            above = above if indented else row.label
            yield f"{above}, {row.heading.strip()}" if indented else row.heading

    def select(
        self,
        rows: str | Iterable[str] | None = None,
        columns: str | Iterable[str] | None = None,
        digits: int | None = None,
    ) -> Table:
        """The table with these rows and columns, by key or label and in this order, and with this
        many decimals in the units that people see."""
        from .selection import select

        return select({self.name: self}, rows, columns, digits)[self.name]

    def plot(
        self,
        chart: int | str | None = None,
        *,
        title: bool = True,
        size: tuple[float, float] | None = None,
        greyscale: bool = False,
    ) -> Figure:
        """A matplotlib figure of its charts, or of one: by number from 1, or by words of its title.

        `size` is the width and height of the whole figure, in inches.
        """
        from .plotting import Look, figure, styled

        charts = self.charts if chart is None else (find_chart(self.charts, str(chart)),)
        with styled():
            return figure(charts, Look(title, size, greyscale))

    def __repr__(self) -> str:
        from .reprs import table_text

        return table_text(self)

    def _repr_html_(self) -> str:
        from .reprs import table_html

        return table_html(self)

    def cell(self, row: str, column: str) -> float:
        """The number under these keys, in its stored unit."""
        return float(self.values[self.position(row, column)])

    def position(self, row: str, column: str) -> tuple[int, int]:
        """The indices of the cell under these keys."""
        return self._index(row, self.rows, "row"), self._index(column, self.columns, "column")

    def unit(self, row: Row, column: Column) -> Unit:
        return column.unit or row.unit or NUMBER

    def results(self) -> Iterator[tuple[Row, Column, float]]:
        """Every cell that the model computed, leaving out errors and published figures."""
        for row, numbers in zip(self.rows, self.values, strict=True):
            for column, number in zip(self.columns, numbers, strict=True):
                if column.role == "result":
                    yield row, column, float(number)

    def companion(self, column: str, role: str) -> Column | None:
        """The column that holds the standard error, paper or data figure of `column`."""
        return next((c for c in self.columns if c.of == column and c.role == role), None)

    def sampling_error(self, row: str, column: str) -> float:
        """The standard error of a cell; NaN if it has none."""
        if beside := self.companion(column, "se"):
            return self.cell(row, beside.key)
        return np.nan if self.errors is None else float(self.errors[self.position(row, column)])

    @property
    def is_simulated(self) -> bool:
        """Whether any of its figures has an error from simulation."""
        beside = [column.role == "se" for column in self.columns]
        hidden = self.errors is not None and (self.errors > 0).any()
        return not self.estimated and bool(hidden or (self.values[:, beside] > 0).any())

    def figure(self, row: str, column: str) -> Simulated:
        """A cell with its sampling error, from which the error of a difference follows."""
        deviations = self.deviations.get((row, column))
        return Simulated(self.cell(row, column), self.sampling_error(row, column), deviations)

    def with_figures(self, figures: Sequence[Sequence[Simulated]]) -> Table:
        """The table with these figures, by row and then by result column, and their errors."""
        results = [column.key for column in self.columns if column.role == "result"]
        numbers = [[(each.value, each.error) for each in line] for line in figures]
        values, errors = np.reshape(numbers, (len(self.rows), len(results), 2)).transpose(2, 0, 1)
        deviations = {
            (row.key, key): each.deviations
            for row, line in zip(self.rows, figures, strict=True)
            for key, each in zip(results, line, strict=True)
            if each.deviations is not None and each.error > 0
        }
        table = self._filled(values, errors, deviations)
        return table if (errors > 0).any() else replace(table, errors=None)

    def with_sampling(self, stack: Array) -> Table:
        """The table with figures and errors from a stack (see `numerics.sampling`).

        The stack's last axis runs over the result columns. Errors go to their own columns, if any.
        """
        results = [column.key for column in self.columns if column.role == "result"]
        stack = stack.reshape(len(stack), len(self.rows), len(results))
        errors = stack_errors(stack)
        deviations = {
            (self.rows[row].key, results[column]): stack[1:, row, column]
            for row, column in np.argwhere(errors > 0)
        }
        return self._filled(stack[0], errors, deviations)

    def _filled(
        self, figures: Array, sizes: Array, deviations: Mapping[tuple[str, str], Array]
    ) -> Table:
        """The table with figures and the sizes of their errors, both (rows, result columns)."""
        results = [i for i, column in enumerate(self.columns) if column.role == "result"]
        values, errors = self.values.copy(), np.full_like(self.values, np.nan)
        values[:, results], errors[:, results] = figures, sizes
        keys = [column.key for column in self.columns]
        beside = [i for i, column in enumerate(self.columns) if column.role == "se"]
        for index in beside:
            values[:, index] = errors[:, keys.index(self.columns[index].of)]
        return replace(
            self, values=values, errors=None if beside else errors, deviations=deviations
        )

    def only(self, rows: Iterable[int], columns: Iterable[int]) -> Table:
        """The part of the table at these indices."""
        rows, columns = list(rows), list(columns)
        return replace(
            self,
            rows=tuple(self.rows[index] for index in rows),
            columns=tuple(self.columns[index] for index in columns),
            values=self.values[rows][:, columns],
            errors=None if self.errors is None else self.errors[rows][:, columns],
        )

    def _index(self, key: str, items: tuple[Row, ...] | tuple[Column, ...], what: str) -> int:
        keys = [item.key for item in items]
        if key not in keys:
            message = f"The table {self.name or self.title} has no {what} {key!r}."
            raise InputError(Problem(message, fix=suggest(key, keys)))
        return keys.index(key)


def distinct_names(names: Iterable[str]) -> list[str]:
    """The names, with a number after any that repeats."""
    distinct: dict[str, None] = {}
    for name in names:
        candidates = (f"{name} ({n})" if n > 1 else name for n in range(1, len(distinct) + 2))
        distinct[next(each for each in candidates if each not in distinct)] = None
    return list(distinct)
