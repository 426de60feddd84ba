"""Parameters that mean the same in every model. `dataclasses.replace` fits one to a paper."""

from crisislab.core.spec.parameters import Parameter, Range

RISK_AVERSION = Parameter(
    key="preferences.risk_aversion",
    label="Risk aversion",
    symbol="γ",
    help="Relative risk aversion. When it equals 1/ψ, preferences reduce to power utility.",
    range=Range(0, 100),
    step=0.25,
)
EIS = Parameter(
    key="preferences.eis",
    label="EIS",
    symbol="ψ",
    help="Elasticity of intertemporal substitution.",
    range=Range(0.01, 100),
    step=0.05,
)
TIME_PREFERENCE = Parameter(
    key="preferences.time_preference",
    label="Time preference",
    symbol="β",
    unit="annual",
    help="Rate at which future utility is discounted.",
    range=Range(0.0001, 1),
    step=0.001,
)
CORPORATE_TAX = Parameter(
    key="firm.corporate_tax",
    label="Corporate tax",
    symbol="η",
    help="Tax rate on earnings after interest.",
    range=Range(0, 1, open_high=True),
    step=0.005,
)


def count(key: str, label: str, meaning: str, allowed: Range, default: int, step: int) -> Parameter:
    """A whole-number setting, such as the size of a simulation."""
    return Parameter(
        key=key,
        label=label,
        help=meaning,
        kind="integer",
        range=allowed,
        default=default,
        step=step,
        setting=True,
    )


SEED = count(
    "simulation.seed",
    "Seed",
    "Seed of the random numbers, which stay the same across edits and counterfactuals.",
    Range(0, 2**53),  # Beyond this, readers of an exported JSON file would round it.
    default=1,
    step=1,
)
