"""The parameters of the Chapter 11 model, beyond those of the two-state economy and its firm."""

from crisislab.core.models.common.parameters import SEED, count
from crisislab.core.models.twostate.parameters import ECONOMY, FIRM, STATES
from crisislab.core.spec.parameters import Parameter, Range

RATINGS = ("Aaa", "Aa", "A", "Baa", "Ba", "B")
SENSITIVITY_CASES = 6**6
"""The grid of the paper's Table 1.2 has six values of each of six parameters."""

CHAPTER_11 = (
    Parameter(
        key="chapter11.grace_period",
        label="Grace period",
        symbol="d",
        unit="years",
        help="Longest continuous stay in Chapter 11, after which the firm is liquidated.",
        range=Range(0, 20),
        step=0.25,
    ),
    Parameter(
        key="chapter11.distress_cost",
        label="Distress cost",
        symbol="ω",
        unit="annual",
        help="Annual cost of being in Chapter 11 as a share of assets, by the state at filing.",
        shape="list",
        entries=STATES,
        range=Range(0, 1),
        step=0.005,
    ),
    Parameter(
        key="chapter11.debt_service",
        label="Debt service",
        symbol="ϑ",
        help="Share of the coupon that is still paid in Chapter 11.",
        range=Range(0, 1),
        step=0.05,
    ),
    Parameter(
        key="chapter11.creditors_floor",
        label="Creditors' floor",
        help="Shareholders may file only where debt is then worth at least its liquidation value.",
        kind="switch",
        default=True,
    ),
    Parameter(
        key="chapter11.risk_shift",
        label="Risk shift",
        symbol="σa/σb",
        help="Factor by which shareholders raise the volatility of assets after they file.",
        range=Range(1, 3),
        step=0.05,
        default=1.0,
    ),
    Parameter(
        key="chapter11.payout",
        label="Payout rule",
        symbol="δ",
        help="Whether assets pay out the earnings yield after filing, or keep the earnings drift.",
        kind="choice",
        choices=("yield", "drift"),
        default="yield",
    ),
    Parameter(
        key="chapter11.available",
        label="Available",
        help="Whether Chapter 11 is available. Without it, a firm that defaults is liquidated.",
        kind="switch",
        default=True,
    ),
    Parameter(
        key="chapter11.time_left",
        label="Time left",
        symbol="d′/d",
        help="Share of the grace period that remains, in the tables of a firm in Chapter 11.",
        range=Range(0, 1),
        step=0.05,
        default=0.5,
        setting=True,
    ),
)

EXPERIMENTS = (
    Parameter(
        key="swap.bargaining_power",
        label="Bargaining power",
        symbol="ζ",
        help="Shareholders' share of the liquidation cost that a debt-equity swap saves.",
        range=Range(0, 1),
        step=0.05,
        default=0.5,
    ),
    Parameter(
        key="ratings.leverage",
        label="Leverage",
        help="Ratio of debt to firm value that defines each rating in the ratings table.",
        shape="list",
        entries=RATINGS,
        range=Range(0.001, 0.999),
        step=0.01,
        default=(0.1154, 0.148, 0.288, 0.367, 0.4576, 0.6558),  # Table 1.3
        setting=True,
    ),
    count(
        "simulation.cases",
        "Cases",
        "Number of cases drawn from the sensitivity grid, which has 46,656 in all.",
        Range(2, SENSITIVITY_CASES),
        default=100,
        step=50,
    ),
    SEED,
)

PARAMETERS = (*CHAPTER_11, *FIRM, *ECONOMY, *EXPERIMENTS)
