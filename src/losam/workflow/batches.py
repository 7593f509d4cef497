"""Seeds are run in batches, named `first-last`. Batches that already exist are never cut again."""

import re
from collections.abc import Collection
from pathlib import Path


def seeds_of(batch: str) -> range:
    first, last = map(int, batch.split("-"))
    return range(first, last + 1)


def plan_batches(folder: Path, counts: Collection[int], size: int) -> list[str]:
    """Cover the largest of `counts` with the batches in `folder`, and new ones of at most `size`.

    So more seeds, or another batch size, runs only the seeds that are new. Planning again midway,
    as every cluster job does, gives the same answer.
    """
    made = [seeds_of(p.stem) for p in folder.glob("*.npz") if re.fullmatch(r"\d+-\d+", p.stem)]
    stops = {seeds.start: seeds.stop for seeds in sorted(made, key=len)}
    batches, first = [], 0
    while first < max(counts):
        stop = stops.get(first) or min(first + size, *(k for k in {*counts, *stops} if k > first))
        batches.append(f"{first}-{stop - 1}")
        first = stop
    return batches
