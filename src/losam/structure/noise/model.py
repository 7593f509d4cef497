"""The interface of all noise models.

Each gives the likelihood of the child as it was recorded. The models of one child share a base
measure, which depends on its values alone, so their likelihoods can be compared.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from losam.base.arrays import Floats
from losam.numerics.probit import Start
from losam.numerics.regression import Regression

Rows = Any  # indices, or a slice for all of them


class Fit(NamedTuple):
    """One noise model fitted to one family. Arrays have an entry for each row fitted."""

    model: "NoiseModel"
    nll: float  # the negative leave-one-out log likelihood, in nats
    neg_log_density: Callable[[], Floats]  # each row's part of it
    edf: float  # degrees of freedom
    residual: Callable[[], Floats]  # if the model is right, independent of the causes
    coefficients: Floats  # of the basis
    recorded: Callable[..., Any]  # the typical record, from `coefficients @ basis`
    extras: int = 0  # devices beyond the plainest model, each priced like a parent
    # A more flexible basis is sought by least squares on these, if the model has them.
    response: Floats | None = None
    weights: Floats | None = None
    log_slope: Floats | None = None  # of the response against the record
    log_scale: Floats | None = None  # where the spread varies
    is_non_gaussian: bool = False  # its density was estimated, which has its own penalty
    pearson: Floats | None = None  # (k, n) residuals of a discrete model, for score tests
    blend: Floats | None = None  # of a probit's or a Tobit model's functions of the record

    def as_start(self, basis: Floats) -> Start:
        """Return it as the start of a related fit. `basis` is its own, on that one's rows."""
        return Start(self.coefficients @ basis, self.blend)


class Parents(Protocol):
    """Functions of a family's parents, for a model of the noise's scale."""

    def for_spread(self) -> tuple[Floats, Floats]:
        """Return the scale's basis: (k, n) linear terms, led by a constant, and (m, n) bumps."""


Refit = Callable[[Fit, Regression, Parents], Fit | None]  # None if it sees nothing to gain


class NoiseModel(Protocol):
    """A conditional distribution of one child, given a regression on its parents."""

    words: str  # what it says of the child, as in "x is ..."
    iterative: bool  # so that a fit gains from a start
    least_tail: float  # see `losam.numerics.pursuit.Loss`

    @property
    def refits(self) -> Sequence[Refit]: ...

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit | None:
        """Return the fit, or None if it cannot beat a simpler one. Iteration may start `near`."""
