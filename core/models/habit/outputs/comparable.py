"""The quantities that the habit model shares with others, for the selected rating."""

from dataclasses import replace

from crisislab.core.engine.job import Job
from crisislab.core.numerics.sampling import Simulated
from crisislab.core.results.comparable import MATURITIES, Defined, comparable_table
from crisislab.core.results.tables import Table

from .calibration import HORIZON
from .options import DEPTHS, SKEW, mean_skew, option_warnings
from .sample import mean, sample, sample_note
from .view import Pricer, View

MEAN = "Mean over the stationary distribution."


def comparable(job: Job) -> Table:
    view, state, pricer = View.read(job.values), job.once(sample), Pricer()
    rating, figures = view.rating, {}
    for years in MATURITIES:
        at = replace(view, maturity=years)
        definition = f"{at.spread_help(rating)} Recovery rule: {view.recovery}. {MEAN}"
        figures[f"spread_{years}y"] = _defined(mean(pricer.spread(at, rating, state)), definition)
        figures[f"pd_{years}y"] = Defined(
            100 * rating.default_probability(years),
            f"Actual probability, from the default intensity of {rating.name}, which is an input.",
        )
    if rating.intensity:
        priced = 100 * replace(view, maturity=HORIZON).bonds.forward_default(rating, state)
        figures["q_over_p"] = _defined(
            mean(priced).times(1 / figures[f"pd_{HORIZON}y"].value),
            f"The probability that {rating.name} defaults within {HORIZON} years under the forward "
            f"measure of that date, over the actual one. {MEAN}",
        )
    figures["equity_premium"] = _defined(
        mean(view.economy.equity(state.surplus).premium).times(100),
        f"Expected return on the unlevered claim to consumption, over the short rate. {MEAN}",
    )
    figures["skew"] = _defined(mean_skew(view.economy, state), f"{SKEW.format(DEPTHS[0])} {MEAN}")
    return replace(
        comparable_table(figures),
        notes=(sample_note(job),),
        warnings=(*pricer.warnings, *option_warnings(job)),
    )


def _defined(figure: Simulated, definition: str) -> Defined:
    return Defined(figure.value, definition, figure.deviations)
