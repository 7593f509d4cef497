"""Calling a function that a config names: a user's method or simulator."""

import random
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np


def imported(target: str) -> Any:
    """Return the function `file.py:name` or `package.module:name`."""
    module, _, name = target.rpartition(":")
    is_file = module.endswith(".py")
    if (home := str(Path(module).absolute().parent if is_file else Path.cwd())) not in sys.path[:1]:
        sys.path.insert(0, home)
    return getattr(import_module(Path(module).stem if is_file else module), name)


def seed_globals(seed: int) -> None:
    """Seed the global generators, so that code that uses them does not depend on its batch."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
