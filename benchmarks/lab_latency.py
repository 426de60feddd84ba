"""How quickly the lab starts and answers, in a real terminal of 160 by 48.

    python benchmarks/lab_latency.py [SCENARIO] [--cold] [--plain collector|painting]

--cold adds a first start, with nothing compiled. --plain leaves Python's garbage collector, or
Textual's painting, as it comes. A pause is a gap between two beats of a 2 ms
timer on the interface's event loop: no key is read and nothing is drawn during one.
"""

import argparse
import asyncio
import json
import statistics
import sys
import tempfile
import time
from contextlib import nullcontext
from pathlib import Path

from pseudo_terminal import Terminal

SIZE = (160, 48)
STARTS, NUDGES, HELD_KEYS = 3, 10, 60
REPEAT_SECONDS = 1 / 30
"""A keyboard's usual rate for a held key."""
BEAT_SECONDS = 0.002
LEFT, RIGHT, DOWN, ESCAPE = "\x1b[D", "\x1b[C", "\x1b[B", "\x1b"
FRAME, FIGURES = "quit", "✓ solved"
BARE_APP = """
from textual.app import App
class Bare(App):
    def compose(self):
        from textual.widgets import Static
        yield Static("quit")
Bare().run()
"""


def watched_lab(scenario: str, log: Path, plain: str) -> None:
    """Run the lab, and record the end, length and CPU time of each pause of its event loop."""
    from crisislab.tui.lab import launch, open_lab
    from crisislab.tui.lab.widgets import backdrop, painting

    if plain == "collector":
        launch.garbage_collection.imports_frozen = nullcontext
    if plain == "painting":
        del painting.PaintsOnce._compositor_refresh, backdrop.OverBackdrop.render_line
    pauses = []

    async def beat() -> None:
        while True:
            wall, cpu = time.monotonic(), time.thread_time()
            await asyncio.sleep(BEAT_SECONDS)
            now = time.monotonic()
            pauses.append((now, now - wall - BEAT_SECONDS, time.thread_time() - cpu))

    run = launch.Lab.run_async

    async def run_watched(app: launch.Lab) -> None:
        beating = asyncio.create_task(beat())
        await run(app)
        beating.cancel()
        log.write_text(json.dumps(pauses))

    launch.Lab.run_async = run_watched
    open_lab([scenario])


def start(scenario: str, env: dict[str, str]) -> tuple[float, float, bool]:
    """Seconds to the frame and to the figures, and whether the lab said that it was compiling."""
    with Terminal([sys.executable, "-m", "crisislab.tui.cli", scenario], SIZE, env) as terminal:
        frame, figures = terminal.wait_for(FRAME), terminal.wait_for(FIGURES)
        return frame - terminal.started, figures - terminal.started, "compiling" in terminal.text


def bare_start() -> float:
    with Terminal([sys.executable, "-c", BARE_APP], SIZE) as terminal:
        return terminal.wait_for(FRAME) - terminal.started


def bare_update(source: str) -> float:
    """Seconds that the overview takes after a nudge, with no interface at all."""
    from crisislab.core import load, run
    from crisislab.tui.lab.state.values import nudged

    scenario, times = load(source), []
    field = scenario.fields()[0]
    for steps in range(NUDGES):
        value = scenario.get(field.key)
        moved = scenario.with_overrides({field.key: nudged(field, value, -1 - steps, value)})
        began = time.monotonic()
        run(moved, "overview")
        times.append(time.monotonic() - began)
    return statistics.median(times)


def work(terminal: Terminal) -> tuple[list[float], float, dict[str, float]]:
    """Each nudge's wait for figures, the wait after a held key, and when each activity began."""
    began = {"loading the model": terminal.wait_for(FRAME) + 0.1}
    terminal.wait_for(FIGURES)
    terminal.idle(3)
    began["nudging"], waits = time.monotonic(), []
    for _ in range(NUDGES):
        pressed = terminal.send(LEFT)
        waits.append(terminal.wait_for(FIGURES) - pressed)
        terminal.idle(0.5)
    began["holding a key"] = time.monotonic()
    for _ in range(HELD_KEYS):
        terminal.idle(REPEAT_SECONDS)
        released = terminal.send(RIGHT)
    after_holding = terminal.wait_for(FIGURES) - released
    for activity, keys in (
        ("changing tabs", "23]21"),
        ("moving the cursor", ["\t", *[DOWN] * 5, "\t"]),
        ("opening dialogs", ["\r", ESCAPE, "d", ESCAPE, "x", ESCAPE, "?", ESCAPE]),
        ("opening panes", ["e", ESCAPE, "f", "f", "1", "w", ESCAPE]),
    ):
        began[activity] = time.monotonic()
        for key in keys:
            terminal.send(key)
            terminal.idle(0.7)
    began["end"] = terminal.send("R")
    terminal.idle(0.5)
    terminal.send("q")
    terminal.wait_for_end()
    return waits, after_holding, began


def report_starts(scenario: str, folder: Path, *, cold: bool) -> None:
    env = {"CRISISLAB_STATE_DIR": str(folder)}
    if cold:
        frame, figures, said = start(scenario, {**env, "NUMBA_CACHE_DIR": str(folder / "cache")})
        print(f"First start: frame {frame:.2f} s, figures {figures:.1f} s (target 30)", end="")
        print(", with" if said else ", WITHOUT", "the notice of compiling")
    start(scenario, env)
    frames, figures, _ = zip(*(start(scenario, env) for _ in range(STARTS)), strict=True)
    frame, bare = statistics.median(frames), min(bare_start() for _ in range(STARTS))
    print(f"First frame: {frame:.2f} s (target 1), {frame / bare:.1f} times an empty Textual app's")
    print(f"First figures: {statistics.median(figures):.2f} s (target 3)")


def report_work(scenario: str, folder: Path, plain: str) -> None:
    import paper_method  # Not above, or the lab under watch would start with numba loaded.

    log = folder / "pauses.json"
    command = [sys.executable, __file__, scenario, "--log", str(log), "--plain", plain]
    with Terminal(command, SIZE, {"CRISISLAB_STATE_DIR": str(folder)}) as terminal:
        waits, after_holding, began = work(terminal)
    wait, bare = statistics.median(waits), bare_update(scenario)
    print(f"Key to new figures: median {wait:.3f} s, worst {max(waits):.3f} s")
    print(f"  {paper_method.seconds() / wait:.0f}× faster than the paper's method (target 75×)")
    print(f"  {wait / bare:.2f} times the computation alone ({bare:.3f} s)")
    print(f"  after {HELD_KEYS} keys held down: {after_holding:.3f} s")
    print("Longest pause in ms (target 50), and the most that was the interface's own work:")
    pauses, times = json.loads(log.read_text()), list(began.values())
    for activity, since, until in zip(began, times, times[1:], strict=False):
        _, walls, cpus = zip(*(each for each in pauses if since <= each[0] < until), strict=True)
        print(f"  {activity:<20}{1000 * max(walls):6.0f}{1000 * max(cpus):6.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", default="benchmark")
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("--plain", choices=("", "collector", "painting"), default="")
    parser.add_argument("--log", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.log:
        watched_lab(options.scenario, options.log, options.plain)
        return
    with tempfile.TemporaryDirectory() as folder:
        report_starts(options.scenario, Path(folder), cold=options.cold)
        report_work(options.scenario, Path(folder), options.plain)


if __name__ == "__main__":
    main()
