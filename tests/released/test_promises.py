"""What was written against a release, or stored by it, works today."""

import json
import pickle
import runpy
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from checkout import Checkout
from samples import chain, frame
from sklearn.base import clone

import losam
from losam.evaluation.metrics.runs import read_runs

HERE = Path(__file__).parent
RELEASES = HERE / "07cf9bf", HERE / "c7f03d4", HERE / "0bfd2ce", HERE / "1c1c2fa"
EFFECTS = {
    (release, name): shown
    for release in RELEASES[2:]
    for name, shown in json.loads((release / "effects.json").read_text("utf-8")).items()
}
SHOWN = {
    (release, name): shown
    for release in RELEASES
    for name, shown in json.loads((release / "shown.json").read_text("utf-8")).items()
}


def test_a_program(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["program.py", str(tmp_path)])
    runpy.run_path(str(HERE / "program.py"))
    assert "cause,effect,strength,shape,stability" in capsys.readouterr().out


def test_a_pickled_estimator():
    model = pickle.loads((HERE / "estimator.pickle").read_bytes())
    assert clone(model).fit(chain()).roots_ == model.roots_ == [2, 3]


def test_a_config_and_its_results_open_whole(tmp_path):
    """Everything after the fits is made again from the stored files, and no value changes."""
    checkout = Checkout(tmp_path)
    for stage in ("data", "order", "graph"):  # in this order, so that each is newer than the last
        shutil.copytree(
            HERE / "stored" / stage, checkout.result(stage, "stored"), copy_function=shutil.copy
        )
    checkout.run("--configfile", str(HERE / "config.yaml"))
    assert not checkout.result("logs/order", "stored").exists()
    old, new = (
        pd.read_csv(HERE / "stored/runs.csv"),
        pd.read_csv(checkout.result("runs.csv", "stored")),
    )
    assert list(new)[: len(old.columns)] == list(old)
    pd.testing.assert_frame_equal(new[list(old)], old)
    assert set(read_runs(HERE / "stored/runs.csv")["status"]) == {"ok", "failed"}
    drawn, stored = (
        pd.read_csv(home / "figures/numbers.csv")
        for home in (checkout.result("", "stored"), HERE / "stored")
    )
    pd.testing.assert_series_equal(drawn["mean"], stored["mean"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_program_of_a_later_release(release, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["program.py", str(tmp_path)])
    runpy.run_path(str(release / "program.py"))
    assert (tmp_path / "o/report.html").exists()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_pickled_knowledge_and_its_estimator(release):
    stored = pickle.loads((release / "objects.pickle").read_bytes())
    model, knowledge = stored["estimator"], stored["knowledge"]
    assert isinstance(knowledge, losam.Knowledge) and model.knowledge == knowledge
    assert (clone(model).fit(frame(200)).adjacency_matrix_ == model.adjacency_matrix_).all()
    assert ("middle", "end") in losam.discover(frame(100), knowledge=knowledge).graph.edges


@pytest.mark.parametrize(("release", "name"), SHOWN)
def test_a_pickled_discovery_shows_what_it_did_and_saves(release, name, tmp_path):
    stored = pickle.loads((release / "objects.pickle").read_bytes())[name]
    shown = SHOWN[release, name]
    columns = shown["edges"].partition("\n")[0].split(",")
    for found in (stored, pickle.loads(pickle.dumps(stored))):
        assert found.edges.iloc[:, : len(columns)].to_csv(index=False) == shown["edges"]
        assert [found.order, found.notes, found.warnings] == list(shown.values())[1:]
        assert len(found.graph.edges) == len(found.edges)
    found.save(tmp_path)
    assert len(pd.read_csv(tmp_path / "edges.csv")) == len(found.edges)


@pytest.mark.parametrize(("release", "name"), EFFECTS)
def test_a_pickled_effect_shows_what_it_did_and_saves_its_whole_record(release, name, tmp_path):
    stored = pickle.loads((release / "objects.pickle").read_bytes())[name]
    shown = EFFECTS[release, name]
    for answer in (stored, pickle.loads(pickle.dumps(stored))):
        assert answer.estimate == shown["estimate"]
        assert [*answer.interval, *answer.bounds] == shown["interval"] + shown["bounds"]
        assert answer.adjusted_for == shown["adjusted_for"]
        assert answer.questions.iloc[:, :3].values.tolist() == shown["questions"]
        assert answer.warnings == shown["warnings"]
        assert set(answer.notes) >= set(shown["record"]["notes"])
        assert shown["record"]["cause"] in repr(answer) and "<svg" in answer._repr_html_()
    answer.save(tmp_path)
    record = json.loads((tmp_path / "record.json").read_text("utf-8"))
    assert record.keys() >= shown["record"].keys()
    for key in shown["record"].keys() - {"losam", "unit"}:
        assert record[key] == shown["record"][key], key
