"""How the lab and reports present this model."""

from crisislab.core.models.common.layout import REPLICATION
from crisislab.core.spec.layout import Block, Figure, Layout, Overview, curve

_STRIKES = {
    **{f"minus_{n:02}": f"−{n / 10:g} s.d." for n in (20, 15, 10, 5)},
    "atm": "0 s.d.",
    **{f"plus_{n:02}": f"+{n / 10:g} s.d." for n in (5, 10, 15, 20)},
}
_CDS = curve(
    "spreads.{}.average", "{} CDS", {f"{n}y": f"{n}-year" for n in range(1, 11)}, "1y", "5y", "10y"
)
_MOMENTS = (
    Figure("moments.leverage_mean", "Leverage"),
    Figure("moments.leverage_sd", "  s.d.", minor=True),
    Figure("moments.cds_mean", "5-year CDS"),
    Figure("moments.cds_sd", "  s.d.", minor=True),
    Figure("moments.iv_mean", "ATM IV"),
    Figure("moments.iv_sd", "  s.d.", minor=True),
    Figure("moments.skew_mean", "IV skew"),
    Figure("moments.skew_sd", "  s.d.", minor=True),
    Figure("moments.return_mean", "Monthly return", minor=True),
    Figure("moments.return_sd", "  s.d.", minor=True),
    Figure("moments.market_sd", "Market s.d.", minor=True),
)
_ECONOMY = Overview(
    (
        Block("Moments", _MOMENTS),
        Block("CDS curve", _CDS, "spreads", is_curve=True),
        Block(
            "Smile",
            curve("skews.{}.average", "IV at {}", _STRIKES, "minus_20", "plus_20"),
            "skews",
            is_curve=True,
        ),
    ),
    Figure("moments.cds_mean", "CDS"),
    compute="outputs.counterfactuals:mean_rate",
)
_LOSSES = (
    Figure("portfolio.mean.today", "Mean loss"),
    Figure("portfolio.var_99.today", "99% value at risk", minor=True),
    Figure("portfolio.es_99.today", "99% shortfall"),
    Figure("portfolio.var_999.today", "99.9% value at risk", minor=True),
)
_IN_CRISIS = tuple(
    Figure(each.cell.replace("today", "crisis"), f"{each.label}, crisis", each.minor)
    for each in _LOSSES
)
_TRANCHES = {f"tranche_{a}_{b}": f"{a}–{b}%" for a, b in ((0, 3), (3, 7), (7, 15), (15, 100))}
_PORTFOLIO = Overview(
    (
        Block("Portfolio loss", _LOSSES, "portfolio"),
        Block("If a crisis begins", _IN_CRISIS, "firms"),
        Block(
            "Spreads",
            (
                Figure("tranches.index.spread", "Index"),
                *curve("tranches.{}.spread", "{} tranche", _TRANCHES, *_TRANCHES),
            ),
        ),
    ),
    Figure("tranches.index.spread", "Index"),
    compute="outputs.portfolio.counterfactuals:index_spread",
    needs="data.firms",
)

LAYOUT = Layout(
    overviews=(_PORTFOLIO, _ECONOMY),
    groups={
        "Overview": ("overview", "moments", "population", "comparable"),
        "Credit": ("spreads", "defaults", "losses", "leverage", "credit"),
        "Options": ("skews", "asset_skews", "deciles"),
        "What if": (
            *("counterfactuals", "attribution", "counterfactual_spreads", "counterfactual_skews"),
            *("portfolio_same", "portfolio_afresh"),
        ),
        "Economy": ("policies", "economy", "consumption"),
        "Crises": (
            *("episodes", "stress", "episode", "crisis_risk", "crisis_sizes", "portfolio_stress"),
        ),
        "Firms": (
            *("firm", "firm_credit", "surface", "firm_states", "firms", "portfolio", "tranches"),
            *("tail_by_firm", "tail_by_group", "curves"),
        ),
    },
    key_parameters=(
        "preferences.risk_aversion",
        "preferences.eis",
        "consumption.crisis_persistence",
        "consumption.crisis_rate",
        "firm.bankruptcy_cost",
        "earnings.idiosyncratic_vol",
    ),
    caveats=(
        "At the paper's parameters, mean leverage is 3 points below the published figure.",
        "The paper's text omits the boom's drift and volatility. The benchmark's were chosen to "
        "match figures of its Tables 5 and 6.",
        "The benchmark's CDS curve is far steeper than a real one, and short rates are too low in "
        "any calibration, since firms never jump to default.",
        "Unless a table says that it is simulated, the post-war sample comes from the forward "
        "equation. That has no sampling error, but is only good to about 1% in a mean.",
        REPLICATION,
    ),
    references=(
        "Kuehn, Lars-Alexander, David Schreindorfer and Florian Schulz (2023). Persistent Crises "
        "and Levered Asset Prices. Review of Financial Studies 36(6), 2571-2616. The version used "
        "is the working paper of 2020.",
    ),
)
