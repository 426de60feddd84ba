"""The sampler's simulation."""

import numpy as np

from crisislab.core.results.tables import MODEL, Row, Table
from crisislab.core.spec.units import PERCENT


def returns(values):
    """Shape (months, firms)."""
    shape = values["run.months"], values["run.firms"] + 1
    shocks = np.random.default_rng(values["run.seed"]).normal(size=shape)
    common = values["returns.mean"] + values["returns.common"] * shocks[:, :1]
    return common + values["returns.own"] * shocks[:, 1:]


def moments(job):
    sample = returns(job.values)
    rows = tuple(Row(key, key, PERCENT) for key in ("mean", "sd", "market_sd"))
    values = sample.mean(), sample.std(), sample.mean(axis=1).std()
    return Table("Moments", rows, (MODEL,), np.array(values))
