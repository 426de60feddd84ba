"""`python -m crisislab.tui.cli`, for use when the `crisislab` script is not on the path."""

from . import main

main()
