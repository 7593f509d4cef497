"""The simulators and the Sachs loader."""

import networkx as nx
import numpy as np
import pytest
from CausalDisco.analytics import r2_sortability
from samples import respects
from scipy import stats

from losam.evaluation.datasets import cdt, sachs
from losam.evaluation.datasets.graphs import erdos_renyi
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.mechanism_classes import MECHANISMS, NOISES, simulate_mechanism_class
from losam.evaluation.datasets.rounding import rounded
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import SORTABILITY, draw_noise, simulate
from losam.evaluation.plan.settings import expand


def rng(seed=0):
    return np.random.default_rng(seed)


def is_acyclic(adjacency):
    return nx.is_directed_acyclic_graph(nx.DiGraph(adjacency))


@pytest.mark.parametrize(
    ("simulator", "kind", "mean", "variance"),
    [
        ("printed", "uniform", 0, 1 / 12),
        ("printed", "laplace", 0, 1 / 12),
        ("printed", "gaussian", 0, 1 / 12),
        ("scripts", "uniform", (1 + 3**0.5) / 4, 2 / 3 - ((1 + 3**0.5) / 4) ** 2),
        ("scripts", "laplace", 0, (1 / 12 + 3 / 4) / 2),
        ("scripts", "gaussian", 0, (1 / 12 + 1 / 4) / 2),
    ],
)
def test_noise_has_its_closed_form_moments(simulator, kind, mean, variance):
    noise = draw_noise(rng(), simulator, kind, (1, 400_000))
    assert noise.mean() == pytest.approx(mean, abs=0.005)
    assert noise.var() == pytest.approx(variance, rel=0.02)


@pytest.mark.parametrize("density", [1, 2])
def test_graphs_have_density_times_d_edges(density):
    counts = [erdos_renyi(rng(seed), 10, density).sum() for seed in range(500)]
    assert np.mean(counts) == pytest.approx(10 * density, rel=0.04)


@pytest.mark.parametrize(("simulator", "limit"), [("scripts", 0.7), ("printed", 0.75)])
def test_samples_are_standardised_shuffled_and_hard_to_sort(simulator, limit):
    samples = [simulate(rng(seed), simulator, n=200) for seed in range(8)]
    for sample in samples:
        np.testing.assert_allclose(sample.X.std(axis=0), 1)
        assert is_acyclic(sample.truth)
        assert r2_sortability(sample.X, sample.truth) == pytest.approx(sample.sortability)
        assert sample.sortability <= limit
    assert not any(respects(list(range(10)), sample.truth) for sample in samples)
    assert np.array_equal(samples[0].X, simulate(rng(0), simulator, n=200).X)


def test_the_last_draw_is_kept_when_the_limit_is_never_met(monkeypatch):
    monkeypatch.setitem(SORTABILITY, "printed", (-1, 7))
    sample = simulate(rng(), "printed", n=100)
    assert sample.draws == 7
    assert sample.sortability == pytest.approx(r2_sortability(sample.X, sample.truth))


def test_edges_point_from_row_to_column():
    """A linear effect's residual on its cause is the bounded noise; the reverse one is not."""
    for seed in range(5):
        sample = simulate(rng(seed), "printed", d=2, n=5000, linear=1)
        cause, effect = sample.X.T[np.argwhere(sample.truth)[0]]
        residual = effect - np.mean(cause * effect) * cause
        assert np.ptp(residual) / residual.std() == pytest.approx(12**0.5, rel=0.05)


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("noise", NOISES)
def test_other_families(mechanism, noise):
    sample = simulate_mechanism_class(
        rng(), n=200, mechanism=mechanism, noise=noise, graph="scale-free"
    )
    np.testing.assert_allclose(sample.X.std(axis=0), 1)
    assert is_acyclic(sample.truth)
    assert sample.truth.sum() == 9


def test_rounding_keeps_significant_digits():
    sample = rounded(Sample(np.array([[1234.0, -0.05678, 0]]), np.zeros((3, 3))), 2)
    np.testing.assert_allclose(sample.X, [[1200, -0.057, 0]])


def test_both_versions_of_sachs():
    X, truth = sachs.load_sachs("pooled")
    assert (X.shape, truth.sum(), is_acyclic(truth)) == ((7466, 11), 18, False)
    X, truth = sachs.load_sachs("observational")
    assert (X.shape, truth.sum(), is_acyclic(truth)) == ((853, 11), 17, True)
    assert len(np.unique(sachs.sachs_subsample(rng(), "observational", 853).X, axis=0)) == 853


def test_a_changed_sachs_file_is_refused(monkeypatch):
    monkeypatch.setitem(cdt.CHECKSUMS, "cyto_full_data.csv", "0" * 64)
    with pytest.raises(ValueError, match="checksum"):
        sachs.load_sachs.__wrapped__("pooled")


def test_a_misspelt_kind_is_refused():
    with pytest.raises(ValueError, match="did you mean 'warped'"):
        simulate_measured(np.random.default_rng(0), "wraped")


@pytest.mark.parametrize(
    ("kind", "law"),
    [("student-t", stats.t(5)), ("exponential", stats.expon()), ("gumbel", stats.gumbel_r())],
)
def test_further_noises_have_the_papers_variance_and_scipys_shape(kind, law):
    noise = draw_noise(rng(), "printed", kind, (1, 20_000))[0]
    assert stats.kstest(noise * np.sqrt(12) * law.std() + law.mean(), law.cdf).pvalue > 0.01


def test_scale_free_hubs_have_many_children_or_many_parents():
    out, into = (
        simulate(rng(), d=30, n=60, graph=graph).truth for graph in ("scale-free", "scale-free-in")
    )
    assert out.sum() == into.sum() == 29 and is_acyclic(out) and is_acyclic(into)
    assert out.sum(axis=0).max() == 1 < out.sum(axis=1).max()
    assert into.sum(axis=1).max() == 1 < into.sum(axis=0).max()


def test_only_a_new_kind_of_graph_changes_a_data_sets_name():
    names = [
        d.name for d in expand({"graph": ["erdos-renyi", "scale-free"], "noise": "gumbel"}, {})
    ]
    assert names == [
        "scripts-d10-n1000-k1-p0.5-gumbel",
        "scripts-d10-n1000-k1-p0.5-gumbel-scale-free",
    ]
