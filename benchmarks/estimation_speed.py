"""The local fit of eight parameters from Table 3, against one solve by the paper's method.

Both run on one core. The fit is at the paper's panel size and includes its report.
"""

import os
import time
from dataclasses import replace

os.environ["NUMBA_NUM_THREADS"] = "1"

import paper_method

from crisislab.core import estimate, load, run
from crisislab.core.numerics.memo import forget


def main() -> None:
    benchmark = load("benchmark")
    section = {**load("re-estimated").estimation, "search": "local"}
    run(benchmark, "moments")  # Compiles.
    forget()
    start = time.perf_counter()
    found = estimate(replace(benchmark, estimation=section), jobs=1, checkpoint=False)
    ours, summary = time.perf_counter() - start, found.tables["summary"].frame["value"]
    theirs = paper_method.seconds(benchmark)
    print(f"Local fit: {ours:.1f} s, {summary['runs']:.0f} runs of the model")
    print(f"RMS relative error at its end: {summary['rms_error']:.2f}%")
    print(f"One solve by the paper's method: {theirs:.1f} s")
    print(f"The fit takes as long as {ours / theirs:.1f} such solves")


if __name__ == "__main__":
    main()
