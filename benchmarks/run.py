"""Print the benchmarks as Markdown: run.py [SECTION...]. Run it on an idle machine."""

import os
import sys
from importlib import import_module

from losam.evaluation.runner.launch import ONE_THREAD
from losam.evaluation.runner.warm import KEEP_MEMORY

SECTIONS = {
    **dict.fromkeys(["kernels", "methods", "refined", "libraries", "profile", "command"], "speed"),
    **dict.fromkeys(["rows", "columns"], "scaling"),
    "scale": "scale",
    "real": "real_tables",
    "verdicts": "confidence",
    **dict.fromkeys(["given", "unknown", "trials", "effect_time", "effect_memory"], "effects"),
    "acic": "acic",
    "dirty": "dirty_cases",
    "review": "graph_checks",
    "hard": "hard_cases",
    "studies": "random_studies",
    **dict.fromkeys(["designs", "oracles"], "designs"),
    **dict.fromkeys(["shuffled", "published", "withheld"], "real_studies"),
    "ablation": "ablation",
    **dict.fromkeys(["checks", "stability", "independent", "hidden"], "trust"),
    **dict.fromkeys(["missing", "series", "shifts"], "whole_tables"),
    **dict.fromkeys(["confidence", "graphs"], "confidence"),
}


def main(chosen: list[str]) -> None:
    if not set(chosen) <= set(SECTIONS):
        sys.exit(f"choose sections from: {', '.join(SECTIONS)}")
    wanted = ONE_THREAD | KEEP_MEMORY  # read only when a process starts
    if not wanted.items() <= os.environ.items():
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | wanted)
    for section in chosen or [
        name for name, home in SECTIONS.items() if home in ("speed", "scaling", "scale")
    ]:
        getattr(import_module(SECTIONS[section]), section)()


if __name__ == "__main__":
    main(sys.argv[1:])
