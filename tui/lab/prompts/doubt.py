"""Asking how to read an ambiguous data file."""

from crisislab.core.tabular import DoubtError

from ..widgets.picker import Choice, Picker


def doubt_picker(doubt: DoubtError) -> Picker:
    """It closes with the hint that the user has chosen."""
    problem = doubt.problems[0]
    question = ": ".join(filter(None, (problem.key, problem.message)))
    return Picker("How to read the file", [Choice(a, a) for a in doubt.answers], question=question)
