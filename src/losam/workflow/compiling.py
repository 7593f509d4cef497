"""Compile the kernels once for each kind of processor, however many jobs start together."""

import sys
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from losam.workflow.hardware import processor

PACKAGE = Path(__file__).parents[1]
STAMPS = Path(".snakemake/losam-compiled")


def compile_once() -> None:
    """The first job compiles, and any others wait for it."""
    files = [
        path
        for path in sorted(PACKAGE.glob("[ns]*/*.py"))
        if "\n@kernel(" in path.read_text("utf-8")
    ]
    sources = [
        (path.stat().st_mtime, str(path)) for path in (*files, PACKAGE / "numerics/compiled.py")
    ]
    stamp = (
        STAMPS
        / sha256(repr((processor(), sys.version, version("numba"), sources)).encode()).hexdigest()[
            :16
        ]
    )
    if stamp.exists():
        return
    STAMPS.mkdir(parents=True, exist_ok=True)
    with stamp.with_suffix(".lock").open("w") as lock:
        with suppress(ImportError, OSError):  # not every system or shared disk has locks
            fcntl = import_module("fcntl")
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists():
            print("compiling the kernels", file=sys.stderr, flush=True)
            for path in files:
                import_module(f"losam.{path.parent.name}.{path.stem}")
            stamp.touch()


if __name__ == "__main__":
    compile_once()
