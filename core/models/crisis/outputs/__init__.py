"""The model's tables and charts. The economics is in the package above."""

from crisislab.core.spec.model import Output

OUTPUTS = (
    Output(
        name="moments",
        label="Moments",
        help="Means and standard deviations over the sample of firm-months (Table 4).",
        compute="outputs.moments:moments",
        headline=True,
    ),
    Output(
        name="spreads",
        label="Spreads",
        help="Mean annual CDS rate by maturity, over the firm-months in each state.",
        compute="outputs.spreads:spreads",
        headline=True,
    ),
    Output(
        name="skews",
        label="IV skew",
        help="Mean one-month implied volatility by strike, over the firm-months in each state.",
        compute="outputs.skews:skews",
        headline=True,
    ),
    Output(
        name="counterfactuals",
        label="Counterfactuals",
        help="Credit in each of the scenario's counterfactuals (Table 6).",
        compute="outputs.counterfactuals:counterfactuals",
        headline=True,
    ),
    Output(
        name="policies",
        label="Policies",
        help="The coverage ratios at which firms default, issue debt, and land after an issue.",
        compute="outputs.policies:policies",
        headline=True,
    ),
    Output(
        name="episodes",
        label="Crises",
        help="Firms' mean figures through a short crisis and a long one (Figure 2).",
        compute="outputs.crisis_paths:episodes",
    ),
    Output(
        name="firm",
        label="Firm",
        help="The equity, CDS rate and smile of one firm, given its leverage and the state.",
        compute="outputs.one_firm:firm",
    ),
    Output(
        name="firm_credit",
        label="Firm credit",
        help="That firm's CDS curve, default probabilities and loss rates.",
        compute="outputs.one_firm:firm_credit",
    ),
    Output(
        name="surface",
        label="IV surface",
        help="That firm's annual implied volatilities; special dividends lower the strike.",
        compute="outputs.one_firm:surface",
    ),
    Output(
        name="stress",
        label="Stress path",
        help="The cross-section of firms along the states that the stress section scripts.",
        compute="outputs.crisis_paths:stress",
    ),
    Output(
        name="episode",
        label="Your crisis",
        help="Firms month by month through a crisis with the decline that episode.fall sets.",
        compute="outputs.crisis_paths:episode",
    ),
    Output(
        name="attribution",
        label="Attribution",
        help="The percent of the mean five-year CDS rate that each counterfactual removes.",
        compute="outputs.attribution:attribution",
    ),
    Output(
        name="credit",
        label="Credit",
        help="Bankruptcy costs, default, loss rates and market leverage (Table 5).",
        compute="outputs.moments:credit",
    ),
    Output(
        name="defaults",
        label="Defaults",
        help="Mean probability of default within each horizon, actual (P) and risk-neutral (Q).",
        compute="outputs.spreads:defaults",
    ),
    Output(
        name="losses",
        label="Loss rates",
        help="Mean loss given default in that month, for a firm at its threshold today (Figure 6).",
        compute="outputs.spreads:losses",
    ),
    Output(
        name="leverage",
        label="By leverage",
        help="Five-year CDS rates and default probabilities by leverage (Figures 4 and 5).",
        compute="outputs.spreads:leverage",
    ),
    Output(
        name="asset_skews",
        label="Asset IV",
        help="Implied volatility of equity, of unlevered assets and of the aggregate (Figure 7).",
        compute="outputs.skews:asset_skews",
    ),
    Output(
        name="deciles",
        label="Deciles",
        help="Options and CDS by decile of distance to default, or of leverage (Table 7).",
        compute="outputs.deciles:deciles",
    ),
    Output(
        name="population",
        label="Population",
        help="Moments under the stationary distribution of firms, with no sampling error.",
        compute="outputs.population:population",
    ),
    Output(
        name="counterfactual_spreads",
        label="What-if spreads",
        help="Mean annual CDS rate by maturity, in each counterfactual.",
        compute="outputs.counterfactuals:counterfactual_spreads",
    ),
    Output(
        name="counterfactual_skews",
        label="What-if skews",
        help="Mean implied volatility by strike, in each counterfactual where firms adapt.",
        compute="outputs.counterfactuals:counterfactual_skews",
    ),
    Output(
        name="economy",
        label="Economy",
        help="Rates, valuation ratios, earnings risk and bankruptcy costs in each state.",
        compute="outputs.policies:economy",
    ),
    Output(
        name="consumption",
        label="Consumption",
        help="Moments of consumption growth and of its crises (Table 1).",
        compute="outputs.consumption:consumption",
    ),
    Output(
        name="crisis_sizes",
        label="Crisis sizes",
        help="The share of crises that are longer, or deeper, than each bound (Figure 3).",
        compute="outputs.consumption:crisis_sizes",
    ),
    Output(
        name="comparable",
        label="Comparable",
        help="The quantities that other models have too.",
        compute="outputs.comparable:comparable",
    ),
)

DATASETS = (
    Output(
        name="panel",
        label="Panel",
        help="Every simulated firm-month, with rates in percent.",
        compute="outputs.dataset:panel",
    ),
)
