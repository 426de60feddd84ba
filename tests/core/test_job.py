import pytest

from crisislab.core import load
from crisislab.core.errors import CancelledError, NoSolutionError
from crisislab.core.job import Job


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
