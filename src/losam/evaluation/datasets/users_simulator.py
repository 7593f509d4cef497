"""A user's own simulator: a function that returns data and their graph."""

from typing import Any

import numpy as np

from losam.base.checks import checked_table
from losam.base.graphs import ancestry
from losam.evaluation.answers import checked_graph
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.users_code import imported, seed_globals


def simulated(rng: np.random.Generator, function: str, settings: dict[str, Any]) -> Sample:
    """Return the result of `function(rng, **settings)`, with standardised and shuffled columns."""
    seed_globals(int(rng.integers(2**32)))
    answer = imported(function)(rng, **settings)
    try:
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise ValueError("it must return the data and their graph, as a pair")
        X, columns = checked_table(answer[0])
        truth = checked_graph(answer[1], columns)
        if ancestry(truth).diagonal().any():
            raise ValueError("its graph has a cycle or an undirected edge")
    except ValueError as error:
        raise ValueError(f"the simulator {function}: {error}") from None
    return Sample.standardised(X, truth).shuffled(rng)
