"""The list that the lab's other lists build on."""

from textual.widgets import OptionList


class Options(OptionList):
    """Textual's list fails on Page Up and Page Down while it has no room, as in a tiny window."""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("page_up", "page_down") or bool(self.scrollable_content_region)
