"""An estimate as tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.numerics.inference import Z_95
from crisislab.core.results.charts import Chart, bars
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import COUNT, NUMBER, PERCENT, PERCENT_AS_BP, Unit

from .analysis import Analysis
from .curve_targets import quote_counts
from .implied import implied_table
from .plan import Plan
from .trials import Best

TABLES = ("estimates", "fit", "summary", "implied", "identification", "sensitivity")
NO_COVARIANCE = "The targets have no covariance, so there are no standard errors and no J test."
TWO_TESTS = (
    "Rely on the first p-value, which ranks J among its values in simulated samples. On a short "
    "panel the χ² tests reject a true model too often, and the usual one nearly always."
)
TWO_ERRORS = (
    "The 95% interval and ± model come from samples like the data, simulated from the fitted "
    "model. The usual ± comes from the data alone, and is too small on a short panel."
)
NEAR = "Near-best fits have an objective of at most {limit:.4g}, against {best:.4g}. "
NEAR_CHECKED = "The model was run at each, so the true ranges are at least this wide."
NEAR_UNCHECKED = "Their ranges are extrapolated from slopes, and were not checked by runs."
WEIGHT_NOTES = {
    "optimal": "The weights are the inverse of the targets' covariance.",
    "model": (
        "The weights are the inverse of the covariance across samples simulated at the starting "
        "values."
    ),
    "diagonal": "Each error is divided by its target's standard error.",
    "relative": "Each error is divided by its target.",
    "equal": "The errors have equal weights, in their stored units.",
}
LEADING_SHARE = 15.0
"""Beyond the leading target, the notes name those with at least this share, in percent."""

_ESTIMATE_COLUMNS = (
    Column("estimate", "Estimate"),
    Column("se", "±", help="Standard error, including simulation noise.", role="se", of="estimate"),
    Column(
        "se_model", "± model", help="Standard error from simulated samples the size of the panel."
    ),
    Column("ci_low", "95% from", help="The ends of the 95% confidence interval."),
    Column("ci_high", "95% to", help="The ends of the 95% confidence interval."),
    Column("near_low", "Near-best from", help="The range over fits that are nearly as good."),
    Column("near_high", "Near-best to", help="The range over fits that are nearly as good."),
    Column("start", "Start"),
    Column("lower", "Lower", help="The lower bound of the search."),
    Column("upper", "Upper", help="The upper bound of the search."),
)
_FIT_COLUMNS = (
    Column("model", "Model"),
    Column("target", "Target"),
    Column("se", "±", help="The target's standard error.", role="se", of="target"),
    Column("error", "Error", Unit("%", 1), "Model less target, in percent of the target."),
    Column("t", "t", Unit("", 1), "Model less target, divided by that difference's s.e."),
    Column("other_seeds", "Other seeds", help="The model's mean over seeds not used in the fit."),
)
_RATE_ERROR = Row("rms_rate", "RMS error", PERCENT_AS_BP, "Of the CDS rates that are targets.")
_SUMMARY_ROWS: tuple[Row, ...] = (
    Row("rms_error", "RMS relative error", PERCENT, "Root mean square of the errors in percent."),
    Row("rms_other_seeds", "  on other seeds", PERCENT, "The same, on seeds not used in the fit."),
    Row("objective", "Objective", Unit("", 4), "The weighted sum of squared errors."),
    Row("p_value_calibrated", "p-value of J", NUMBER, "Its rank among J in simulated samples."),
    Row("j_model", "J, simulated samples", Unit("", 2), "With the covariance across the samples."),
    Row("p_value_model", "  its χ² p-value", NUMBER, "Uses the same samples as ± model."),
    Row("j", "J, usual", Unit("", 2), "χ² under the model; it allows for simulation noise."),
    Row("p_value", "  its χ² p-value", NUMBER, "The chance of a larger J if the model is true."),
    Row("degrees", "Degrees of freedom", COUNT, "Targets less free parameters."),
    Row("runs", "Runs of the model", COUNT, "The points tried, and the runs on other seeds."),
    Row("refused", "  with no solution", COUNT, "Runs at which the model had no solution."),
)


@dataclass(frozen=True, eq=False)
class EstimationReport:
    """The best point so far; with its analysis once the search has ended."""

    plan: Plan
    best: Best
    target_rows: tuple[Row, ...]
    runs: int
    refused: int
    analysis: Analysis | None = None
    warnings: tuple[str, ...] = ()

    def tables(self) -> dict[str, Table]:
        tables = [self._estimates(), self._fit(), self._summary()]
        if self.analysis:
            tables += filter(None, [implied_table(self.plan, self.analysis.near.points)])
            tables += [self._identification(self.analysis), self._sensitivity(self.analysis)]
        return {table.name: table for table in tables}

    def _parameter_rows(self) -> list[Row]:
        rows = []
        for key, size in zip(self.plan.keys, self.plan.box.sizes(self.best.point), strict=True):
            field = self.plan.scenario.find(key)
            label = f"{field.label} {field.parameter.symbol}".strip()
            unit = Unit("", max(0, 3 - math.floor(math.log10(size))))
            rows.append(Row(key, label, unit, field.parameter.help))
        return rows

    def _estimates(self) -> Table:
        plan, analysis = self.plan, self.analysis
        inferred = self._inference(analysis) if analysis else (None,) * 6
        figures = (self.best.point, *inferred, plan.start, plan.box.lower, plan.box.upper)
        table = Table(
            "Estimates",
            tuple(self._parameter_rows()),
            _ESTIMATE_COLUMNS,
            _stacked(figures),
            help="The free parameters at the best fit.",
            notes=tuple(self._estimate_notes()),
            warnings=self.warnings,
            name="estimates",
        )
        return _samples_first(table) if analysis and analysis.model_errors is not None else table

    def _inference(self, analysis: Analysis) -> tuple[Array | None, ...]:
        """Both standard errors, and the ends of the interval and of the near-best range."""
        margins = None if analysis.standard_errors is None else Z_95 * analysis.standard_errors
        if analysis.model_errors is not None:
            margins = Z_95 * analysis.model_errors
        margins = analysis.calibrated.margins if analysis.calibrated else margins
        ends = [None if margins is None else self.best.point + side * margins for side in (-1, 1)]
        near = analysis.near
        return (analysis.standard_errors, analysis.model_errors, *ends, near.low, near.high)

    def _estimate_notes(self) -> Iterator[str]:
        if self.plan.targets.covariance is None:
            yield NO_COVARIANCE
        if self.analysis:
            if self.analysis.model_errors is not None:
                yield TWO_ERRORS
            near = self.analysis.near
            yield NEAR.format(limit=near.limit, best=self.best.objective) + (
                NEAR_CHECKED if near.checked else NEAR_UNCHECKED
            )

    def _relative(self, cells: Array) -> Array:
        """Errors in percent of their targets; NaN for a target of zero."""
        targets = self.plan.targets.values
        return np.where(targets == 0, np.nan, 100 * (cells - targets) / self.plan.sizes)

    def _fit(self) -> Table:
        targets, cells, analysis = self.plan.targets, self.best.cells, self.analysis
        errors = targets.standard_errors
        t = others = None
        if analysis and analysis.covariance is not None:
            t = (cells - targets.values) / np.sqrt(np.diag(analysis.covariance))
        if analysis and len(analysis.other_seeds):
            others = analysis.other_seeds.mean(axis=0)
        relative = self._relative(cells)
        labels = tuple(row.label for row in self.target_rows)
        chart = Chart("Errors", "", "% of target", (bars("Error", relative),), "bar", labels)
        return Table(
            "Fit",
            self.target_rows,
            _FIT_COLUMNS,
            _stacked((cells, targets.values, errors, relative, t, others)),
            (chart,) if not self.plan.is_exact else (),
            help="The model against its targets.",
            notes=(*targets.notes, *self._fit_notes()),
            name="fit",
        )

    def _fit_notes(self) -> Iterator[str]:
        if not self.plan.is_exact:
            yield WEIGHT_NOTES[self.plan.weights]
        typed = not self.plan.section.sources
        for unit in dict.fromkeys(row.unit for row in self.target_rows if typed):
            if unit and unit.scale != 1:
                yield f"Targets that are shown in {unit.shown} are written in {unit.symbol}."

    def _summary(self) -> Table:
        j, model_j = (self.analysis.j, self.analysis.model_j) if self.analysis else (None, None)
        others = self._relative(self.analysis.other_seeds) if self.analysis else np.empty(0)
        calibrated = self.analysis.calibrated if self.analysis else None
        values = (
            _rms(self._relative(self.best.cells)),
            _rms(others),
            self.best.objective,
            calibrated.p_value if calibrated else np.nan,
            model_j.statistic if model_j and model_j.degrees else np.nan,
            model_j.p_value if model_j else np.nan,
            j.statistic if j and j.degrees else np.nan,
            j.p_value if j else np.nan,
            j.degrees if j else max(len(self.target_rows) - len(self.plan.keys), 0),
            self.runs,
            self.refused,
        )
        columns, about = (Column("value", "Value"),), "Overall measures of fit."
        rows, figures = _SUMMARY_ROWS, np.array(values)
        if self.plan.section.curves:
            squares = (self.best.cells - self.plan.targets.values) ** 2
            size = np.sqrt(np.average(squares, weights=quote_counts(self.plan.targets)))
            rows, figures = (_RATE_ERROR, *rows), np.append(size, figures)
        return Table(
            "Summary",
            rows,
            columns,
            figures,
            help=about,
            notes=(TWO_TESTS,) if model_j and model_j.degrees else (),
            name="summary",
        )

    def _parameter_columns(self, unit: Unit) -> tuple[Column, ...]:
        fields = [self.plan.scenario.find(key) for key in self.plan.keys]
        return tuple(
            Column(
                f.key,
                f"{f.parameter.symbol} {f.entry}".strip() if f.parameter.symbol else f.label,
                unit,
            )
            for f in fields
        )

    def _identification(self, analysis: Analysis) -> Table:
        """The signed share of target j in parameter i: 100 e_ij |e_ij| / Σ_k e_ik².

        e_ij = −Λ_ij s_j is the change in the estimate when the target rises by s_j: its standard
        error or, with no covariance, its absolute value. Λ is the sensitivity matrix.
        """
        errors = self.plan.targets.standard_errors
        steps = self.plan.sizes if errors is None else errors
        effects = -analysis.identification.sensitivity * steps
        shares = 100 * effects * np.abs(effects) / np.sum(effects**2, axis=1, keepdims=True)
        rows = tuple(Row(row.key, row.label) for row in self.target_rows)
        step = "by equal percentages" if errors is None else "by their standard errors"
        notes = [
            f"{parameter.label}: {_leading(rows, each)}."
            for parameter, each in zip(self._parameter_rows(), shares, strict=True)
            if len(rows) > 1 and not np.isnan(each).any()
        ]
        return Table(
            "Which targets identify which parameter",
            rows,
            self._parameter_columns(Unit("%", 0)),
            shares.T,
            help=f"Each target's share of an estimate's squared response, as targets move {step}. "
            "It is negative where a higher target lowers the estimate.",
            notes=tuple(notes),
            name="identification",
        )

    def _sensitivity(self, analysis: Analysis) -> Table:
        """−Λ = (G'WG)⁻¹G'W, since a higher target lowers the moment error one for one."""
        return Table(
            "Sensitivity",
            tuple(Row(row.key, row.label) for row in self.target_rows),
            self._parameter_columns(Unit("", 4)),
            -analysis.identification.sensitivity.T,
            help="The change in each estimate when a target rises by 1 in its stored unit "
            "(Andrews, Gentzkow and Shapiro, 2017).",
            name="sensitivity",
        )


def without_blanks(table: Table) -> Table:
    """A table of the report as people see it, with no row or column that is wholly blank."""
    if table.name not in ("estimates", "fit", "summary"):
        return table
    filled = ~np.isnan(table.values)
    return table.only(np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0)))


def _samples_first(table: Table) -> Table:
    """The estimates with the inference from simulated samples ahead of the usual errors."""
    order = [0, 2, 3, 4, 1, *range(5, len(table.columns))]
    columns = [replace(c, label="± usual") if c.key == "se" else c for c in table.columns]
    return replace(table, columns=tuple(columns[i] for i in order), values=table.values[:, order])


def _stacked(columns: Sequence[Array | None]) -> Array:
    """The columns side by side, with blanks for any that is `None`. The first must be given."""
    blank = np.full(np.shape(columns[0]), np.nan)  # type: ignore[arg-type]
    return np.column_stack([blank if column is None else column for column in columns])


def _rms(errors: Array) -> float:
    known = errors[~np.isnan(errors)]
    return float(np.sqrt(np.mean(known**2))) if known.size else math.nan


def _leading(rows: Sequence[Row], shares: Array) -> str:
    order = np.argsort(-np.abs(shares))
    named = [order[0], *(index for index in order[1:] if abs(shares[index]) >= LEADING_SHARE)]
    return "; ".join(f"{rows[index].label} ({shares[index]:+.0f}%)" for index in named)
