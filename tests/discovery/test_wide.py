"""Many columns, and more columns than rows."""

import numpy as np
import pytest

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.metrics.accuracy import retrieval


def test_more_columns_than_rows_and_its_page(tmp_path, browser_page):
    sample = simulate_measured(np.random.default_rng(0), "plain", d=110, n=100, linear=1)
    found = losam.discover(sample.X, n_jobs=2)
    A = np.zeros(sample.truth.shape, int)
    A[found.edges["cause"], found.edges["effect"]] = 1
    assert retrieval(sample.truth + sample.truth.T, A + A.T)[2] > 0.75
    found.save(tmp_path)
    browser_page.goto((tmp_path / "report.html").as_uri())
    assert browser_page.locator("#links tr").count() == len(found.edges) + 1
    assert "Around the strongest edges" in browser_page.inner_text(".graph")
    assert browser_page.locator("figure").count() < 50
    picture = browser_page.locator(".graph svg")
    picture.evaluate("svg => svg.closest('.graph').style.width = '200px'")
    assert picture.evaluate("svg => svg.clientWidth / svg.width.baseVal.value") > 0.65  # legible


def test_400_independent_columns_give_almost_no_edge():
    X = np.random.default_rng(0).laplace(size=(200, 400))
    assert losam.LoSAM(refine=True).fit(X).adjacency_matrix_.sum() <= 2


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr("losam.structure.tuning.THREADED_CELLS", 0)
    X = simulate_measured(np.random.default_rng(0), "plain", d=55, n=150, density=0.7).X
    assert losam.discover(X).edges.equals(losam.discover(X, n_jobs=2).edges)


@pytest.mark.parametrize("use", [losam.causal_order, lambda X, m: losam.discover(X, method=m)])
def test_methods_that_need_more_rows_refuse_by_name(use):
    with pytest.raises(ValueError, match="direct-lingam needs at least 42 for 40 columns"):
        use(np.random.default_rng(0).random((30, 40)), "direct-lingam")
