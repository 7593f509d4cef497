"""Seeds are run in batches, named `first-last`. Batches that already exist are never cut again."""

import re
from collections.abc import Collection
from pathlib import Path


def seeds_of(batch: str) -> range:
    """The seeds of a batch, from its name."""
    first, last = map(int, batch.split("-"))
    return range(first, last + 1)


def plan_batches(folder: Path, spans: Collection[range], size: int) -> list[str]:
    """Cover the seeds in `spans` with the batches in `folder`, and new ones of at most `size`.

    So more seeds, or another batch size, runs only the seeds that are new. Planning again midway,
    as every cluster job does, gives the same answer.
    """
    made = [seeds_of(p.stem) for p in folder.glob("*.npz") if re.fullmatch(r"\d+-\d+", p.stem)]
    cuts = {edge for seeds in (*made, *spans) for edge in (seeds.start, seeds.stop)}
    batches = []
    covered = 0
    for span in sorted(spans, key=lambda span: span.start):
        while (first := max(covered, span.start)) < span.stop:
            new = range(first, min(first + size, *(cut for cut in cuts if cut > first)))
            holding = [seeds for seeds in made if first in seeds and seeds.start >= covered]
            batch = max(holding, key=len, default=new)
            batches.append(f"{batch.start}-{batch.stop - 1}")
            covered = batch.stop
    return batches
