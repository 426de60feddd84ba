"""Seeded scenarios scattered widely around a given one, for any model."""

from contextlib import suppress

import numpy as np

from crisislab.core import InputError

AT_AN_END = 0.03
"""The chance that a number is put at an end of its range, where special cases live."""


def scattered(scenario, count, seed=1):
    """`count` valid scenarios, each number up to e times larger or smaller, or at an end."""
    random = np.random.default_rng(seed)
    fields = [f for f in scenario.fields() if f.is_numeric and f.parameter.kind == "number"]
    while count:
        overrides = {}
        for field in fields:
            allowed, value = field.parameter.range, scenario.get(field.key)
            value *= np.exp(random.uniform(-1, 1))
            if random.random() < AT_AN_END:
                value = random.choice([allowed.low, allowed.high])
            if np.isfinite(value) and value in allowed:
                overrides[field.key] = float(value)
        with suppress(InputError):
            valid = scenario.with_overrides(overrides)
            count -= 1
            yield valid
