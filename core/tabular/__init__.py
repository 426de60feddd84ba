"""The one reader of users' CSV and xlsx data.

    hints = Hints.parse(job.values.text("data.hints"), "data.hints")
    sheet = read_sheet(path, [DATE, Wanted("cds", ("spread",))], hints)
    dates, spreads = sheet.dates(), sheet.percentages("cds", typical=(0.03, 20))

Where a file can be read in two ways the reader raises a `DoubtError`, which a hint answers. So
give every `file` parameter a `text` parameter for its hints, and show `sheet.notes` to the user.
"""

from .headers import DATE, Wanted
from .hints import DoubtError, Hints
from .series import Consumption, read_consumption
from .sheet import Sheet, read_sheet

__all__ = [
    "DATE",
    "Consumption",
    "DoubtError",
    "Hints",
    "Sheet",
    "Wanted",
    "read_consumption",
    "read_sheet",
]
