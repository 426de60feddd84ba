"""The values of equity and debt at the moment of filing for Chapter 11.

After a filing the state of the economy never changes, and z = ln(V/V_B)/σ is a Brownian motion with
drift b, where V is the value of assets and V_B is the filing boundary. The firm is in Chapter 11
while z < 0. It is liquidated when assets fall to V_L, at the depth L = ln(V_B/V_L)/σ, or after d
consecutive years below zero.

An expansion in the eigenfunctions of [−L, 0] gives exact values. It replaces equations (B.2.3) to
(B.3.3) of the paper (Propositions 2 and 3). Amounts are per unit of coupon.
"""

import math
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.jit import kernel

MAX_DEPTH = 5.0
"""L is at most this many times √d. Fewer than one driftless path in a million gets so far."""
SCAN_POINTS = 32
"""This many depths are tried before refining, since equity has only a few broad peaks in L."""
SLOPE_STEP = 1e-5
"""The central difference in L has this step, times √d: about the cube root of rounding error."""
BISECTIONS = 36
"""This many bisections narrow one cell of the scan to the noise of that difference."""
MIN_EQUITY_SHARE = 1e-9
"""Equity below this share of assets counts as zero, since rounding error would hide its peak."""


class Proceeding(NamedTuple):
    """The parameters that apply after a filing in one state of the economy."""

    rate: float
    """The risk-free rate, r."""
    payout: float
    """The payout rate of assets, δ. Assets grow at r − δ under the risk-neutral measure."""
    volatility: float
    """The volatility of assets, σ."""
    tax: float
    """The corporate tax rate, η."""
    recovery: float
    """The share of assets that creditors receive in a liquidation, α."""
    distress_cost: float
    """The annual cost of being in Chapter 11, as a share of assets, ω."""
    debt_service: float
    """The share of the coupon that is paid in Chapter 11, ϑ."""
    grace_period: float
    """The longest continuous stay in Chapter 11, in years, d."""


class Annuities(NamedTuple):
    """Present values at filing of flows that last until liquidation, and of the assets then."""

    unit_above: float
    """a_1, the value of a flow of 1 while the firm is out of Chapter 11."""
    assets_above: float
    """a_V, the value of a flow of V/V_B while the firm is out of Chapter 11."""
    unit_below: float
    """b_1, the value of a flow of 1 while the firm is in Chapter 11."""
    assets_below: float
    """b_V, the value of a flow of V/V_B while the firm is in Chapter 11."""
    assets_left: float
    """h, the value of V/V_B paid at liquidation."""


class Filing(NamedTuple):
    """The claims on a firm that has just filed."""

    assets: float
    """The value of assets at filing, V_B."""
    depth: float
    """L = ln(V_B/V_L)/σ. If it is zero, the firm is liquidated immediately."""
    equity: float
    """The value of equity at filing, S_B."""
    debt: float
    """The value of debt at filing, D_B."""
    costs: float
    """The present value of distress and liquidation costs. Equation (B.6.3) of the paper."""


@kernel
def scaled_drift(case: Proceeding) -> float:
    """b = (r − δ)/σ − σ/2, the risk-neutral drift of z."""
    return (case.rate - case.payout) / case.volatility - 0.5 * case.volatility


