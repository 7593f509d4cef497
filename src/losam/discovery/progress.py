"""Telling someone who waits what is going on."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from losam.methods.registry import lookup

LONG_RUN = 10  # seconds


def duration_notice(method: str, n: int, d: int, subsamples: int, jobs: int) -> str | None:
    score = lookup(method).estimated_seconds
    seconds = score(n, d) + subsamples * score(n // 2, d) / jobs
    if seconds < LONG_RUN:
        return None
    unit, size = next(
        u for u in (("hours", 3600), ("minutes", 60), ("seconds", 1)) if seconds > 2 * u[1]
    )
    rough = float(f"{seconds / size:.1g}")
    return (
        f"this should take roughly {rough:g} {unit}, or ten times that if the graph is dense or"
        " the columns discrete"
    )


@contextmanager
def progress_bar(steps: int, shown: bool) -> Iterator[Callable[[str], None]]:
    """Call it with the name of each next step. It shows on a terminal only, and keeps ticking."""
    form = "{desc:<12} {bar} {n}/{total} [{elapsed}]"
    finished = threading.Event()
    hidden = not (shown and sys.stderr.isatty())
    with tqdm(total=steps, desc="ordering", bar_format=form, leave=False, disable=hidden) as bar:

        def tick() -> None:
            while not finished.wait(1):
                bar.refresh()

        def advance(step: str) -> None:
            bar.set_description_str(step, refresh=False)
            bar.update()

        threading.Thread(target=tick, daemon=True).start()
        try:
            yield advance
        finally:
            finished.set()
