import pytest

from crisislab.core import InputError, load
from crisislab.core.scenario.typed import read_typed


@pytest.mark.parametrize(
    ("scenario", "key", "typed", "value", "read"),
    [
        ("benchmark", "consumption.crisis_persistence", "60 months", 1 - 1 / 60, "lasts 60 months"),
        ("benchmark", "consumption.persistence", "Lasts 20y", 1 - 1 / 240, "lasts 20 years"),
        ("benchmark", "consumption.crisis_rate", "once in 50 years", 0.02, "once in 50 years"),
        ("benchmark", "consumption.crisis_rate", "600 months", 0.02, "once in 50 years"),
        ("benchmark", "consumption.crisis_rate", "never", 0, "never"),
        ("habit", "consumption.disaster_rate", "every 25 yrs", 0.04, "once in 25 years"),
        ("cycles", "cycle.exit_rate.recession", "18 months", 2 / 3, "lasts 1.5 years"),
    ],
)
def test_a_length_of_time_sets_the_number_and_reads_back(scenario, key, typed, value, read):
    field = load(scenario).find(key)
    number = load(scenario, {key: read_typed(field, typed)}).get(key)
    assert number == pytest.approx(value) and field.parameter.reading.text(number) == read


@pytest.mark.parametrize(
    ("given", "message"),
    [("once in 5 years", "how long"), ("0.5 months", "one month"), (60, '"60 months"')],
)
def test_a_time_that_cannot_be_meant_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        load("benchmark", {"consumption.crisis_persistence": given})
