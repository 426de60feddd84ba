"""The formats, and how one is chosen by its name or by a file's ending."""

from dataclasses import dataclass
from pathlib import Path

from crisislab.core.errors import InputError, Problem, suggest


@dataclass(frozen=True)
class Format:
    name: str
    label: str
    endings: tuple[str, ...]
    """The file extensions, with the usual one first."""
    writer: str
    """`module:function` in this package, from a `Report` to text or bytes."""
    binary: bool = False
    figure: bool = False
    """Whether it holds the charts and not the tables."""
    sidecar: bool = False
    """Whether the scenario goes in a file beside it, since it has no place for one."""


FORMATS = {
    each.name: each
    for each in (
        Format("csv", "CSV", (".csv",), "csv:tables_csv", sidecar=True),
        Format("json", "JSON", (".json",), "json:document"),
        Format("markdown", "Markdown", (".md", ".markdown"), "markdown:document"),
        Format("html", "HTML", (".html", ".htm"), "html:document"),
        Format("latex", "LaTeX", (".tex",), "latex:document"),
        Format("xlsx", "Excel workbook", (".xlsx",), "xlsx:document", binary=True),
        Format("text", "Plain text", (".txt",), "text:document"),
        Format("png", "PNG", (".png",), "figures:png", True, figure=True, sidecar=True),
        Format("svg", "SVG", (".svg",), "figures:svg", figure=True, sidecar=True),
        Format("pdf", "PDF", (".pdf",), "figures:pdf", True, figure=True, sidecar=True),
    )
}

CHART_FORMATS = ("csv", "json", "xlsx", "png", "svg", "pdf")
"""A single chart can be exported in these formats, as its data or as a figure."""


def find_format(name: str | None = None, path: Path | None = None) -> Format:
    """The format of this name or, with none, of the path's ending. The two must not disagree."""
    by_ending = {ending: each for each in FORMATS.values() for ending in each.endings}
    implied = by_ending.get(path.suffix.lower()) if path else None
    if name is None:
        if implied is None:
            fix = f"End the name with one of {', '.join(f.endings[0] for f in FORMATS.values())}."
            raise InputError(
                Problem("The file's extension does not name a format.", fix=fix, file=str(path))
            )
        return implied
    named = FORMATS.get(name.lower()) or by_ending.get(f".{name.lower()}")
    if named is None:
        raise InputError(Problem(f"There is no format {name!r}.", fix=suggest(name, FORMATS)))
    if implied not in (None, named, FORMATS["text"]):
        message = f"The format {named.name} does not match the file's extension."
        raise InputError(Problem(message, fix=f"Use {named.endings[0]}.", file=str(path)))
    return named


def is_sidecar(path: Path) -> bool:
    """Whether it is named like the file that goes beside an export, as `moments.csv.json` is."""
    endings = (f"{each.endings[0]}.json" for each in FORMATS.values() if each.sidecar)
    return path.name.lower().endswith(tuple(endings))
