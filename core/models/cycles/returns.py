"""The levered firm's equity premium at issue (Table VI)."""

from crisislab.core.models.twostate.passage import OWN, Priced
from crisislab.core.models.twostate.returns import Returns, claim_returns, unlevered_returns
from crisislab.core.numerics.arrays import Array

from .claims import Levered


def returns_at_issue(firm: Levered, equity: Priced | None = None) -> Returns:
    """The moments of the equity return at issue, by state; `equity` replaces the firm's own."""
    issue = firm.policy.issue
    found = claim_returns(firm.economy, issue, equity or firm.equity(issue))
    return Returns(*(moment[OWN] for moment in found))


def debt_over_firm_value(firm: Levered) -> Array:
    """Debt over firm value net of the issuance cost, B/F, at issue: the leverage of Table VI."""
    return firm.par / (firm.policy.issue * firm.firm_value)


def modigliani_miller_premium(firm: Levered) -> float:
    """The Modigliani-Miller equity premium, π_U + (1 − η) L/(1 − L) (π_U − π_B).

    π_U is the unlevered premium, π_B the consol's yield less the risk-free rate, and L is B/F; each
    is a long-run average over states. Equation (44) of the paper.
    """
    economy, weights = firm.economy, firm.economy.weights
    unlevered = weights @ unlevered_returns(economy).premium
    debt = weights @ (1 / firm.par - economy.kernel.rate)
    leverage = weights @ debt_over_firm_value(firm)
    return float(unlevered + (1 - firm.issuer.tax) * leverage / (1 - leverage) * (unlevered - debt))
