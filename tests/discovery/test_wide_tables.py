"""Many columns, and more columns than rows."""

import numpy as np
import pandas as pd
import pytest

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.metrics.accuracy import retrieval


def test_more_columns_than_rows_and_its_page(tmp_path, browser_page):
    sample = simulate_measured(np.random.default_rng(0), "plain", d=110, n=100, linear=1)
    pd.DataFrame(sample.X).add_prefix("x").to_csv(file := tmp_path / "wide.csv", index=False)
    found = losam.discover(file, n_jobs=2)
    A = np.zeros(sample.truth.shape, int)
    A[tuple(found.edges[end].str[1:].astype(int) for end in ("cause", "effect"))] = 1
    assert retrieval(sample.truth + sample.truth.T, A + A.T)[2] > 0.75
    found.save(tmp_path)
    browser_page.goto((tmp_path / "report.html").as_uri())
    assert browser_page.locator("#links tr").count() == len(found.edges) + 1
    assert f"of the {len(found.edges)} links" in browser_page.inner_text(".advice")
    assert browser_page.locator("figure:visible").count() < 50
    picture = browser_page.locator(".graph svg")
    assert picture.evaluate("svg => svg.clientWidth / svg.width.baseVal.value") > 0.65  # legible
    column, degree = max(found.graph.degree, key=lambda own: own[1])
    browser_page.select_option("#column", label=str(column))
    for part in ("#neighbours button", "figure:visible", "#links tr:visible:has(td)"):
        assert browser_page.locator(part).count() == degree
    browser_page.click("#links tr:visible button")
    assert f"={column}" in browser_page.inner_text("#effect")
    browser_page.set_viewport_size({"width": 390, "height": 800})
    assert browser_page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not browser_page.problems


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
