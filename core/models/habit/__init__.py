"""Habit, rare disasters and credit spreads (Christoffersen, Du and Elkamhi, 2013)."""

from crisislab.core.models.common.layout import OVERVIEW_OUTPUT
from crisislab.core.spec.data_fits import DATED, NAMED, SAYS_CONSUMPTION, DataFile
from crisislab.core.spec.model import Model, Output

from .layout import LAYOUT
from .parameters import PARAMETERS, check

MODEL = Model(
    name="habit",
    title="Habit and disasters",
    source="Christoffersen, Du and Elkamhi (2013)",
    package=__name__,
    scenario="habit",
    parameters=PARAMETERS,
    check=check,
    layout=LAYOUT,
    data_files=(
        DataFile(
            kind="consumption",
            label="Consumption",
            key="data.consumption",
            hints="data.consumption_hints",
            read="history:reading",
            signs=(SAYS_CONSUMPTION,),
        ),
        DataFile(
            kind="spreads",
            label="Market spreads",
            key="data.spreads",
            hints="data.spread_hints",
            read="outputs.history:spread_reading",
            signs=(DATED, "spread|baa|bbb|yield|gap", f"!{NAMED}|cds"),
        ),
    ),
    outputs=(
        Output(
            name="summary",
            label="Summary",
            help="Spreads, equity and the state over the stationary distribution.",
            compute="outputs.summary:summary",
            headline=True,
        ),
        Output(
            name="counterfactuals",
            label="Counterfactuals",
            help="The summary in each counterfactual (Table 2.A, Figures 2 and 4).",
            compute="outputs.summary:counterfactuals",
            headline=True,
        ),
        Output(
            name="term_structure",
            label="Maturity",
            help="Mean spreads and default-free yields, by maturity (Figure 4).",
            compute="outputs.by_maturity:term_structure",
        ),
        Output(
            name="spreads",
            label="Spreads",
            help="Spreads by surplus ratio, with the loss rate at its mean (Figure 2).",
            compute="outputs.by_surplus:spreads",
        ),
        Output(
            name="premia",
            label="Premia",
            help="Default risk premia by surplus ratio, at the mean loss rate (Figure 3).",
            compute="outputs.by_surplus:premia",
        ),
        Output(
            name="equity",
            label="Equity",
            help="The claim to consumption and the short rate, by surplus ratio.",
            compute="outputs.by_surplus:equity",
        ),
        Output(
            name="skews",
            label="IV skew",
            help="Implied volatility of one-month index puts, by surplus ratio (Figure 9).",
            compute="outputs.options:skews",
        ),
        Output(
            name="disasters",
            label="Disasters",
            help="The mean spread and skew, by the size of a disaster (Figure 8).",
            compute="outputs.options:disasters",
        ),
        Output(
            name="idiosyncratic",
            label="Idiosyncratic",
            help="The spread as more of a rating's defaults occur outside disasters (Figure 6).",
            compute="outputs.experiments:idiosyncratic",
        ),
        Output(
            name="sensitivity",
            label="Sensitivity",
            help="The spread gap as α, αL and J each move by up to 30% (Figure 7).",
            compute="outputs.experiments:sensitivity",
        ),
        Output(
            name="state",
            label="State",
            help="Prices at the mean state, and at the state set by view.surplus and view.loss.",
            compute="outputs.state:state",
        ),
        Output(
            name="calibration",
            label="Calibration",
            help="What the parameters imply for disasters and default (Table 1).",
            compute="outputs.calibration:calibration",
        ),
        Output(
            name="path",
            label="Path",
            help="One simulated history of the economy, at each year's end (Figure 1).",
            compute="outputs.path:path",
        ),
        Output(
            name="history",
            label="History",
            help="The spread gap implied by your consumption data, by counterfactual (Table 2.B).",
            compute="outputs.history:history",
            needs="data.consumption",
        ),
        Output(
            name="history_path",
            label="History path",
            help="The state and the spread gap in each period of your series (Figure 5).",
            compute="outputs.history:history_path",
            needs="data.consumption",
        ),
        Output(
            name="comparable",
            label="Comparable",
            help="The quantities shared with other models, as stationary means.",
            compute="outputs.comparable:comparable",
        ),
        OVERVIEW_OUTPUT,
    ),
)
