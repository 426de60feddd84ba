"""The shipped scenario files and, under `published/`, the papers' figures."""
