"""A panel's monthly excess returns, from returns that may be raw, or daily."""

from collections.abc import Callable

import numpy as np

from crisislab.core.numerics.arrays import Array
from crisislab.core.spec.data_fits import Variable
from crisislab.core.tabular import Hints, Sheet, Wanted
from crisislab.core.tabular.headers import matching, says
from crisislab.core.tabular.hints import KINDS, NO_COLUMN, PERIODS
from crisislab.core.tabular.monthly import FirmMonths
from crisislab.core.tabular.reading import Figures
from crisislab.core.tabular.units import Scale

RISKLESS = Wanted(
    "rf",
    ("riskless rate", "risk free rate", "risk free", "rfr", "tbill", "t30ret", "tb3ms", "dgs1mo"),
    required=False,
)
QUOTED_ANNUALLY = r"t.?bill|tb3ms|dgs1mo"
EXCESS = r"exc|\bx ?ret|ex ?ret|ret ?ex\b|\beret|rf"


def raw_column(variable: Variable) -> Wanted:
    return Wanted(f"raw_{variable.name}", variable.raw, required=False)


def excess_returns(
    sheet: Sheet,
    panel: FirmMonths,
    variable: Variable,
    in_percent: Callable[[str, tuple[float, float]], Array],
) -> Figures | None:
    """A column that is headed as excess is preferred. Any other loses the riskless rate."""
    name = _chosen(sheet, variable)
    if not name:
        return None
    is_monthly = panel.is_monthly(sheet.numbers(name))
    shrink = 1 if is_monthly else np.sqrt(panel.rows_per_month)
    returns = in_percent(name, (variable.typical[0] / shrink, variable.typical[1] / shrink))
    monthly, origin = (
        panel.last(returns) if is_monthly else panel.compounded(returns),
        sheet.origin(name),
    )
    if not is_monthly:
        sheet.notes.append(
            f"The returns under {sheet.header(name)} are compounded within each month."
        )
    if _is_raw(sheet, variable, name):
        usual = Scale("monthly" if is_monthly else "daily", sheet.units[name])
        if says(sheet.header(RISKLESS.name), QUOTED_ANNUALLY):
            usual = Scale("annual", "percent")
        periods = [each for each in PERIODS if each != "daily" or panel.rows_per_month > 1]
        annual = sheet.riskless_rates(RISKLESS.name, usual, periods)
        if sheet.units[RISKLESS.name].startswith("daily"):
            monthly = monthly - panel.compounded(annual / PERIODS["daily"] + 0 * returns)
        else:
            monthly = monthly - panel.mean(annual) / PERIODS["monthly"]
        origin += f", less {sheet.origin(RISKLESS.name)}"
        sheet.notes.append(
            f"The excess return is {sheet.header(name)} less {sheet.header(RISKLESS.name)}."
        )
    return Figures(variable.name, origin, monthly)


def _chosen(sheet: Sheet, variable: Variable) -> str:
    """The wanted name of the column to read. The hints about returns go by the variable's own."""
    name, raw, hinted = variable.name, raw_column(variable).name, sheet.hints.get(variable.name)
    if name not in sheet and raw in sheet and hinted.casefold() != NO_COLUMN:
        sheet.take(Wanted(name, variable.raw), sheet.positions.pop(raw))
    elif name in sheet and not hinted:
        left = [sheet.headers[at] for at in sheet.left_over]
        if excess := matching(Wanted("", variable.aliases), left, Hints()):
            sheet.positions[name] = sheet.left_over[excess[0]]
    sheet.positions.pop(raw, None)
    return name if name in sheet else ""


def _is_raw(sheet: Sheet, variable: Variable, name: str) -> bool:
    """Whether the riskless rate is to be subtracted. A column that is headed by the variable's own
    name holds excess returns, as the manual says, unless a riskless rate beside it casts doubt."""
    header, hint = sheet.header(name), f"{name}.kind"
    kind, has_rate = sheet.hints.get(hint), RISKLESS.name in sheet
    is_own = bool(matching(Wanted(variable.name), [header], Hints()))
    if kind == "excess" or (not kind and (says(header, EXCESS) or (is_own and not has_rate))):
        sheet.positions.pop(RISKLESS.name, None)
        return False
    if not kind and has_rate and not matching(raw_column(variable), [header], Hints()):
        message = f"Has {sheet.header(RISKLESS.name)} been subtracted from these returns already?"
        raise sheet.doubt(message, hint, KINDS, header)
    if kind and not has_rate:
        fix = f"Add a column {RISKLESS.name}, or name one by the hint {RISKLESS.name} = HEADER."
        raise sheet.fault("Raw returns need a riskless rate.", fix, header)
    if not has_rate:
        sheet.warnings.append(
            f"{header} looks like a raw return, but the model's is in excess of the riskless rate, "
            f"and the file has none. Its mean is then too high by that rate. Add a column "
            f'{RISKLESS.name}; or, if these are excess returns, give the hint "{hint} = excess".'
        )
    return has_rate
