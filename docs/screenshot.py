"""Make docs/screenshot.svg from the real benchmark: python docs/screenshot.py [OUT.svg]"""

import asyncio
import html
import os
import re
import sys
import tempfile
from pathlib import Path

from rich.cells import cell_len

from crisislab.core.errors import CrisislabError
from crisislab.tui.lab.app import Lab
from crisislab.tui.lab.main_screen import MainScreen
from crisislab.tui.lab.state.workspace import Workspace

SIZE = (156, 42)
KEYS = ("shift+left",)
"""Lower risk aversion, so that the picture shows an edit's effect."""

FONTS = "Menlo, Consolas, 'DejaVu Sans Mono', monospace"
CELL, LINE, ASCENT = 12.2, 24.4, 18.5
"""The geometry of Rich's pictures, in pixels."""
TEXT = re.compile(r'<text class="([^"]+-r\d+)" x="([\d.]+)" y="([\d.]+)"[^>]*>([^<]*)</text>')
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
"""The column and row of each bit."""


def self_contained(svg: str) -> str:
    """The picture with no font to fetch, and with nothing that hangs on a font's widths."""
    svg = re.sub(r"@font-face\s*{.*?}|<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = svg.replace("Fira Code, monospace", FONTS).replace("font-size: 20px", "font-size: 20.2px")
    return re.sub(r"\n\s*\n", "\n", TEXT.sub(_in_place, svg))


def _in_place(match: re.Match[str]) -> str:
    """Each word at its own place, and braille as dots, which few fixed-width fonts have."""
    style, left, y, parts = match[1], float(match[2]), float(match[3]), []
    line = html.unescape(match[4])
    for word in re.finditer(r"[!-~]+[\u0300-\u036f]?|─+|\S[\u0300-\u036f]?", line):
        x, text = left + CELL * cell_len(line[: word.start()]), word[0]
        if "⠀" <= text <= "⣿":
            parts += [
                f'<circle cx="{x + (across + 0.5) * CELL / 2:.1f}" '
                f'cy="{y - ASCENT + (down + 0.5) * LINE / 4:.1f}" r="1.9"/>'
                for bit, (across, down) in enumerate(BRAILLE_DOTS)
                if ord(text) >> bit & 1
            ]
        else:
            length = f' textLength="{CELL * cell_len(text):.1f}"' if text[1:] else ""
            parts.append(f'<text x="{x:.1f}" y="{y:g}"{length}>{html.escape(text)}</text>')
    return f'<g class="{style}">{"".join(parts)}</g>' if parts else ""


async def picture() -> str:
    app = Lab(Workspace(["benchmark"]))
    async with app.run_test(size=SIZE) as pilot:
        screen = app.screen
        assert isinstance(screen, MainScreen)
        for keys in ((), KEYS):
            await pilot.press(*keys)
            await pilot.pause(0.2)
            while screen.solver.task or not screen.on_view():
                if error := screen.solver.figures.error:
                    raise CrisislabError(str(error))
                await pilot.pause(0.1)
        await pilot.pause(0.2)
        return self_contained(app.export_screenshot())


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_suffix(".svg")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CRISISLAB_STATE_DIR"] = folder  # Leave the user's theme and drafts out of it.
        target.write_text(asyncio.run(picture()), encoding="utf-8")
