"""Other people's methods: a Python function, or a command that reads a CSV and writes an order."""

import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from losam.numerics.arrays import Floats

Method = Callable[[Floats, int], Any]


def from_function(target: str, params: dict[str, Any]) -> Method:
    """`file.py:name` or `package.module:name`, called as `name(X, seed, **params)`."""
    module, _, name = target.rpartition(":")
    is_file = module.endswith(".py")
    sys.path.insert(0, str(Path(module).absolute().parent if is_file else Path.cwd()))
    function = getattr(import_module(Path(module).stem if is_file else module), name)

    def method(X: Floats, seed: int) -> Any:
        # Code that draws from the global generators must not depend on its place in a batch.
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        return function(X, seed, **params)

    return method


def from_command(words: list[str], params: dict[str, Any]) -> Method:
    """No shell is involved. The order goes to the file `{order}`, or else to standard output."""

    def method(X: Floats, seed: int) -> list[int | str]:
        with tempfile.TemporaryDirectory() as folder:
            data, order = Path(folder, "data.csv"), Path(folder, "order.txt")
            names = [f"x{k}" for k in range(X.shape[1])]
            np.savetxt(data, X, fmt="%.17g", delimiter=",", header=",".join(names), comments="")
            values = {**params, "data": data, "order": order, "seed": seed}
            command = [re.sub(r"\{(\w+)\}", lambda m: str(values[m[1]]), word) for word in words]
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
            )
            sys.stderr.write(done.stderr)
            if done.returncode:
                last_words = done.stderr.strip()[-300:]
                raise RuntimeError(f"the command exited with {done.returncode}. {last_words}")
            to_file = any("{order}" in word for word in words)
            if to_file and not order.exists():
                raise RuntimeError("the command wrote no file at {order}")
            text = order.read_text(encoding="utf-8-sig") if to_file else done.stdout
        tokens = re.findall(r"[^\s,;\[\]\"']+", text)
        return [int(t.lstrip("x")) if re.fullmatch(r"x?\d+", t) else t for t in tokens]

    return method
