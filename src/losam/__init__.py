"""Causal ordering for additive noise models with mixed linear and nonlinear mechanisms.

The names in ``__all__`` are the whole public interface; every submodule is private.
In every adjacency matrix, ``A[i, j] = 1`` means i -> j.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from losam.base import moved

moved.install()

__version__ = "0.2.0"
__all__ = [
    "Discovery",
    "Effect",
    "Knowledge",
    "LoSAM",
    "causal_order",
    "discover",
    "effect",
    "prune",
]

if TYPE_CHECKING:
    from losam.api import causal_order, prune
    from losam.base.knowledge import Knowledge
    from losam.discovery.result import Discovery
    from losam.discovery.run import discover
    from losam.effects.result import Effect
    from losam.effects.run import effect
    from losam.estimator import LoSAM

# Resolved on first use: the Snakefile and `losam --help` must not wait for numba or scikit-learn.
_HOMES = {
    "Discovery": "losam.discovery.result",
    "Effect": "losam.effects.result",
    "Knowledge": "losam.base.knowledge",
    "LoSAM": "losam.estimator",
    "causal_order": "losam.api",
    "discover": "losam.discovery.run",
    "effect": "losam.effects.run",
    "prune": "losam.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'losam' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
