"""Fitting text to a width in cells."""

import textwrap

from rich.cells import cell_len, chop_cells, set_cell_size


def clip(text: str, width: int) -> str:
    """The text, ending in an ellipsis if it is wider than `width` cells."""
    if cell_len(text) <= width:
        return text
    return set_cell_size(text, width - 1) + "…" if width > 0 else ""


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    if cell_len(text) <= width:
        return [text]
    width = max(width, len(indent) + 2)
    lines = textwrap.wrap(text, width, subsequent_indent=indent)
    return [piece for line in lines for piece in chop_cells(line, width)] or [""]
