"""The two-state Epstein-Zin economy and boundary solver that `cycles` and `chapter11` share.

State 0 is the recession and state 1 the boom; in formulas, i is the current state and j the other
one or the state at a boundary. Time is in years. A firm's position is its interest coverage
x = X/c, earnings over coupon, and its claims are valued per unit of coupon. Equation numbers are
those of Bhamra, Kuehn and Strebulaev (2009), "the paper".

    parameters   the scenario keys of the economy and the firm (imports nothing heavy)
    preferences  the pricing kernel
    economy      discount rates, and earnings under the actual and pricing measures
    passage      the prices of reaching a boundary
    piecewise    the closed-form solver behind those prices
    horizons     default claims within a finite time
    returns      the premium and volatility of a claim
    static       the firm that issues one consol
    outputs      the table of the economy
"""
