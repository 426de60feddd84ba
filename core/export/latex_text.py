"""Any text as ASCII that pdflatex sets with its default fonts and no package."""

import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from crisislab.core.results.changes import NOISE
from crisislab.core.spec.units import BLANK

_TEXT = {
    **{letter: f"\\{letter}" for letter in "&%#_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*"},  # After \\ they would be its options.
    "\\": r"\textbackslash{}",
    "$": r"{\char36}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "{''}",
    "`": "{`}",
    "–": "{--}",
    "—": "{---}",
    "‘": "{`}",
    "’": "{'}",
    "“": "{``}",
    "”": "{''}",
    "…": r"\dots{}",
    "\u00a0": "~",
    "€": "EUR",
    "£": r"\pounds{}",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip(
            "ßæÆœŒøØłŁı", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"), strict=True
        )
    },
}

_MATHS = {
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "÷": r"\div",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "∞": r"\infty",
    "√": r"\surd",
    "∂": r"\partial",
    "∑": r"\sum",
    "∫": r"\int",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "↑": r"\uparrow",
    "↓": r"\downarrow",
    "°": r"^\circ",
    "′": "'",
    "•": r"\bullet",
    "†": r"\dagger",
    "§": r"\mathsection",
    "ℓ": r"\ell",
    "⁄": "/",
    "ς": r"\varsigma",
    "ε": r"\varepsilon",
    "ο": "o",
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", (rf"\mathrm{{{c}}}" for c in "ABEZHIKMNOPTX"), strict=True)),
}

_ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0306": ("u", "breve"),
    "\u0307": (".", "dot"),
    "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"),
    "\u030b": ("H", ""),
    "\u030c": ("v", "check"),
    "\u0327": ("c", ""),
}
"""Each combining mark's command in text and in mathematics."""


def escape(text: str) -> str:
    """A character that these fonts lack is written as its code point, such as [U+4E2D]."""
    pieces: list[str] = []
    for letter in unicodedata.normalize("NFD", text):
        if pieces and unicodedata.combining(letter):
            pieces[-1] = _marked(pieces[-1], letter)
        else:
            pieces.append(_character(letter))
    # Braces keep two hyphens from joining into a dash.
    pairs = zip_longest(pieces, pieces[1:])
    return "".join("-{}" if piece == following == "-" else piece for piece, following in pairs)


def heading(lines: Sequence[str], alignment: str) -> str:
    """A column's heading, on several lines if need be."""
    folded = r" \\ ".join(map(escape, lines))
    stacked = rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{folded}\end{{tabular}}"
    return stacked if len(lines) > 1 else folded


def number(cell: str) -> str:
    return "--" if cell == BLANK else cell.replace("-", "$-$").replace(NOISE, r"$\sim$")


def _marked(base: str, mark: str) -> str:
    in_text, in_maths = _ACCENTS.get(mark, ("", ""))
    if in_text and base.isalpha():
        return f"\\{in_text}{{{base}}}"
    if in_maths and base.startswith("$") and base.endswith("$"):
        return f"$\\{in_maths}{{{base[1:-1]}}}$"
    return _character("≠") if base + mark == "=\u0338" else base + _code_point(mark)


def _character(letter: str) -> str:
    if letter in _TEXT:
        return _TEXT[letter]
    if letter in _MATHS:
        return f"${_MATHS[letter]}$"
    if letter.isascii():
        return letter
    if "α" <= letter <= "ω" or "Α" <= letter <= "Ω":
        name = unicodedata.name(letter, "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if letter.islower() else name.title()}$" if name else ""
    plainer = unicodedata.normalize("NFKD", letter)
    if plainer == letter:
        return _code_point(letter)
    kind = unicodedata.decomposition(letter).split()[0]
    command = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}
    return f"{command.get(kind, '')}{{{escape(plainer)}}}"


def _code_point(letter: str) -> str:
    return f"{{[}}U+{ord(letter):04X}{{]}}"
