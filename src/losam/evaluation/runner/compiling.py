"""Compile the kernels once for each kind of processor, however many jobs start together."""

import json
import sys
from contextlib import suppress
from hashlib import sha256
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from pkgutil import walk_packages

import losam
from losam.base.files import write_text
from losam.evaluation.runner.hardware import processor

STAMPS = Path(".snakemake/losam-compiled")


def compile_once() -> None:
    """The first job compiles, and any others wait for it."""
    machine = repr((processor(), sys.version, version("numba"), losam.__file__))
    stamp = STAMPS / sha256(machine.encode()).hexdigest()[:16]
    if _is_current(stamp):
        return
    STAMPS.mkdir(parents=True, exist_ok=True)
    with stamp.with_suffix(".lock").open("w") as lock:
        with suppress(ImportError, OSError):  # not every system or shared disk has locks
            fcntl = import_module("fcntl")
            fcntl.flock(lock, fcntl.LOCK_EX)
        if not _is_current(stamp):
            print("compiling the kernels", file=sys.stderr, flush=True)
            write_text(stamp, json.dumps({path: Path(path).stat().st_mtime for path in _compile()}))


def _compile() -> list[str]:
    """Import every module that may hold a kernel. Returns the files of those that do."""
    for package in map(import_module, ("losam.numerics", "losam.structure")):
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    compiled = import_module("losam.numerics.compiled")
    names = compiled.__name__, *compiled.KERNEL_MODULES
    return [str(sys.modules[name].__file__) for name in names]


def _is_current(stamp: Path) -> bool:
    """Whether it lists the kernels' files as they now are."""
    try:
        times = json.loads(stamp.read_text())
        return all(Path(path).stat().st_mtime == time for path, time in times.items())
    except (OSError, ValueError):
        return False


if __name__ == "__main__":
    compile_once()
