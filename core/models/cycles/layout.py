"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, by_maturity

_EQUITY = (
    Figure("premium.premium.dynamic", "Equity premium"),
    Figure("premium.unlevered_premium.dynamic", "  unlevered", minor=True),
    Figure("premium.volatility.dynamic", "Equity volatility"),
    Figure("premium.sharpe.dynamic", "Sharpe ratio", minor=True),
    Figure("premium.leverage.dynamic", "Leverage"),
)
_DEFAULT = (
    Figure("comparable.pd_5y", "5-year default"),
    Figure("comparable.pd_10y", "10-year default", minor=True),
    Figure("comparable.q_over_p", "Q over P, 5-year"),
)

LAYOUT = Layout(
    overviews=(
        Overview(
            (
                Block("The dynamic firm at issue", _EQUITY, "premium"),
                Block("Spread curve", by_maturity("spreads.{}.mean", "{} spread"), "spreads", True),
                Block("Default", _DEFAULT),
            ),
            Figure("spreads.10y.mean", "10y spread"),
        ),
    ),
    groups={
        "Overview": ("overview", "comparable"),
        "Equity": ("premium", "decomposition"),
        "Credit": ("spreads", "default_claims", "recovery", "credit", "path_dependence"),
        "What if": ("counterfactuals",),
        "Economy": ("policies", "economy"),
        "Firms": ("cross_section", "comovement", "leverage_premium", "cohort", "history"),
    },
    key_parameters=(
        "preferences.risk_aversion",
        "preferences.eis",
        "cycle.exit_rate",
        "earnings.idiosyncratic_vol",
    ),
    caveats=(REPLICATION,),
    references=(
        "Bhamra, Harjoat S., Lars-Alexander Kuehn and Ilya A. Strebulaev (2010). The Levered "
        "Equity Risk Premium and Credit Spreads: A Unified Framework. Review of Financial Studies "
        "23, 645-703. The version used is the working paper of February 2009.",
    ),
)
