"""What the data say: each regression and test that LoSAM's two variants ask for, done once."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import combinations
from math import inf
from numbers import Real
from typing import Any, NamedTuple, TypeVar

from losam.base.arrays import Floats, linear_residual, rows, standardise
from losam.base.messages import require_choice
from losam.methods.losam.parts import Parts
from losam.numerics.hsic import pairwise_p_values
from losam.numerics.threads import each

Value = TypeVar("Value")


class Residual(NamedTuple):
    """Stands for e_x, the residual of x regressed on some sorted variables."""

    x: int
    on: tuple[int, ...]


class Evidence:
    """The regressions and independence tests on one table, each computed once."""

    def __init__(self, X: Floats, parts: Parts, alpha: float, marginal_test: str = "kci") -> None:
        if not (isinstance(alpha, Real) and 0 < alpha < 1):
            raise ValueError(f"alpha must be between 0 and 1, not {alpha!r}")
        require_choice("marginal_test", marginal_test, ("kci", "hsic"))
        self.variables: range = range(X.shape[1])
        self._x: Floats = rows(standardise(X))
        self._parts: Parts = parts
        self._alpha: float = alpha
        self._memory: dict[Hashable, Any] = {}
        self._fits: dict[Residual, tuple[Floats, Any, float]] = {}
        self._embedded: list[Any] = each(parts.embed, self._x)
        pairs = list(combinations(self.variables, 2))
        if marginal_test == "hsic":  # its kernel has a fixed width, so X's own units matter
            p_values = pairwise_p_values(rows(X))
            verdicts = [p_values[pair] > alpha for pair in pairs]
        else:
            verdicts = each(lambda pair: self._test(*(self._embedded[k] for k in pair)), pairs)
        self.dependents: list[set[int]] = [set() for _ in self.variables]
        for (i, j), independent in zip(pairs, verdicts, strict=True):
            if not independent:
                self.dependents[i].add(j)
                self.dependents[j].add(i)

    # Questions of the root finder

    def explains(self, i: int, j: int) -> bool:
        """Is x_i independent of the residual of x_j on x_i?"""
        return self._cleanest(j, (i,))[0][i]

    def misfit(self, i: int, j: int) -> float:
        """The mutual information of x_i and the residual of x_j on x_i."""
        return self._cleanest(j, (i,))[1]

    def still_explains(self, j: int, k: int, beside: int) -> bool:
        """Is x_j independent of the residual of x_k on x_j and one more variable?"""
        return self._cleanest(k, tuple(sorted((j, beside))))[0][j]

    def prepare_pairs(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Work out `explains` for these pairs, in parallel."""
        each(lambda pair: self.explains(*pair), pairs)

    # Questions of the sort finder

    def prepare_round(self, residuals: Iterable[Residual]) -> None:
        """Fit the residuals that are new, in parallel, and forget those no longer asked for."""
        self._fits = {e: self._fits.get(e) for e in residuals}  # type: ignore[misc]
        new = [e for e, fit in self._fits.items() if fit is None]
        self._fits.update(zip(new, each(self._closest, new), strict=True))

    def dependence(self, e: Residual) -> float:
        """t*: the summed mutual information of a residual and its predictors."""
        return self._fits[e][2]

    def descends_linearly(self, e: Residual, sources: Iterable[Residual]) -> bool:
        """Is there a source that explains e linearly, while e does not explain it?"""

        def from_source(source: Residual) -> bool:
            # Most pairs are unrelated, and the first test settles those.
            return not self._fits_line(e, source) and self._fits_line(source, e)

        sources = list(sources)
        return any(any(each(from_source, sources[k : k + 2])) for k in range(0, len(sources), 2))

    # How they are answered

    def _remember(self, key: Hashable, work: Callable[[], Value]) -> Value:
        if key not in self._memory:
            self._memory[key] = work()
        return self._memory[key]

    def _test(self, a: Any, b: Any) -> bool:
        return self._parts.p_value(a, b) > self._alpha

    def _both_fits(self, y: int, on: tuple[int, ...]) -> Iterator[Floats]:
        predictors = self._x[list(on)]
        response = self._x[y]
        yield linear_residual(predictors, response)
        yield self._parts.residual(predictors, response)

    def _information(self, e: Floats, on: tuple[int, ...]) -> float:
        return sum(each(lambda s: max(0.0, self._parts.mutual_information(self._x[s], e)), on))

    def _cleanest(self, y: int, on: tuple[int, ...]) -> tuple[dict[int, bool], float]:
        """Return who is independent of the residual of least mutual information, and that MI."""

        def work() -> tuple[dict[int, bool], float]:
            best = self._x[y]
            least = inf
            for e in self._both_fits(y, on):
                if (left := self._information(e, on)) < least:
                    best = e
                    least = left
                if least == 0:  # nothing can do better, so the forest may never be grown
                    break
            embedded = self._parts.embed(best)
            return {s: self._test(self._embedded[s], embedded) for s in on}, least

        return self._remember(("cleanest", y, on), work)

    def _closest(self, residual: Residual) -> tuple[Floats, Any, float]:
        """The fit with the least squared error: its residual, prepared for tests, and its t*."""
        e = min(self._both_fits(*residual), key=lambda e: float(e @ e))
        return e, self._parts.embed(e), self._information(e, residual.on)

    def _fits_line(self, cause: Residual, effect: Residual) -> bool:
        def work() -> bool:
            e, embedded, _ = self._fits[cause]
            left = linear_residual(e[None], self._fits[effect][0])
            return self._test(embedded, self._parts.embed(left))

        return self._remember(("line", cause, effect), work)
