from pathlib import Path

import pytest

from crisislab.core import load
from crisislab.core.engine.counterfactuals import across_counterfactuals
from crisislab.core.engine.job import Job
from crisislab.core.errors import CancelledError, NoSolutionError
from crisislab.core.scenario import load_text


def runs_of_a_step_asked_for_twice(error):
    job, runs = Job(load("learning")), []

    def step(job):
        runs.append(job)
        raise error

    for _ in range(2):
        with pytest.raises(type(error)) as raised:
            job.once(step)
        assert raised.value.args == error.args
    return len(runs)


def test_a_step_with_no_solution_is_not_tried_again():
    assert runs_of_a_step_asked_for_twice(NoSolutionError("no-debt", "Why.")) == 1


def test_a_cancelled_step_is_tried_again():
    assert runs_of_a_step_asked_for_twice(CancelledError("Cancelled.")) == 2


def test_a_counterfactual_that_changes_what_is_on_view_is_flagged():
    text = 'extends = "habit"\n[[counterfactual]]\nname = "a"\nset = { "view.rating" = "Aaa" }'
    worlds = across_counterfactuals(Job(load_text(text, Path("mine.toml"))), lambda job: 1.0)
    assert worlds.warnings == ("a sets view.rating, but the labels are still the baseline's.",)
