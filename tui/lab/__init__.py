"""The lab: a Textual app that draws whatever a model declares."""

from collections.abc import Sequence


def open_lab(sources: Sequence[str]) -> None:
    """Run the lab on these scenarios, or on the benchmark if there are none.

    Raises `InputError`, before the screen opens, if a scenario is not valid.
    """
    from .launch import launch

    launch(sources)
