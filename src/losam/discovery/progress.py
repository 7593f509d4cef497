"""Telling someone who waits what is going on."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from tqdm import tqdm

from losam.base.progress import reported_to
from losam.methods.registry import lookup

LONG_RUN = 10  # seconds


def duration_notice(method: str, n: int, d: int, subsamples: int, jobs: int) -> str | None:
    """A sentence on how long the run will take, or None if it is short."""
    score = lookup(method).estimated_seconds
    seconds = score(n, d) + subsamples * score(n // 2, d) / jobs
    if seconds < LONG_RUN:
        return None
    unit, size = next(
        u for u in (("hours", 3600), ("minutes", 60), ("seconds", 1)) if seconds > 2 * u[1]
    )
    rough = float(f"{seconds / size:.1g}")
    return (
        f"this should take roughly {rough:g} {unit}, or several times that if the graph is dense or"
        " the columns discrete"
    )


@contextmanager
def progress_shown(shown: bool) -> Iterator[None]:
    """The step and the time so far: a ticking line on a terminal, or else a line now and then."""
    finished, step, terminal = threading.Event(), ["starting"], sys.stderr.isatty()
    form, start = "{desc} [{elapsed}]", time.monotonic()
    with tqdm(bar_format=form, leave=False, disable=not (shown and terminal)) as bar:

        def tick() -> None:
            while not finished.wait(0.5 if terminal else 2 * LONG_RUN):
                bar.set_description_str(step[0])
                if shown and not terminal:
                    print(f"after {time.monotonic() - start:.0f} s: {step[0]}", file=sys.stderr)

        threading.Thread(target=tick, daemon=True).start()
        try:
            with reported_to(partial(step.__setitem__, 0)):
                yield
        finally:
            finished.set()
