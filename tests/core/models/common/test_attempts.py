import pytest

from crisislab.core import NoSolutionError
from crisislab.core.models.common.attempts import Attempts


def refuse():
    raise NoSolutionError("no-debt", "Firms issue no debt.")


def test_parts_that_fail_for_one_reason_share_a_warning():
    attempts = Attempts()
    found = [
        attempts.attempt(f, 0, part) for f, part in ((refuse, "a"), (lambda: 1, "b"), (refuse, "c"))
    ]
    attempts.require_any()
    assert found == [0, 1, 0]
    assert attempts.warnings == ("Blank for a; c. Firms issue no debt.",)


def test_a_table_with_no_solved_part_is_refused():
    attempts = Attempts()
    attempts.attempt(refuse, None, "a")
    with pytest.raises(NoSolutionError, match="no debt"):
        attempts.require_any()
