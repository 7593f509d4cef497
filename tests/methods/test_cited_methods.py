"""The methods and edge rules that the paper cites, against the originals; and today's rivals."""

import json
import sys

import numpy as np
import pytest
from causallearn.utils.KCI.KCI import KCI_CInd, KCI_UInd
from questions import warning_kinds
from samples import ROOT, chain, edges, reference, respects

import losam
from losam.methods.pruning.registry import RULES
from losam.methods.registry import METHODS, load, module_of
from losam.numerics.conditional_kci import ConditionalKCI
from losam.numerics.joint_kci import joint_p_value

MORE = json.loads((ROOT / "tests/reference/expected-more.json").read_text())
each_case = pytest.mark.parametrize("case", MORE)


def pairs(listed):
    return sorted(map(tuple, listed))


@each_case
def test_das(case):
    found, expected = load("das")(reference(case), 0), MORE[case]["das"]
    assert (found.order, edges(found.adjacency)) == (expected["order"], pairs(expected["edges"]))


@each_case
def test_adascore(case):
    found, expected = load("adascore")(reference(case), 0), MORE[case]["adascore"]
    assert found.order == expected["order"]
    assert edges(found.adjacency == 1) == pairs(expected["edges"])
    assert edges(np.triu(found.adjacency == 2)) == pairs(expected["two_way"])


@each_case
def test_listen(case):
    X, expected = reference(case), MORE[case]["listen"]
    assert losam.causal_order(X, "listen") == expected["order"]
    assert load("listen")(X, 0, form="clime").order == expected["clime_order"]


@each_case
@pytest.mark.parametrize("rule", ["lasso", "edge-discovery"])
def test_prunings(case, rule):
    expected = MORE[case][rule.replace("-", "_")]
    assert edges(losam.prune(reference(case), expected["order"], rule=rule)) == pairs(
        expected["edges"]
    )


@pytest.mark.parametrize(("n", "q"), [(150, 2), (250, 3)])
def test_kci_with_several_columns_is_causal_learns(n, q):
    X = np.random.default_rng(q).laplace(size=(n, q + 2))
    X[:, 0] += 0.3 * X[:, 1] + 0.3 * X[:, 2]
    joint = KCI_UInd().compute_pvalue(X[:, :1], X[:, 2:])[0]
    assert joint_p_value(X[:, 0], X[:, 2:].T) == pytest.approx(joint, rel=1e-6)
    given = KCI_CInd().compute_pvalue(X[:, :1], X[:, 1:2], X[:, 2:])[0]
    assert ConditionalKCI(X.T, range(2, q + 2)).p_value(0, 1) == pytest.approx(given, rel=1e-3)


def test_adascore_stops_at_its_time_limit():
    with pytest.raises(TimeoutError, match="passed its limit of 1e-09 s"):
        load("adascore")(chain(), 0, time_limit=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_any_order_pairs_with_any_rule(rule):
    backwards = losam.prune(chain(200), [1, 0, 3, 2], rule=rule)
    assert backwards[1, 0]
    assert respects([1, 0, 3, 2], backwards)
    assert losam.prune(chain(50)[:, :1], [0], rule=rule).tolist() == [[0]]


@pytest.mark.parametrize("method", ["flop", "pc", "ges", "boss"])
def test_linear_rivals_orient_a_collider_and_leave_a_pair_undirected(method):
    X = np.random.default_rng(1).normal(size=(1000, 5))
    X[:, 0] += X[:, 1] + X[:, 2]
    X[:, 3] += X[:, 4]
    found = load(method)(X, 0)
    assert edges(found.adjacency) == [(1, 0), (2, 0), (3, 4), (4, 3)]
    assert found.order.index(0) > max(found.order.index(1), found.order.index(2))
    assert "undirected" in warning_kinds(losam.discover(X, method=method))


def test_cam_uv_points_from_cause_to_effect():
    assert edges(load("cam-uv")(chain(200)[:, [0, 2]], 0).adjacency) == [(1, 0)]


@pytest.mark.parametrize(("method", "package"), [("flop", "flopsearch"), ("diffan", "torch")])
def test_a_missing_package_gives_the_line_that_installs_it(monkeypatch, method, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f"pip install {package}$"):
        losam.causal_order(chain(), method)


def test_the_baselines_folder_and_the_registry_agree():
    home = ROOT / "src/losam/methods/baselines"
    fitting = {path.stem for path in home.glob("*.py") if "\ndef fit(" in path.read_text("utf-8")}
    modules = [module_of(name).rpartition(".") for name in METHODS]
    assert fitting == {name for room, _, name in modules if room.endswith("baselines")}


def test_diffan_is_seeded_and_leaves_torchs_generator_alone():
    torch = pytest.importorskip("torch")
    state = torch.random.get_rng_state()
    first, second = (load("diffan")(chain(100), 3, epochs=20).order for _ in range(2))
    assert first == second and sorted(first) == [0, 1, 2, 3]
    assert torch.equal(state, torch.random.get_rng_state())
