"""Values that follow from naming other keys, as a simulated panel follows from naming a seed."""

from dataclasses import replace

from crisislab.core.scenario import Scenario
from crisislab.core.spec.parameters import Values


def without_implication(scenario: Scenario, saved: Scenario, reset: str) -> Scenario:
    """The scenario after the key `reset` went back to the file's value, and so implies nothing."""
    for parameter in scenario.declaration.parameters if scenario.model == saved.model else ():
        if not parameter.implied or parameter.default is None:
            continue
        signs = parameter.implied[1]
        if reset not in (parameter.key, *signs):
            continue
        restored = {key for key in signs if scenario.get(key) == saved.get(key)}
        if restored == set(signs) and scenario.get(parameter.key) == saved.get(parameter.key):
            restored.add(parameter.key)
        unnamed = restored - saved.origins.keys()
        origins = {key: origin for key, origin in scenario.origins.items() if key not in unnamed}
        usual = {} if parameter.key in origins else {parameter.key: parameter.default}
        values = Values({**scenario.values, **usual})
        scenario = replace(scenario, values=values, origins=origins).with_overrides({})
    return scenario


def implied_change(before: Scenario, after: Scenario) -> str:
    """A sentence on a value that has changed without being edited; empty if there is none."""
    for parameter in after.declaration.parameters if before.model == after.model else ():
        key = parameter.key
        if parameter.implied and key not in after.origins and before.get(key) != after.get(key):
            named = [sign for sign in parameter.implied[1] if sign in after.origins]
            if not named:
                return f"{parameter.label} is {after.get(key)} again."
            cause, news = after.find(named[0]).label, f"{parameter.label} is now {after.get(key)}"
            return f"{news}, as {cause} is set. Reset {cause} (r) to go back."
    return ""
