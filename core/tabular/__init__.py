"""The one reader of users' data files.

    hints = Hints.parse(job.values.text("data.hints"), "data.hints")
    sheet = read_sheet(path, [DATE, Wanted("cds", ("spread",))], hints)
    dates, spreads = sheet.dates(), sheet.percentages("cds", typical=(0.03, 20))

Where a file can be read in two ways the reader raises a `DoubtError`, which a hint answers. So
give every `file` parameter a `text` parameter for its hints, and show the user `sheet.notes` and
`sheet.warnings`.

From the file upward: `containers` unpacks it; `grids`, `workbooks`, `frames` and `bulk` give its
cells; `layout` and `header_rows` find the table; `reshape` turns it the usual way; and `sheet`
reads its `columns` as numbers, rates or dates. `consumption`, `curves`, `firms` and `monthly` build
on that.
"""

from .consumption import Consumption, read_consumption
from .headers import DATE, Wanted
from .hints import DoubtError, Hints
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
