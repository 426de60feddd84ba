"""The levered firm's equity premium at issue (Table VI)."""

from crisislab.core.models.twostate.passage import OWN, Priced
from crisislab.core.models.twostate.returns import Returns, claim_returns, unlevered_returns
from crisislab.core.numerics.arrays import Array

from .claims import Levered


def returns_at_issue(firm: Levered, equity: Priced | None = None) -> Returns:
    """Of the firm's equity, or of another claim valued at issue, by the state at issue."""
    issue = firm.policy.issue
    found = claim_returns(firm.economy, issue, equity or firm.equity(issue))
    return Returns(*(moment[OWN] for moment in found))


def debt_over_firm_value(firm: Levered) -> Array:
    """B/F at issue, the leverage of Table VI."""
    return firm.par / (firm.policy.issue * firm.firm_value)


def modigliani_miller_premium(firm: Levered) -> float:
    """The premium by (44) from long-run averages, with the yield as the cost of debt."""
    economy, weights = firm.economy, firm.economy.weights
    unlevered = weights @ unlevered_returns(economy).premium
    debt = weights @ (1 / firm.par - economy.kernel.rate)
    leverage = weights @ debt_over_firm_value(firm)
    return float(unlevered + (1 - firm.issuer.tax) * leverage / (1 - leverage) * (unlevered - debt))
