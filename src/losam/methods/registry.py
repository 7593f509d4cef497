"""Every method: one entry here, and one module of the same name with `fit(X, seed, **settings)`.

The Snakefile reads this, so it imports no method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from losam.base.messages import unknown

if TYPE_CHECKING:
    from losam.methods.result import Ordering

PARTS = ("regressor", "independence_test", "mutual_information")
LOSAM_SETTINGS = ("alpha", *PARTS, "marginal_test")


@dataclass(frozen=True)
class Method:
    """What is known of a method without importing it: its label, cost and abilities."""

    label: str
    seconds: float  # on one thread at n = 1000, d = 10, measured on a slow core
    growth: tuple[float, float] = (1, 2)  # the powers of n and d that its time follows
    matrices: int = 0  # n x n arrays held at once
    settings: tuple[str, ...] = ()
    own_edges: bool = False
    seeded: bool = True  # the same seed gives the same result
    takes_knowledge: bool = False
    takes_any_table: bool = False  # categories, missing values, interventions, lags, d > n
    revision: int = 1  # raised whenever its scores change, so that older ones are not borrowed

    @property
    def behaviour(self) -> dict[str, Any]:
        """All of this entry that can change a result: everything but its label and its cost."""
        descriptive = ("label", "seconds", "growth", "matrices")
        return {key: value for key, value in vars(self).items() if key not in descriptive}

    def estimated_seconds(self, n: int, d: int) -> float:
        return self.seconds * (n / 1000) ** self.growth[0] * (d / 10) ** self.growth[1]

    def estimated_bytes(self, n: int, d: int) -> int:
        return 8 * n * (self.matrices * n + 12 * d + 300)


SEARCH: dict[str, Any] = {"own_edges": True, "takes_knowledge": True, "revision": 2}
METHODS = {
    "losam": Method("LoSAM", 0.4, (1, 1.5), settings=(*LOSAM_SETTINGS, "roots")),
    "losam-printed": Method("LoSAM (printed)", 0.5, (1, 2.5), settings=LOSAM_SETTINGS),
    "losam-refined": Method(
        "LoSAM (refined)", 0.8, (0.7, 1.15), settings=LOSAM_SETTINGS, **SEARCH, takes_any_table=True
    ),
    "random-refined": Method("Random (refined)", 0.8, (0.7, 1.15), **SEARCH, takes_any_table=True),
    "direct-lingam": Method("DirectLiNGAM", 0.005, (1, 3), settings=("backend",)),
    "resit": Method("RESIT", 0.7, (1.7, 2.7), matrices=1, settings=("backend",)),
    "score": Method("SCORE", 0.25, (2.7, 1), matrices=2, settings=("backend",)),
    "nogam": Method("NoGAM", 0.8, (2.7, 2), matrices=2, settings=("backend",)),
    "caps": Method("CaPS", 0.25, (2.7, 1), matrices=2),
    "cam": Method("CAM", 0.15, (0.2, 4), settings=("backend",)),
    "nhts": Method("NHTS", 0.8, (2.5, 2), matrices=4, settings=("backend",)),
    "dagma": Method("DagmaLinear", 4.0, (0, 1)),
    "var-sort": Method("VarSort", 0.001),
    "r2-sort": Method("R²-Sort", 0.001),
    "rand-sort": Method("RandSort", 0.001),
    "additive-refined": Method(
        "Additive (refined)", 1.0, (1, 1.5), settings=LOSAM_SETTINGS, **SEARCH
    ),
    "das": Method("DAS", 0.4, (2.7, 1), matrices=2, own_edges=True),
    "adascore": Method(
        "AdaScore", 30.0, (2.5, 4), matrices=3, settings=("time_limit",), own_edges=True
    ),
    "listen": Method("LISTEN", 0.001, settings=("form",)),
    "diffan": Method("DiffAN", 400.0, (1, 0.5), settings=("epochs", "residue")),
    "flop": Method("FLOP", 0.02, (0, 2.5), own_edges=True, seeded=False),
    "pc": Method("PC", 0.1, (0, 4), own_edges=True),
    "ges": Method("GES", 0.5, (0.3, 4), own_edges=True),
    "boss": Method("BOSS", 0.3, (0, 3), own_edges=True, revision=2),
    "cam-uv": Method("CAM-UV", 60.0, (2, 3), matrices=6, own_edges=True),
    "likelihood-refined": Method(
        "Likelihood (refined)",
        0.8,
        (0.7, 1.15),
        settings=LOSAM_SETTINGS,
        **SEARCH,
        takes_any_table=True,
    ),
    "kurtosis-sort": Method("KurtosisSort", 0.001),
    "column-order": Method("Column order", 0.001),
}


LOSAM_MODULES = {"losam": "losam.as_run", "losam-printed": "losam.as_printed"}


def lookup(name: str) -> Method:
    """A method's entry. Raise, with the nearest name, if there is none."""
    if not isinstance(name, str) or name not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[name]


def module_of(name: str) -> str:
    """The name of a method's module."""
    lookup(name)
    package = "refined" if name.endswith("-refined") else "baselines"
    return "losam.methods." + LOSAM_MODULES.get(name, f"{package}.{name.replace('-', '_')}")


def load(name: str) -> Callable[..., "Ordering"]:
    """A method's `fit` function."""
    return import_module(module_of(name)).fit
