"""`python -m crisislab.tui.cli`, for where the `crisislab` script is not on the path."""

from . import main

main()
