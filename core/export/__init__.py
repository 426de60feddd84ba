"""Results as files: for programs (CSV, JSON), for people (text, Markdown, HTML, LaTeX, xlsx),
and as figures (PNG, SVG, PDF). Each carries its scenario, seed and version, in it or beside it.
"""

from .formats import CHART_FORMATS, FORMATS, Format, find_format
from .options import Choices, Options
from .report import Report
from .text import clipboard_text
from .writing import (
    check_destination,
    dataset_text,
    existing,
    export,
    export_chart,
    export_dataset,
    render,
    render_chart,
)

__all__ = [
    "CHART_FORMATS",
    "FORMATS",
    "Choices",
    "Format",
    "Options",
    "Report",
    "check_destination",
    "clipboard_text",
    "dataset_text",
    "existing",
    "export",
    "export_chart",
    "export_dataset",
    "find_format",
    "render",
    "render_chart",
]
