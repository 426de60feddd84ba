"""What a model declares: its parameters, units and outputs, and the data it can be fitted to.

Nothing here imports numpy or numba, so the lab can draw its first frame from it.
"""
