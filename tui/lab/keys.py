"""The key bindings. A binding listed here appears in the footer, the help and the palette.

docs/lab.md gives the steps for adding a screen, under "Adding a screen".
"""

from textual.binding import Binding


def key(
    keys: str, action: str, purpose: str, footer: str = "", shown_as: str | None = None
) -> Binding:
    """A binding, described as `purpose` in the help and palette and as `footer` in the footer.

    If either text is empty, the key is left out of those places.
    """
    return Binding(keys, action, footer, bool(footer), shown_as, tooltip=purpose)


PARAMETER_LIST = [
    key("right", "nudge(1)", "Nudge the parameter down or up", "adjust", "←→"),
    key("left", "nudge(-1)", ""),
    key("shift+right", "nudge(10)", "Nudge it by ten steps", shown_as="shift+←→"),
    key("shift+left", "nudge(-10)", ""),
    key("enter", "select", "Type a value", "type"),
    key("r", "reset", "Reset the parameter to the file's value"),
]
COUNTERFACTUAL_LIST = [
    key("space", "select", "Switch it on or off", "on/off"),
    key("right,left", "policies", "Policies fixed, or firms adapt", "fixed/adapt", "←→"),
    key("a", "add", "Create one from your edits", "add"),
    key("delete,backspace", "remove", "Remove it", "remove", "del"),
]
ADJUST = [
    key("R", "revert", "Reset everything to the file's values"),
    key("u,ctrl+z", "undo", "Undo", "undo"),
    key("U,ctrl+y", "redo", "Redo"),
    key("slash", "find_parameter", "Find a parameter"),
    key("f", "counterfactuals", "Show or hide the counterfactuals", "what if"),
    key("A", "turn_modes", "Turn every counterfactual's mode", "fixed/adapt"),
]
DATA = [
    key("b", "choose_data", "Choose the file that a table needs", "choose a file"),
    key("i", "try_example", "Try this table on an invented file", "example"),
]
TABLES = [
    key("right_square_bracket", "turn_tab(1)", "Previous or next table", "tables", "[]"),
    key("left_square_bracket", "turn_tab(-1)", ""),
    key("right_curly_bracket", "turn_group(1)", "Previous or next group", shown_as="{}"),
    key("left_curly_bracket", "turn_group(-1)", ""),
    key("1", "go_to_tab(0)", "Open a group; again, its next table", shown_as="1-9"),
    *(key(str(number), f"go_to_tab({number - 1})", "") for number in range(2, 10)),
    key("t", "find_table", "Go to a table by name"),
    key("d", "define", "Definitions, notes and warnings", "define"),
    key("v", "turn_view", "View the charts, the table or both", "view"),
    key("g", "turn_chart(1)", "Next chart"),
    key("G", "turn_chart(-1)", "Previous chart"),
    key("z,ctrl+b", "zoom", "Hide or show the list at the left"),
    key("x", "export", "Export the table, a chart or everything", "export"),
    key("y", "copy", "Copy the table to the clipboard"),
]
SEE = [
    key("p", "pin", "Make these values the baseline", "baseline"),
    key("P", "unpin", "Drop the baseline and its Δ columns"),
    key("escape", "stop", "Cancel the computation"),
    key("f5,ctrl+r", "recompute", "Compute again"),
]
FILES = [
    key("e", "edit", "Edit the file, or close the editor", "edit"),
    key("s,ctrl+s", "save", "Save", "save"),
    key("S", "save_as", "Save under a new name"),
    key("o", "browse", "Open a scenario", "open"),
    key("n", "next_scenario", "Next open scenario"),
]
ANALYSE = [
    key("c", "open_screen('compare.screen:CompareScreen')", "Compare scenarios", "compare"),
    key("w", "open_screen('sweep.screen:SweepScreen')", "Sweep one or two parameters", "sweep"),
    key("k", "open_screen('sweep.ranking:RankScreen')", "Rank parameters by elasticity"),
    key("m", "open_screen('estimate.screen:EstimateScreen')", "Estimate parameters", "estimate"),
    key("D", "open_screen('data.screen:DataScreen')", "See how data files are read"),
    key("equals_sign", "open_screen('estimate.solve:SolveScreen')", "Solve for this cell", "solve"),
]
PALETTE = Binding("ctrl+p", "command_palette", "palette", priority=True, tooltip="Command palette")
BACK = key("escape", "back", "Cancel the computation, or go back", "back")
EVERYWHERE = [
    key("tab", "app.focus_next", "Move to the next pane"),
    key("ctrl+t", "app.switch_theme", "Switch between light and dark"),
    key("question_mark,f1", "app.help", "Help", "help"),
    key("q,ctrl+c", "app.quit", "Quit", "quit"),
]

HELP = {
    "Adjust": [*PARAMETER_LIST, *ADJUST],
    "View": [*TABLES, *SEE],
    "In the list of counterfactuals": COUNTERFACTUAL_LIST,
    "Files": [*FILES, *DATA],
    "Analyse": ANALYSE,
    "Everywhere": [PALETTE, *EVERYWHERE],
}

FOOTER_SHARED = (
    "what if",
    "tables",
    "view",
    "export",
    "save",
    "edit",
    "baseline",
    "define",
    "undo",
)
"""The order of the shared keys in the footer. The keys of the focused pane or of an analysis screen
come before them, and those of `FOOTER_LAST` come after them if there is room."""
FOOTER_LAST = (*(each.description for each in ANALYSE), "open", "palette")
FOOTER_ALWAYS = ("back", "help", "quit")
