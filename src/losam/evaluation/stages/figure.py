"""Draw one figure or table."""

from importlib import import_module
from pathlib import Path
from typing import Any

from losam.evaluation.figures.selection import select
from losam.evaluation.metrics.runs import read_runs


def run(inputs: list[Path], outputs: list[Path], spec: dict[str, Any]) -> None:
    """Draw one figure or table from the runs."""
    runs = select(read_runs(inputs[0]), spec)
    import_module(f"losam.evaluation.figures.{spec['kind']}").draw(
        runs, spec, outputs[0].with_suffix("")
    )
