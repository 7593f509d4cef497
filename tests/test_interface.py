"""The public interface: scikit-learn's conventions, and what bad input is told."""

import doctest
import pickle
from dataclasses import fields
from importlib import import_module
from inspect import Parameter, signature

import numpy as np
import pandas as pd
import pyarrow
import pytest
from samples import NAMES, chain, edges, frame, reference, respects
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import losam
from losam.tables.options import ReadOptions


def test_only_these_names_are_promised():
    assert losam.__all__ == [
        *("Discovery", "Effect", "Knowledge", "LoSAM"),
        *("causal_order", "discover", "effect", "prune"),
    ]


@pytest.mark.parametrize("function", [losam.discover, losam.effect])
def test_every_reading_option_is_a_typed_keyword(function):
    parameters = signature(function).parameters
    for option in fields(ReadOptions):
        assert parameters[option.name].default == option.default
        assert parameters[option.name].annotation is not Parameter.empty


@pytest.mark.parametrize(
    "module", ["api", "estimator", "discovery.run", "effects.run", "base.knowledge"]
)
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(import_module(f"losam.{module}"))
    assert attempted
    assert not failed


def test_estimator_agrees_with_the_functions():
    model = losam.LoSAM(random_state=0).fit(chain())
    assert model.roots_ == [2, 3]
    assert model.causal_order_ == losam.causal_order(chain()) == [2, 3, 0, 1]
    assert np.array_equal(model.adjacency_matrix_, losam.prune(chain(), model.causal_order_))
    assert {(2, 0), (0, 1)} <= set(edges(model.adjacency_matrix_))


@pytest.mark.parametrize("refine", [False, True])
def test_scikit_learn_conventions(refine):
    X = frame()
    model = losam.LoSAM(alpha=0.02, refine=refine)
    assert not [name for name in vars(model) if name.endswith("_")]
    assert model.fit(X) is model
    pd.testing.assert_frame_equal(X, frame())
    assert (list(model.feature_names_in_), model.n_features_in_) == (NAMES, 4)
    assert clone(model).get_params() == model.get_params()
    assert not hasattr(clone(model), "causal_order_")
    assert pickle.loads(pickle.dumps(model)).causal_order_ == model.causal_order_
    assert not hasattr(model.fit(X.to_numpy()), "feature_names_in_")
    assert make_pipeline(StandardScaler(), clone(model)).fit(X)[-1].roots_ == model.roots_


@pytest.mark.parametrize("refine", [False, True])
def test_threads_change_nothing(refine):
    X = reference("case2.csv")
    one, four = (losam.LoSAM(refine=refine, n_jobs=k).fit(X) for k in (1, 4))
    assert one.causal_order_ == four.causal_order_
    assert np.array_equal(one.adjacency_matrix_, four.adjacency_matrix_)


def test_the_libraries_give_the_order_of_the_compiled_parts():
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    model = losam.LoSAM(
        regressor="scikit-learn", independence_test="causal-learn", mutual_information="npeet"
    )
    assert model.fit(chain()).causal_order_ == losam.causal_order(chain())
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002


def test_own_parts_are_used_and_left_unfitted():
    forest, calls = ExtraTreesRegressor(5, min_samples_leaf=10), []
    model = losam.LoSAM(regressor=forest, mutual_information=lambda x, y: calls.append(1) or 0.0)
    model.fit(chain())
    assert calls
    assert not hasattr(forest, "estimators_")
    assert forest.random_state is None
    assert losam.LoSAM(independence_test=lambda x, y: 1.0).fit(chain()).roots_ == [0, 1, 2, 3]


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize(("columns", "expected"), [([0], []), ([0, 2], [(1, 0)]), ([2, 3], [])])
def test_one_or_two_columns_and_no_edge(refine, columns, expected):
    model = losam.LoSAM(refine=refine).fit(chain()[:, columns])
    assert edges(model.adjacency_matrix_) == expected
    assert respects(model.causal_order_, model.adjacency_matrix_)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X: X.assign(end=X.end.mask(X.index == 7)), "'end' holds a missing.* row 7"),
        (lambda X: X.assign(end=X.end.astype("Float64").mask(X.index == 7)), "'end' holds a miss"),
        (lambda X: X.assign(end=X.end.mask(X.index == 7, np.inf)), "'end' holds an infinite"),
        (lambda X: X.assign(site="north"), "'site' holds text"),
        (lambda X: X.assign(day=pd.date_range("2020", periods=len(X))), "'day' holds dates"),
        (lambda X: X.assign(end=0.1), "'end' is constant"),
        (lambda X: X.assign(twice=2 * X.end + 1), "'twice' is exactly collinear.*'end'"),
        (lambda X: X.assign(total=X.end + X.start), "'total'.*sum of 'end', 'start'"),
        (lambda X: X.set_axis(list("abca"), axis=1), "'a' appears 2 times"),
        (lambda X: X[:5], "too few rows: 5"),
        (lambda X: X[[]], "0 columns"),
        (lambda X: X.end, "2D"),
        (lambda X: X.assign(end=np.nan).to_numpy(), "column 1 holds a missing"),
    ],
)
def test_bad_tables_are_refused_by_name(spoil, message):
    for use in (losam.LoSAM().fit, losam.causal_order, lambda X: losam.prune(X, range(4))):
        with pytest.raises(ValueError, match=message):
            use(spoil(frame()))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X: losam.causal_order(X, "lossam"), "did you mean 'losam'"),
        (lambda X: losam.causal_order(X, random_state=-1), "random_state"),
        (lambda X: losam.causal_order(X, n_jobs=0), "n_jobs"),
        (lambda X: losam.prune(X, [0, 1, 1, 3]), "repeats 1 and lacks 2"),
        (lambda X: losam.prune(X, range(4), cutoff=5), "cutoff"),
        (lambda X: losam.LoSAM(alpha=2).fit(X), "alpha"),
        (lambda X: losam.LoSAM(regressor=3).fit(X), "fit and predict"),
        (lambda X: losam.LoSAM(independence_test="kci").fit(X), "unknown independence_test"),
        (lambda X: losam.LoSAM(mutual_information=lambda x, y: np.nan).fit(X), "returned NaN"),
    ],
)
def test_bad_settings_are_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call(chain())


def test_a_method_that_needs_more_memory_than_there_is_says_so_first():
    with pytest.raises(ValueError, match=r"score holds n x n matrices: about .* GB"):
        losam.causal_order(np.random.default_rng(0).random((1_000_000, 2)), "score")


def test_the_additive_score_stays_selectable():
    model = losam.LoSAM(refine=True, noise="additive").fit(chain())
    assert model.causal_order_ == losam.causal_order(chain(), "additive-refined")
    with pytest.raises(ValueError, match="did you mean 'additive'"):
        losam.LoSAM(refine=True, noise="aditive").fit(chain())


def test_names_of_mixed_types_and_arrow_tables():
    assert losam.LoSAM().fit(frame().set_axis([0, "a", 2, "b"], axis=1)).roots_ == [2, 3]
    assert list(losam.LoSAM().fit(pyarrow.table(frame())).feature_names_in_) == NAMES


def test_scikit_learns_own_checks():
    declared = {  # docs/library.md lists them
        "check_n_features_in_after_fitting": "it fits 15 rows, and LoSAM needs 20",
        "check_estimators_nan_inf": "it also fits 10 finite rows; NaN and infinities are refused",
        "check_dtype_object": "it wants a TypeError, and every unusable table is a ValueError",
    }
    results = check_estimator(losam.LoSAM(), on_fail=None, on_skip=None)
    assert {r["check_name"] for r in results if r["status"] == "failed"} == set(declared)
