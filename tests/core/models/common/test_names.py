"""What the models have in common has one name."""

import pytest

from crisislab.core.models.common.parameters import SEED
from crisislab.core.spec.registry import REGISTRY, find_model

MODELS = [find_model(name) for name in REGISTRY]


@pytest.mark.parametrize("model", MODELS, ids=list(REGISTRY))
def test_a_model_that_draws_numbers_has_the_common_seed(model):
    assert [each for each in model.parameters if "seed" in each.key] in ([], [SEED])


@pytest.mark.parametrize("name", ["counterfactuals", "comparable", "defaults", "spreads", "skews"])
def test_a_table_has_one_tab_label_in_every_model(name):
    assert len({o.label for model in MODELS for o in model.outputs if o.name == name}) == 1


def test_the_largest_seed_is_not_rounded_in_messages():
    assert str(SEED.range) == "at least 0 and at most 9,007,199,254,740,992"
