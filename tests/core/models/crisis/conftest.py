"""Figures called "independent" here come from a separate, unpublished implementation by this
project, by another numerical method (Gauss-Legendre panels), and are held to its tolerances."""

import pytest

from crisislab.core import load
from crisislab.core.engine.job import Job
from crisislab.core.models.crisis import pipeline
from crisislab.core.numerics.threads import serial_blas


@pytest.fixture(autouse=True)
def _as_in_a_job():
    with serial_blas():
        yield


@pytest.fixture(scope="session")
def job():
    return Job(load("benchmark"))


@pytest.fixture(scope="session")
def panel_job():
    return Job(load("benchmark", {"simulation.method": "panel"}))


@pytest.fixture(scope="session")
def population_job():
    return Job(load("population", {"simulation.method": "panel"}))


@pytest.fixture(scope="session")
def claims(job):
    return job.once(pipeline.solution).claims


@pytest.fixture(scope="session")
def edited():
    """A job of the benchmark with overrides, on a small panel unless they say otherwise."""
    small = {"simulation.years": 300, "simulation.firms": 20}
    return lambda overrides, name="benchmark": Job(load(name, small).with_overrides(overrides))
