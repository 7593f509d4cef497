"""LoSAM as a scikit-learn estimator."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator

from losam.base.checks import checked_seed, checked_table, require_rows
from losam.base.knowledge import Knowledge
from losam.base.messages import require_choice
from losam.methods.pruning import cam
from losam.methods.registry import LOSAM_SETTINGS, load, lookup
from losam.numerics.threads import threads

REFINED = {"any": "losam-refined", "additive": "additive-refined"}


class LoSAM(BaseEstimator):
    """Causal order and graph of an additive noise model with linear and nonlinear mechanisms.

    Parameters
    ----------
    alpha : float, default=0.01
        Two vectors count as independent when the test's p-value is above this.
    regressor : "compiled", "scikit-learn" or a scikit-learn regressor
        The two names are the paper's random forest. A regressor is cloned for each fit, and
        seeded from `random_state` unless it has a seed of its own.
    independence_test : "compiled", "causal-learn" or callable
        The two names are the KCI test. A callable takes two vectors and returns a p-value.
    mutual_information : "compiled", "npeet" or callable
        The two names are the KSG estimator. A callable takes two vectors and returns a number.
    marginal_test : "kci" or "hsic", default="kci"
        The test of which pairs of variables are dependent. "kci" uses `independence_test`, as the
        paper describes. "hsic" is the test in the authors' scripts. Its kernel has a fixed width
        and is applied to X as given, so its result depends on the columns' units.
    refine : bool, default=False
        Improve LoSAM's order by a likelihood search, which also chooses the edges. More accurate
        than the paper's method, which is what False gives.
    noise : "any" or "additive", default="any"
        The search's score. "any" lets models of skewed, discrete, floored and unevenly spread data
        compete; "additive" assumes noise that is simply added on, as plain LoSAM always does.
    directions : "evidence" or "likelihood", default="evidence"
        With the "any" score, "evidence" drops an edge that a hidden common cause explains better,
        and "likelihood" keeps it. Either way, the likelihood gives every direction.
    knowledge : Knowledge, optional
        What is known beforehand. Needs ``refine=True``.
    random_state : int, default=0
    n_jobs : int, optional
        Threads to use; -1 means all cores. It never changes the result.

    Attributes
    ----------
    causal_order_ : list of int
        Column indices, causes first.
    roots_ : list of int
        The variables found to have no cause.
    adjacency_matrix_ : ndarray of shape (n_features, n_features)
        ``A[i, j] = 1`` means i -> j. From CAM pruning, or from the search if `refine` is set.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if X has column names that are all strings.

    Examples
    --------
    >>> import numpy as np, losam
    >>> cause, noise = np.random.default_rng(0).uniform(-1, 1, (2, 500))
    >>> model = losam.LoSAM().fit(np.column_stack([cause**2 + 0.2 * noise, cause]))
    >>> model.causal_order_, model.adjacency_matrix_.tolist()
    ([1, 0], [[0, 0], [1, 0]])
    """

    # For estimators that were pickled without them
    noise = "any"
    directions = "evidence"
    marginal_test = "kci"

    def __init__(
        self,
        *,
        alpha: float = 0.01,
        regressor: Any = "compiled",
        independence_test: Any = "compiled",
        mutual_information: Any = "compiled",
        marginal_test: str = "kci",
        refine: bool = False,
        noise: str = "any",
        directions: str = "evidence",
        knowledge: Knowledge | None = None,
        random_state: int = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.alpha = alpha
        self.regressor = regressor
        self.independence_test = independence_test
        self.mutual_information = mutual_information
        self.marginal_test = marginal_test
        self.refine = refine
        self.noise = noise
        self.directions = directions
        self.knowledge = knowledge
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: None = None) -> Self:
        """Learn from X, an array or DataFrame of shape (n_samples, n_features). y is ignored."""
        values, labels = checked_table(X, wide=True)
        if self.refine not in (True, False):
            raise ValueError(f"refine must be True or False, not {self.refine!r}")
        require_choice("noise", self.noise, REFINED)
        method = REFINED[self.noise] if self.refine else "losam"
        require_choice("directions", self.directions, ("evidence", "likelihood"))
        if (method, self.directions) == ("losam-refined", "likelihood"):
            method = "likelihood-refined"
        require_rows(len(values), values.shape[1], lookup(method).takes_any_table, method)
        settings = {name: getattr(self, name) for name in LOSAM_SETTINGS}
        if self.knowledge:
            if not self.refine:
                raise ValueError("losam cannot honour prior knowledge: set refine=True")
            settings["constraints"] = self.knowledge._constraints(labels)
        with threads(self.n_jobs):
            found = load(method)(values, checked_seed(self.random_state), **settings)
            adjacency = found.adjacency if self.refine else cam.edges(values, found.order)
        self.__dict__.pop("feature_names_in_", None)
        if all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(labels, dtype=object)
        self.n_features_in_ = len(labels)
        self.causal_order_ = found.order
        self.roots_ = found.roots
        self.adjacency_matrix_ = adjacency
        return self
