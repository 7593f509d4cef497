"""Every edge rule: one line here, and one module with `edges(X, order, seed, cutoff)`.

The Snakefile reads this, so it imports no rule.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from losam.base.messages import unknown
from losam.methods.registry import METHODS, Method


class Rule(NamedTuple):
    cost: Method
    takes_cutoff: bool = False


RULES = {
    "cam": Rule(Method("CAM pruning", 0.012, (0.3, 2.7)), takes_cutoff=True),
    "likelihood": Rule(METHODS["random-refined"]),
    "lasso": Rule(Method("Lasso", 0.4, (0.3, 1.5))),
    "edge-discovery": Rule(Method("Edge Discovery", 8.0, (2.7, 2), matrices=8)),
    "das": Rule(Method("DAS", 0.1, (2.7, 1.5), matrices=2), takes_cutoff=True),
    "cam-pygam": Rule(Method("CAM pruning on pyGAM", 2.0, (1, 3)), takes_cutoff=True),
}


def module_of(name: str) -> str:
    """The name of an edge rule's module."""
    if not isinstance(name, str) or name not in RULES:
        raise unknown("rule", name, RULES)
    return "losam.methods.pruning." + name.replace("-", "_")


def load(name: str) -> Callable[..., Any]:
    """An edge rule's `edges` function."""
    return import_module(module_of(name)).edges
