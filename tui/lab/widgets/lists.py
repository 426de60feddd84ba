"""The list that the lab's other lists build on."""

from textual.widgets import OptionList


class Options(OptionList):
    """An `OptionList` that ignores Page Up and Page Down at zero size, where Textual's fails."""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("page_up", "page_down") or bool(self.scrollable_content_region)
