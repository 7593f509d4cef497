"""A user's own method, as a function or a command."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.files import decoded
from losam.evaluation.answers import column_names, understood
from losam.evaluation.printed_answers import graph_in, order_in
from losam.evaluation.users_code import imported, seed_globals
from losam.methods.result import Ordering

Method = Callable[[Floats, int], Ordering]


def from_function(target: str, params: dict[str, Any]) -> Method:
    """`file.py:name` or `package.module:name`, called as `name(X, seed, **params)`."""
    function = imported(target)

    def method(X: Floats, seed: int) -> Ordering:
        seed_globals(seed)
        return understood(function(X, seed, **params), X.shape[1], seed)

    return method


def from_command(words: list[str], params: dict[str, Any]) -> Method:
    """Run a command, with no shell. It writes `{order}` and `{graph}`, or prints an order."""
    wanted = [kind for kind in ("order", "graph") if any(f"{{{kind}}}" in word for word in words)]
    wanted = [kind for kind in wanted if kind == "order" or kind not in params]

    def method(X: Floats, seed: int) -> Ordering:
        with tempfile.TemporaryDirectory() as folder:
            d = X.shape[1]
            files = {kind: Path(folder, f"{kind}.txt") for kind in wanted}
            data = Path(folder, "data.csv")
            names = column_names(d)
            np.savetxt(data, X, fmt="%.17g", delimiter=",", header=",".join(names), comments="")
            values = {**params, **files, "data": data, "seed": seed}
            printed = _run(
                [re.sub(r"\{(\w+)\}", lambda m: str(values[m[1]]), word) for word in words]
            )
            if unwritten := [kind for kind, path in files.items() if not path.exists()]:
                raise RuntimeError(f"the command wrote no file at {{{unwritten[0]}}}")
            texts = {kind: decoded(path.read_bytes()) for kind, path in files.items()}
        readers = {"order": order_in, "graph": graph_in}
        answer = {
            kind: readers[kind](text, d) for kind, text in (texts or {"order": printed}).items()
        }
        return understood(answer, d, seed)

    return method


def _run(command: list[str]) -> str:
    """Return the standard output. Both streams are logged at once, so a time-out loses nothing."""

    def relay(stream: Any) -> str:
        lines = []
        for line in stream:
            print(line, end="", file=sys.stderr, flush=True)
            lines.append(line)
        return "".join(lines)

    pipes: dict[str, Any] = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
    }
    with (
        subprocess.Popen(command, text=True, errors="replace", **pipes) as process,
        ThreadPoolExecutor(2) as pool,
    ):
        printed, complaints = pool.map(relay, (process.stdout, process.stderr))
    if process.returncode:
        last_words = f"{printed.strip()[-120:]} {complaints.strip()[-300:]}"
        raise RuntimeError(f"the command exited with {process.returncode}. {last_words}")
    return printed
