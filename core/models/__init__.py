"""One package for each model, beside `common` and `twostate`, which models share.

Nothing imports a model: `spec.registry` loads one by the name that a scenario gives.
"""
