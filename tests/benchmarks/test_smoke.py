"""Each benchmark runs at a tiny size and prints a table. Nothing here is timed or judged."""

import inspect
import os
import runpy
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pkgutil import resolve_name
from unittest.mock import patch

import pytest
import stand_ins
from joblib import parallel_config
from samples import ROOT

from losam.evaluation.datasets import tier_tables

MAX_ROWS, MAX_COLUMNS = 80, 4
TINY = {
    "speed": {"TABLES": 1, "SLOW_TABLES": 1, "REPEATS": 1},
    "scale": {"TABLES": 1, "SIZES": ((1000, 100), (1000, 1000))},
    "scaling": {"TABLES": 1},
    "real_tables": {"FITTED_ON": 1, "_first_run": lambda: 1.0},  # which compiles for minutes
    "confidence": {"TABLES": 6, "GRAPHS": ("asia",), "NETWORKS": 6, "SEEDS": 2},
    "effects": {"TABLES": 1, "OPEN_TABLES": 1, "TIMED_TABLES": 1, "DRAWS": 1, "SET_ROWS": 50}
    | {"ROWS": 100, "COLUMNS": 4, "LONG_SHAPE": (100, 3), "_dowhy": lambda case: (0.0, (0.0, 0.0))},
    "random_studies": {"STUDIES": 3},
    "designs": {"COMPARED": 1},
    "graph_checks": {"TABLES": 1, "GRAPHS": ("asia",)},
    "hard_cases": {"TABLES": 1},
    "dirty_cases": {"TABLES": 1},
    "real_studies": {"SHUFFLES": 1},
    "ablation": {"SEEDS": 1, "FITTED_ON": 1, "REAL_ROWS": 60},
    "trust": {"TABLES": 1, "INDEPENDENT_TABLES": 1, "SUBSAMPLES": 2},
    "whole_tables": {"TABLES": 1},
    "calibration": {"DRAWS": 1, "SMALL_TABLES": 8, "WIDE_TABLES": 2},
}
SIMULATORS = ("simulate", "simulate_measured", "simulate_mechanism_class")
SECTIONS = runpy.run_path(str(ROOT / "benchmarks/run.py"))["SECTIONS"]


def shrunk(simulator):
    def simulate(*arguments, **keywords):
        bound = inspect.signature(simulator).bind(*arguments, **keywords)
        bound.apply_defaults()
        settings = bound.arguments
        return simulator(**settings | {"n": MAX_ROWS, "d": min(settings["d"], MAX_COLUMNS)})

    return simulate


@pytest.fixture
def tiny(monkeypatch, tmp_path):
    """Return a function that imports a benchmark with every size cut down."""
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("DATA", str(tmp_path))
    monkeypatch.setattr(tier_tables, "FITTED_ON", 2)
    tables = stand_ins.write(tmp_path)
    measure = import_module("measure")
    monkeypatch.setattr(measure.Unit, "_work", os.getpid)
    monkeypatch.setattr(measure, "simulate", shrunk(measure.simulate))
    monkeypatch.setattr("effects.TABLES", 1)

    def load(name):
        module = import_module(name)
        for constant, value in TINY.get(name, {}).items():
            monkeypatch.setattr(module, constant, value)
        for simulator in vars(module).keys() & set(SIMULATORS):
            monkeypatch.setattr(module, simulator, shrunk(getattr(module, simulator)))
        if "ProcessPoolExecutor" in vars(module):
            monkeypatch.setattr(module, "ProcessPoolExecutor", lambda *_: ThreadPoolExecutor(1))
        return module

    with parallel_config("sequential"), patch.dict(tier_tables.TABLES, tables, clear=True):
        yield load


@pytest.mark.parametrize("section", SECTIONS)
def test_a_section_prints_a_table(tiny, monkeypatch, capsys, section):
    module = tiny(SECTIONS[section])
    if section == "ablation":
        monkeypatch.setattr(module, "KINDS", {"sparse": module.simulate})
    if section == "given":
        monkeypatch.setattr(module, "KINDS", module.KINDS[:2])
    if section == "designs":
        monkeypatch.setattr(module.design_cases, "DESIGNS", module.design_cases.DESIGNS[:2])
    if section in ("hard", "dirty"):
        name = "CASES" if section == "hard" else "CAUSES"
        monkeypatch.setattr(module, name, dict(list(getattr(module, name).items())[:2]))
    if section == "shifts":
        monkeypatch.setattr(
            module,
            "draw",
            lambda seed, *_, **__: module.simulate_measured(module.default_rng(seed)),
        )
    getattr(module, section)()
    printed = capsys.readouterr().out
    assert printed.startswith("## ") and printed.count("\n| ") >= (
        2 if section == "withheld" else 3
    )


def test_the_ablation_patches_names_that_exist(tiny):
    names = [name for part in tiny("ablation").PARTS.values() for name in part]
    assert all(resolve_name(f"losam.structure.{name}") is not None for name in names)


def test_the_calibration_writes_its_constants(tiny, monkeypatch, tmp_path):
    module = tiny("calibration")
    monkeypatch.setattr(module.calibration, "__file__", str(tmp_path / "fitted.py"))
    module.main(tmp_path)
    exec((tmp_path / "fitted.py").read_text(), fitted := {})
    assert len(fitted["LINK"]) == len(module.calibration.LINK)
