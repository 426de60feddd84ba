"""Every end of every range, and seeded moves of all parameters at once, in each model.

    python benchmarks/robustness.py [MOVES [MODEL...]]

It counts the outcomes, and prints each scenario that fails, breaks a bound or is slow.
"""

import sys
import time
import warnings
from collections import Counter

from any_scenario import breaches, ends, moves, small, solve

from crisislab.core import NoSolutionError
from crisislab.core.spec.registry import REGISTRY

SLOW = 5.0
"""Seconds of CPU."""


def outcomes(model: str, count: int) -> Counter[str]:
    base, found = small(model), Counter[str]()
    usual = solve(base)
    for overrides in (*ends(model), *moves(model, count, seed=1)):
        start, faults = time.process_time(), []
        try:
            faults = list(breaches(solve(base.with_overrides(overrides)), usual))
            found["UNSOUND" if faults else "sound"] += 1
        except NoSolutionError:
            found["refused"] += 1
        except Exception as error:
            faults = [repr(error)]
            found["FAILED"] += 1
        if (seconds := time.process_time() - start) > SLOW or faults:
            print(f"  {overrides}: {seconds:.0f} s", *faults, flush=True)
    return found


def main() -> None:
    warnings.simplefilter("error", RuntimeWarning)
    count = int(sys.argv[1]) if sys.argv[1:] else 5
    for model in sys.argv[2:] or REGISTRY:
        print(model, dict(outcomes(model, count)), flush=True)


if __name__ == "__main__":
    main()
