"""The levered equity premium at issue: Table VI."""

import numpy as np

from crisislab.core.engine.job import Job
from crisislab.core.models.twostate.parameters import STATES
from crisislab.core.models.twostate.passage import OWN
from crisislab.core.models.twostate.returns import claim_returns, unlevered_returns
from crisislab.core.numerics.arrays import Array
from crisislab.core.results.charts import Chart, bars, series
from crisislab.core.results.tables import Column, Row, Table
from crisislab.core.spec.units import PERCENT

from ..claims import Levered
from ..returns import debt_over_firm_value, modigliani_miller_premium, returns_at_issue
from ..steps import DYNAMIC, Structure
from .common import BY_STRUCTURE, NO_EQUITY, both_firms, by_structure, if_blank, policy_notes

ROWS = (
    Row(
        "unlevered_premium",
        "Unlevered premium",
        PERCENT,
        "The annual risk premium on the unlevered firm.",
    ),
    Row(
        "premium",
        "Equity premium",
        PERCENT,
        "Expected annual return on equity less the risk-free rate.",
    ),
    Row(
        "volatility",
        "Equity volatility",
        PERCENT,
        "Annual volatility of the equity return, including idiosyncratic shocks.",
    ),
    Row("sharpe", "Sharpe ratio", PERCENT, "The mean premium over the mean volatility."),
    Row("leverage", "Leverage", PERCENT, "Debt over firm value net of the issuance cost, B/F."),
)
CASES = (
    Row("unlevered", "Unlevered", PERCENT, "(i) No debt."),
    Row(
        "no_options",
        "No options",
        PERCENT,
        "(ii) The dynamic firm's policy, with the default and refinancing claims set to zero.",
    ),
    Row(
        "default_only",
        "Default option only",
        PERCENT,
        "(iii) The dynamic firm's policy, with only the refinancing claims set to zero.",
    ),
    Row("both_options", "Default and refinancing", PERCENT, "(iv) The dynamic firm."),
    Row(
        "mm",
        "Modigliani-Miller",
        PERCENT,
        "(v) The Modigliani-Miller formula, equation (44), at the leverage of (iv).",
    ),
)
CASE_COLUMNS = (
    Column("premium", "Premium", help="Expected return on equity less the risk-free rate."),
    Column(
        "leverage",
        "Leverage",
        help="Debt over net firm value, B/F; in (ii) and (iii), over debt plus equity.",
    ),
)


def premium_figures(firm: Levered) -> Array:
    """The figures of `ROWS`, in percent, averaged over states with their long-run shares."""
    weights, moments = firm.economy.weights, returns_at_issue(firm)
    mean, vol = weights @ moments.premium, weights @ moments.vol
    unlevered = weights @ unlevered_returns(firm.economy).premium
    return 100 * np.array([unlevered, mean, vol, mean / vol, weights @ debt_over_firm_value(firm)])


def premium(job: Job) -> Table:
    firms, warnings = both_firms(job)
    found = {structure: premium_figures(firm) for structure, firm in firms.items()}
    return Table(
        "Levered equity premium at issue",
        ROWS,
        BY_STRUCTURE,
        by_structure(found),
        (_premium_chart(firms),),
        notes=policy_notes(job),
        warnings=(*warnings, *if_blank(list(found.values()), NO_EQUITY)),
    )


def _premium_chart(firms: dict[Structure, Levered]) -> Chart:
    curves = []
    for structure, firm in firms.items():
        issue, default, refinance = firm.policy
        for state, name in enumerate(STATES):
            # The premium has a pole at default, so the curve starts well above it.
            first = default[state] + (issue[state] - default[state]) / 4
            x = np.geomspace(first, min(refinance[state], 2.5 * issue[state]), 60)
            moments = claim_returns(firm.economy, x, firm.equity(x))
            label = f"{structure.name.capitalize()}, {name}"
            curves.append(series(label, x / issue[state], 100 * moments.premium[:, state]))
    return Chart("Equity premium", "Earnings relative to issue", "Annual premium, %", tuple(curves))


def decomposition(job: Job) -> Table:
    firm = job.once(DYNAMIC.firm)
    unlevered, both, _, _, leverage = premium_figures(firm)
    values = np.array(
        [
            (unlevered, 0),
            _without_options(firm, keep_default=False),
            _without_options(firm, keep_default=True),
            (both, leverage),
            (100 * modigliani_miller_premium(firm), leverage),
        ]
    )
    names = ("Unlevered", "No options", "Default", "Both", "MM")
    heights = (bars("Premium", values[:, 0]),)
    return Table(
        "The premium with and without the firm's options",
        CASES,
        CASE_COLUMNS,
        values,
        (Chart("Equity premium", "", "Annual premium, %", heights, kind="bar", categories=names),),
        notes=policy_notes(job),
        warnings=if_blank(values, NO_EQUITY),
    )


def _without_options(firm: Levered, *, keep_default: bool) -> tuple[Array, Array]:
    debt, equity = firm.without_options(keep_default=keep_default)
    weights = 100 * firm.economy.weights
    total = np.where(equity.value > 0, debt.value + equity.value, np.nan)
    return weights @ returns_at_issue(firm, equity).premium, weights @ (debt.value / total)[OWN]
