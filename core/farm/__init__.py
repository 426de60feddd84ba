"""Running many tasks: in this process, in local processes, or on a Dask cluster.

    with open_farm(jobs, scheduler) as farm:
        results = farm.map(function, items, monitor)

`function` is a module-level function or a `functools.partial` of one; it, the items and the
results are pickled. It may be run twice for one item, if a worker dies.
"""

from crisislab.core.errors import InputError, Problem
from crisislab.core.numerics.threads import thread_count

from .base import Farm, FarmError, task_monitor
from .local import LocalFarm

__all__ = ["MOST_JOBS", "Farm", "FarmError", "open_farm", "task_monitor"]

MOST_JOBS = 256
"""Each process takes about 200 MB, so more jobs than this call for a cluster."""


def open_farm(jobs: int | None = None, scheduler: str | None = None) -> Farm:
    """A farm of `jobs` local processes (by default one per core), or a Dask scheduler's workers.

    With `jobs=1` everything runs in this process.
    """
    if scheduler:
        if jobs is not None:
            raise InputError(Problem("--jobs and --scheduler are alternatives.", fix="Keep one."))
        from .cluster import ClusterFarm

        return ClusterFarm(scheduler)
    if jobs is not None and not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"The number of jobs must be from 1 to {MOST_JOBS}, not {jobs}.")
    return Farm() if jobs == 1 else LocalFarm(jobs or thread_count())
