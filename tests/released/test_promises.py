"""What was written against the first release, or stored by it, works today."""

import pickle
import runpy
import shutil
import sys
from pathlib import Path

import pandas as pd
from checkout import Checkout
from samples import chain
from sklearn.base import clone

from losam.scores.runs import read_runs

HERE = Path(__file__).parent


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
