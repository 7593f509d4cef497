"""What the methods that run through causal-learn share."""

import io
import random
import threading
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import BIDIRECTED, Ordering

_global_generator = threading.Lock()


def through_causal_learn(search: Callable[[Floats], Any], X: Floats, seed: int) -> Ordering:
    """Run a search silently, with Python's global generator seeded and then restored."""
    if X.shape[1] == 1:
        return Ordering.of_graph(np.zeros((1, 1), np.int64), seed)
    with _global_generator, redirect_stdout(io.StringIO()):
        state = random.getstate()
        random.seed(seed)
        try:
            ends = search(X.copy()).graph  # [i, j]: at i, -1 is a tail and 1 an arrowhead
        finally:
            random.setstate(state)
    two_heads = (ends == 1) & (ends.T == 1)
    return Ordering.of_graph(np.where(two_heads, BIDIRECTED, ends == -1), seed)
