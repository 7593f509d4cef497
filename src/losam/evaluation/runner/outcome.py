"""A few lines on where a run's results are, and on the runs that failed."""

import csv
import os
from collections import Counter
from pathlib import Path

from losam.base.files import DamagedFileError
from losam.base.messages import listing
from losam.evaluation.runner import stamps

MAX_METHODS = 6  # named in the summary of failures; `runs.csv` has all


def summary(folder: Path) -> list[str]:
    """The lines that tell how the runs in a results folder ended."""
    shown = Path(os.path.relpath(folder))
    lines = [f"Results are in {shown}:"]
    lines += [
        f"  {shown / name}"
        for name in ("report.html", "verdicts.md", "runs.csv", "theorems")
        if (folder / name).exists()
    ]
    if figures := {path.stem for path in folder.glob("figures/*.csv")}:
        held = f"{len(figures)} figures and tables" if len(figures) > 1 else figures.pop()
        lines.append(f"  {shown / 'figures'}: {held}")
    if (folder / stamps.EARLIER).exists():
        lines.append(f"  {shown / stamps.EARLIER}: what other configs left under this name")
    runs = {}
    # runs.csv is what the report counts, but a part that was built since has newer scores.
    parts = sorted(folder.glob("scores/*.csv"))
    whole = folder / "runs.csv"
    current = whole.exists() and all(p.stat().st_mtime <= whole.stat().st_mtime for p in parts)
    for path in [whole] if current else parts:
        try:
            stamps.require_whole(path)
        except DamagedFileError as error:
            return [*lines, str(error)]
        with path.open(encoding="utf-8", newline="") as file:
            runs.update(
                {(run["dataset"], run["method"], run["seed"]): run for run in csv.DictReader(file)}
            )
    failed = [run for run in runs.values() if run["status"] != "ok"]
    if fitted := [run["method"] for run in runs.values() if run.get("machine") == "here"]:
        lines.append(f"{len(fitted):,} runs were fitted here, of {listing(dict.fromkeys(fitted))}")
    if fitted or any(run.get("machine") == "published" for run in runs.values()):
        lines.append(f"{len(runs) - len(fitted):,} runs were borrowed from the published scores")
    if runs:
        lines.append(f"{len(runs):,} runs, of which {len(failed):,} failed{':' if failed else ''}")
    for method, count in Counter(run["method"] for run in failed).most_common(MAX_METHODS):
        reason = next(run["reason"] for run in failed if run["method"] == method)
        lines.append(f"  {method}: {count:,}, the first with {reason[:120]}")
    return lines
