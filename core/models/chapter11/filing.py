"""What shareholders and creditors hold at the moment of filing (Propositions 2 and 3).

After a filing the state of the economy is frozen, and z = ln(V/V_B)/σ is a Brownian motion with
drift b. The firm is in Chapter 11 while z < 0. It is liquidated on reaching the depth
L = ln(V_B/V_L)/σ, or after d unbroken years below zero. An expansion in the eigenfunctions of
[−L, 0] gives exact values, in place of the paper's (B.2.3) to (B.3.3).

Amounts are per unit of coupon.
"""

import math
from typing import NamedTuple

import numpy as np

from crisislab.core.numerics.jit import kernel

DEEPEST = 5.0
"""The largest L, over √d. Without drift, fewer than one path in a million gets there in time."""
SCAN_POINTS = 32
"""Depths tried before refining. Equity has at most a couple of broad peaks in L."""
SLOPE_STEP = 1e-5
"""Step of the central difference in L, over √d: about the cube root of rounding error."""
BISECTIONS = 36
"""Takes a cell of the scan down to the noise of that difference."""
WORTHLESS = 1e-9
"""Equity below this share of assets counts as none: rounding error would hide its peak."""


class Proceeding(NamedTuple):
    """The firm and the law after a filing in one state of the economy."""

    rate: float
    """r."""
    payout: float
    """δ. Assets grow at r − δ under the pricing measure."""
    volatility: float
    """σ."""
    tax: float
    """η."""
    recovery: float
    """α."""
    distress_cost: float
    """ω."""
    debt_service: float
    """ϑ."""
    grace_period: float
    """d."""


class Annuities(NamedTuple):
    """Present values at filing, of flows that last until liquidation and of what is left then."""

    unit_above: float
    """a_1: a flow of 1 while the firm is out of Chapter 11."""
    assets_above: float
    """a_V: a flow of V/V_B while it is out."""
    unit_below: float
    """b_1: a flow of 1 while it is in."""
    assets_below: float
    """b_V: a flow of V/V_B while it is in."""
    assets_left: float
    """h: V/V_B, paid at liquidation."""


class Filing(NamedTuple):
    """The claims on a firm that has just filed."""

    assets: float
    """V_B."""
    depth: float
    """L. At zero the firm is liquidated at once."""
    equity: float
    """S_B."""
    debt: float
    """D_B."""
    costs: float
    """The present value of distress and liquidation costs, (B.6.3)."""


@kernel
def scaled_drift(case: Proceeding) -> float:
    """b, the drift of z under the pricing measure."""
    return (case.rate - case.payout) / case.volatility - 0.5 * case.volatility


@kernel
def annuities(case: Proceeding, depth: float) -> Annuities:
    """The five present values, by the series of docs/models/chapter11.md."""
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
    """The claims at filing when the liquidation boundary is given: (1.13) and (B.3.1)."""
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
    """Equity's peak between two depths. Its slope places it more finely than its level could."""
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
    """The claims at filing when shareholders choose the liquidation boundary."""
    best = filing_at_depth(case, assets, 0.0)
    if case.grace_period <= 0.0:
        return best
    depths, equity = np.empty(SCAN_POINTS + 1), np.empty(SCAN_POINTS + 1)
    for i in range(SCAN_POINTS + 1):
        depths[i] = DEEPEST * math.sqrt(case.grace_period) * (i / SCAN_POINTS) ** 2
        equity[i] = filing_at_depth(case, assets, depths[i]).equity
    for i in range(SCAN_POINTS + 1):
        before, after = max(i - 1, 0), min(i + 1, SCAN_POINTS)
        if equity[i] >= equity[before] and equity[i] >= equity[after]:
            peak = _peak(case, assets, depths[before], depths[after])
            if peak.equity > max(best.equity, WORTHLESS * assets):
                best = peak
    return best
