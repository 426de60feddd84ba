"""A frame that is highlighted while a widget inside it has the focus."""

from textual.containers import Vertical


class Pane(Vertical):
    """Styled by the class `-active`, as `:focus-within` would restyle every child at each Tab."""

    def __init__(self) -> None:
        super().__init__(classes="pane")

    def on_descendant_focus(self) -> None:
        self._light()

    def on_descendant_blur(self) -> None:
        self._light()

    def _light(self) -> None:
        self.set_class(self.has_focus_within, "-active", update=False)
        self.app.stylesheet.apply(self)
