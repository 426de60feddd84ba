"""The fields of the export dialog that shape a table or a figure for a paper."""

from textual.app import ComposeResult
from textual.containers import Grid
from textual.widget import Widget
from textual.widgets import Input, Label, Select

from crisislab.core.errors import InputError
from crisislab.core.export import Choices, Format
from crisislab.core.results.plotting import read_size

from .choices import DatasetExport, ExportChoice

LOOKS = {
    "Colour, with a title": (True, False),
    "Colour, no title": (False, False),
    "Black and white, with a title": (True, True),
    "Black and white, no title": (False, True),
}
LATEX = {"A whole document": False, "A fragment to \\input into a paper": True}


class Shaping(Grid):
    """Shows only the fields that apply to what is being exported."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = Input(placeholder="All, or keys or labels with commas between", compact=True)
        self._columns = Input(
            placeholder="All, or keys or labels, in the order that you want", compact=True
        )
        self._digits = Input(placeholder="As on the screen", type="integer", compact=True)
        self._inches = Input(placeholder="5.5x3.6 inches; or 14x9cm", compact=True)
        self._look = Select(LOOKS.items(), allow_blank=False, compact=True)
        self._latex = Select(LATEX.items(), allow_blank=False, compact=True)
        fields: dict[str, Widget] = {
            "LaTeX": self._latex,
            "Rows": self._rows,
            "Columns": self._columns,
            "Digits": self._digits,
            "Size": self._inches,
            "Look": self._look,
        }
        self._labels = {field: Label(text) for text, field in fields.items()}

    def compose(self) -> ComposeResult:
        for field, label in self._labels.items():
            yield from (label, field)

    def suit(self, choice: ExportChoice, format: Format) -> None:
        shown: list[Widget] = [self._latex] * (format.name == "latex")
        if choice.draws and format.figure:
            shown += [self._inches, self._look]
        elif choice.kind == "tables" and not (choice.draws or isinstance(choice, DatasetExport)):
            shown += [self._rows, self._columns, self._digits]
        for field, label in self._labels.items():
            field.display = label.display = field in shown

    def choices(self) -> Choices:
        """Raises `InputError` for a size or a number of digits that cannot be read."""
        rows, columns, digits, size = (
            field.value.strip() * field.display
            for field in (self._rows, self._columns, self._digits, self._inches)
        )
        if digits and not digits.isdecimal():
            raise InputError("The digits must be a whole number.")
        title, greyscale = (self._look.display and self._look.selection) or (True, False)
        return {
            "rows": rows or None,
            "columns": columns or None,
            "digits": int(digits) if digits else None,
            "fragment": self._latex.display and bool(self._latex.selection),
            "title": title,
            "size": read_size(size) if size else None,
            "greyscale": greyscale,
        }
