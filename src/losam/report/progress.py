"""Telling someone who waits what is going on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from losam.base.progress import reported_to
from losam.methods.registry import lookup

LONG_RUN = 10  # seconds
MIN_DONE = 0.03  # share of the work from which the rest is estimated


def duration_notice(method: str, n: int, d: int, subsamples: int, jobs: int) -> str | None:
    """A sentence on how long a run will take, if it is long and its size tells."""
    entry = lookup(method)
    seconds = entry.estimated_seconds(n, d) + subsamples * entry.estimated_seconds(n // 2, d) / jobs
    if seconds < LONG_RUN or entry.takes_any_table:
        return None
    return f"this should take roughly {rough(seconds)}"


def rough(seconds: float) -> str:
    """A duration to one digit."""
    units = ("hours", 3600), ("minutes", 60), ("seconds", 1)
    unit, size = next(((unit, size) for unit, size in units if seconds > 2 * size), units[-1])
    return f"{float(f'{max(seconds / size, 2):.1g}'):g} {unit}"


class Forecast:
    """The current step, and the time that is left at the pace so far."""

    def __init__(self) -> None:
        self.start = time.monotonic()
        self._step = "starting"
        self._total = 0.0

    def update(self, step: str, done: float | None) -> None:
        """Take note of a step, and perhaps of the share of the work that is done."""
        self._step = step
        if done and done >= MIN_DONE:
            self._total = (time.monotonic() - self.start) / done

    def __str__(self) -> str:
        elapsed = time.monotonic() - self.start
        left = max(self._total - elapsed, 0.1 * elapsed)
        return f"{self._step}; about {rough(left)} left" if self._total else self._step


@contextmanager
def progress_shown(shown: bool) -> Iterator[None]:
    """The step and the time: a ticking line on a terminal, or else a line now and then."""
    finished = threading.Event()
    forecast = Forecast()
    terminal = sys.stderr.isatty()
    with tqdm(
        bar_format="{desc} [{elapsed}]", leave=False, disable=not (shown and terminal)
    ) as bar:

        def tick() -> None:
            elapsed = 0.0
            while not finished.wait(0.5 if terminal else max(LONG_RUN, elapsed)):
                bar.set_description_str(str(forecast))
                elapsed = time.monotonic() - forecast.start
                if shown and not terminal:
                    print(f"after {elapsed:.0f} s: {forecast}", file=sys.stderr)

        threading.Thread(target=tick, daemon=True).start()
        try:
            with reported_to(forecast.update):
                yield
        finally:
            finished.set()
