"""Any valid scenario of any model gives sound tables or a named refusal.

A RuntimeWarning is an error here, as in every test. `python benchmarks/robustness.py` tries every
end of every range, and more moves.
"""

import functools
import re

import numpy as np
import pytest
from any_scenario import breaches, ends, moves, small, solve

from crisislab.core import NoSolutionError
from crisislab.core.engine.monitor import Monitor
from crisislab.core.scenario import load_text
from crisislab.core.scenario.saving import resolved_text
from crisislab.core.spec.registry import REGISTRY

MOVES, ENDS = 6, 8
"""For each model."""
MOST_REPORTS = 2000
"""Of progress, by one scenario: a measure of its work that a busy machine does not change."""

models = pytest.mark.parametrize("model", list(REGISTRY))


@functools.cache
def usual(model):
    return solve(small(model))


def is_solved(model, overrides):
    """Check one scenario; false if it is refused."""
    scenario, reports = small(model).with_overrides(overrides), []
    assert load_text(resolved_text(scenario)) == scenario

    def count(*report):
        reports.append(report)
        assert len(reports) <= MOST_REPORTS, overrides

    try:
        tables = solve(scenario, Monitor(progress=count))
    except NoSolutionError as refusal:
        assert re.fullmatch(r"[a-z]+(-[a-z]+)*", refusal.reason), overrides
        assert refusal.message.endswith("."), overrides
        return False
    assert list(breaches(tables, usual(model))) == [], overrides
    return True


@models
def test_the_papers_own_scenario_is_sound(model):
    assert list(breaches(usual(model), usual(model))) == []


@models
def test_moves_of_every_parameter_at_once_give_sound_tables_or_a_named_refusal(model):
    solved = [is_solved(model, overrides) for overrides in moves(model, MOVES)]
    assert any(solved)


@models
def test_a_parameter_at_the_end_of_its_range_gives_sound_tables_or_a_named_refusal(model):
    chosen = np.random.default_rng(0).permutation(ends(model))[:ENDS]
    solved = [is_solved(model, overrides) for overrides in chosen]
    assert any(solved)
