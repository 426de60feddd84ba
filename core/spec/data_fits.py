"""What a model declares so that it can be fitted to a user's raw data.

Any model can be fitted to typed targets without this. Like all declarations it imports nothing
heavy.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .parameters import Range, Value

Bounds: TypeAlias = Mapping[str, tuple[float, float]]
"""The lower and upper bound of each free parameter, by key."""


class Caution(NamedTuple):
    """A header that is accepted for a column, but that often means something else."""

    header: str
    warning: str
    beside: tuple[str, ...] = ()
    """Other headers that make that likely, and so turn the warning into a question."""


QUASI_MARKET = Caution(
    "market leverage",
    "The model needs quasi-market leverage: book debt over book debt plus market equity. Under "
    "this header, crisislab's own panels have debt at its market value, which is another quantity.",
)


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A rate in a firm-month panel, and the cells that hold its moments in percent."""

    name: str
    aliases: tuple[str, ...]
    typical: tuple[float, float]
    """In percent, the range of its median size in any real panel. It tells the data's unit."""
    range: Range
    """In percent, what one observation may be."""
    mean: str
    sd: str
    market_sd: str = ""
    """For a return: the standard deviation over months of its mean over firms."""
    raw: tuple[str, ...] = ()
    """For an excess return: the headers of a return from which the riskless rate is to be taken."""
    cautions: tuple[Caution, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PanelFit:
    """How the model is fitted to a panel of firms."""

    variables: tuple[Variable, ...]
    free: Bounds
    """What is estimated unless the user says otherwise."""
    firms: str
    """The key of the number of simulated firms."""
    length: str
    """The key of the simulation's length."""
    months_each: int
    """The months in one unit of that length."""
    simulating: Mapping[str, Value] = field(default_factory=dict)
    """The settings under which the cells are those of a simulated panel, if they can be exact."""


class Crises(NamedTuple):
    """The mean crisis of a consumption series."""

    months: float
    fall: float
    """From peak to trough, as a fraction of the peak."""
    share: float
    """The fraction of all time that is spent in crises."""
    volatility: float
    """Of annual log growth within crises; NaN if they are too short to tell."""


@dataclass(frozen=True, kw_only=True)
class ConsumptionFit:
    """How the model is fitted to a consumption series."""

    cells: tuple[str, str, str, str, str]
    """The mean, s.d. (both in percent), skewness, kurtosis and autocorrelation of annual growth."""
    free: Bounds
    """What is estimated unless the user says otherwise."""
    crisis_state: Callable[[Crises], Mapping[str, float]]
    """The values, by key, that give the model these crises."""
    worst_fall: str
    """The key of the deepest fall, as a fraction, that the simulated sample is made to hold."""


@dataclass(frozen=True, kw_only=True)
class CurveFit:
    """How the model is fitted to a day's CDS curves, with each firm matched at five years."""

    table: str
    """Its rows are `group_1` and on, and its columns `cds_1y` and on, and `shortfall`."""
    free: Bounds
    """What is estimated unless the user says otherwise."""
    firms: str
    """The key of the file of firms."""
    hints: str
    """The key of the hints for that file."""
    afresh: Mapping[str, Value]
    """The settings under which firms are matched again at each point."""
    on_rate_alone: Mapping[str, Value]
    """The settings under which a firm's other figures are ignored."""
    implied: tuple[str, ...]
    """The cells whose ranges say what the market implies."""


@dataclass(frozen=True, kw_only=True)
class DataFile:
    """A kind of data file, which `crisislab data` can show the reading of."""

    kind: str
    """Its name after `--as`."""
    label: str
    key: str
    """The key that names such a file."""
    hints: str
    """The key of the hints for it."""
    read: str
    """`module:function` in the model's package. It takes `Values` and `Hints`, for a `Reading`."""
    signs: tuple[str, ...]
    """Patterns that the headers of such a file all match. One that starts with ! must not match."""


DATED = r"date|year|month|quarter|period|time|yyyy|caldt|\b(19|20)\d\d"
NAMED = r"firm|name|ticker|permno|gvkey|company|entity|issuer|obligor|redcode|\bid\b"
SAYS_CONSUMPTION = r"consum|\bpce|\brcons|realcons|\bcons\b|\ba79\dr"