@kernel
def annuities(case: Proceeding, depth: float) -> Annuities:
    """The five present values at filing, for a liquidation boundary at depth L.

    With λ = √(2r + b²), kₙ = nπ/L, wₙ = (2/L) kₙ² exp(−(λ² + kₙ²)d/2) and sums over n ≥ 1,

        G    = λ coth(λL) − b + Σ wₙ/(λ² + kₙ²)              N = G + b + λ
        K    = exp(−bL) [λ/sinh(λL) + Σ (−1)ⁿ wₙ/(λ² + kₙ²)]
        H(a) = K exp(−aL) + Σ wₙ [1 − (−1)ⁿ exp(−(a + b)L)]/((a + b)² + kₙ²)

        a_1 = (b + λ)/(rN)        a_V = (σ + b + λ)/(δN)        h = H(σ)/N
        b_1 = (G − H(0))/(rN)     b_V = (G − σ − H(σ))/(δN)

    Terms beyond n = 3L/√d + 5 are negligible. If L or d is zero, h is 1 and the rest are 0.
    """
    grace, sigma, b = case.grace_period, case.volatility, scaled_drift(case)
    if depth <= 0.0 or grace <= 0.0:
        return Annuities(0.0, 0.0, 0.0, 0.0, 1.0)
    lam = math.sqrt(2.0 * case.rate + b * b)
    decay = b + lam if b > 0.0 else 2.0 * case.rate / (lam - b)  # b + λ, without cancellation
    # Each exponential is formed whole, since its factors can overflow alone.
    near = math.exp(-0.5 * lam * lam * grace)
    far = math.exp(-0.5 * lam * lam * grace - b * depth)
    shrink = math.exp(-sigma * depth)
    leave = lam / math.tanh(lam * depth) - b  # G
    touch = -2.0 * lam * math.exp(-decay * depth) / math.expm1(-2.0 * lam * depth)  # K
    expire_unit = expire_assets = 0.0
    for n in range(1, int(3.0 * depth / math.sqrt(grace)) + 6):
        k2 = (n * math.pi / depth) ** 2
        weight = 2.0 / depth * k2 * math.exp(-0.5 * k2 * grace)
        far = -far
        leave += weight * near / (lam * lam + k2)
        touch += weight * far / (lam * lam + k2)
        expire_unit += weight * (near - far) / (b * b + k2)
        expire_assets += weight * (near - far * shrink) / ((sigma + b) ** 2 + k2)
    total = leave + decay  # N
    end_unit, end_assets = touch + expire_unit, touch * shrink + expire_assets  # H(0), H(σ)
    return Annuities(
        decay / (case.rate * total),
        (sigma + decay) / (case.payout * total),
        (leave - end_unit) / (case.rate * total),
        (leave - sigma - end_assets) / (case.payout * total),
        end_assets / total,
    )


@kernel
def filing_at_depth(case: Proceeding, assets: float, depth: float) -> Filing:
    """Equity, debt and bankruptcy costs at filing, for a given liquidation boundary.

        S_B   = V_B [δ a_V + (δ − ω) b_V] − (1 − η) a_1 − ϑ b_1
        D_B   = a_1 + ϑ b_1 + α V_B h
        costs = V_B [ω b_V + (1 − α) h]

    Equations (1.13), (B.3.1) and (B.6.3) of the paper.
    """
    a = annuities(case, depth)
    distress = case.distress_cost * a.assets_below
    earnings = case.payout * (a.assets_above + a.assets_below) - distress
    reduced_coupon = case.debt_service * a.unit_below
    return Filing(
        assets,
        depth,
        assets * earnings - (1.0 - case.tax) * a.unit_above - reduced_coupon,
        a.unit_above + reduced_coupon + case.recovery * assets * a.assets_left,
        assets * (distress + (1.0 - case.recovery) * a.assets_left),
    )


@kernel
def _peak(case: Proceeding, assets: float, low: float, high: float) -> Filing:
    """The maximum of equity between two depths, by bisection on the sign of its slope.

    The slope locates a flat maximum more accurately than the level could.
    """
    for _ in range(BISECTIONS):
        middle = 0.5 * (low + high)
        step = min(middle, SLOPE_STEP * math.sqrt(case.grace_period))
        deeper = filing_at_depth(case, assets, middle + step)
        if deeper.equity > filing_at_depth(case, assets, middle - step).equity:
            low = middle
        else:
            high = middle
    return filing_at_depth(case, assets, 0.5 * (low + high))


@kernel
def filing(case: Proceeding, assets: float) -> Filing:
    """The claims at filing when shareholders choose the depth L that maximises S_B.

    A scan of [0, 5√d] brackets each local maximum. Immediate liquidation, L = 0, is allowed.
    """
    best = filing_at_depth(case, assets, 0.0)
    if case.grace_period <= 0.0:
        return best
    depths, equity = np.empty(SCAN_POINTS + 1), np.empty(SCAN_POINTS + 1)
    for i in range(SCAN_POINTS + 1):
        depths[i] = MAX_DEPTH * math.sqrt(case.grace_period) * (i / SCAN_POINTS) ** 2
        equity[i] = filing_at_depth(case, assets, depths[i]).equity
    for i in range(SCAN_POINTS + 1):
        before, after = max(i - 1, 0), min(i + 1, SCAN_POINTS)
        if equity[i] >= equity[before] and equity[i] >= equity[after]:
            peak = _peak(case, assets, depths[before], depths[after])
            if peak.equity > max(best.equity, MIN_EQUITY_SHARE * assets):
                best = peak
    return best
