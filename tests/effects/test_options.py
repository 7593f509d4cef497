"""Each option, from its flag to the record, and on to the command that the page offers."""

import inspect
import json
import re
import shlex
from dataclasses import MISSING

import numpy as np
import pytest
from questions import policy, treated

import losam
from losam.cli import main
from losam.effects.options import OPTIONS
from losam.effects.record import Settings

ROWS = np.arange(96)  # too few for boosted trees, which are slow
FLAGS = {
    "--after g": {"after": ["g"]},
    "--change 1 0": {"change": ["1", "0"]},
    "--among treated": {"among": "treated"},
    "--scale odds-ratio": {"scale": "odds-ratio"},
    "--by g": {"by": "g"},
    "--cluster span,g": {"cluster": ["span", "g"]},
    "--event 0": {"event": "0"},
    "--weights w": {"weights": "w"},
    "--randomised": {"randomised": True},
    "--randomized --by g --scale ratio": {"randomised": True, "by": "g", "scale": "ratio"},
    "--duration span --horizon 5": {"duration": "span", "horizon": "5"},
    "--ignore-checks": {"ignore_checks": True},
    "--seed 3": {"seed": 3},
}


def run(words, folder):
    assert not main(words)
    page = (folder / "report.html").read_text("utf-8")
    script_data = json.loads(re.search(r'id="asked"[^>]*>(.*?)</script>', page, re.S)[1])
    return json.loads((folder / "record.json").read_text("utf-8")), script_data


def assert_reruns_alike(table, flags, folder):
    """Return the first record. The roles are added as the page's script adds them."""
    table.to_csv(file := folder / "in.csv", index=False)
    roles = ["--before", "z", "--others", "after"]
    words = ["effect", str(file), "--cause", "t", "--outcome", "y", *roles, *flags.split()]
    record, offered = run([*words, "-o", str(folder / "out")], folder / "out")
    call = ", ".join([*offered["call"], "before=['z']", "others='after'"])
    assert eval(f"losam.effect({call})", {"losam": losam}).estimate == record["estimate"]
    (folder / "out/record.json").write_text("{}")
    again = run([*shlex.split(offered["command"])[1:], *roles], folder / "out")[0]
    assert again["settings"] | {"after": []} == record["settings"] | {"after": []}
    assert again["interval"] == record["interval"]
    return record


@pytest.fixture(autouse=True)
def without_figure_files(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("losam.effects.report.figures.Plot.file", lambda plot, ending: b"<svg/>")


@pytest.mark.parametrize("flags", FLAGS)
def test_a_flag_reaches_the_record_and_the_rerun_command(flags, tmp_path):
    table = treated(n=len(ROWS)).assign(g=ROWS % 2, w=1 + ROWS % 3, span=1 + ROWS % 11)
    table = table.assign(t=1 * table["t"], y=1 * (table["y"] > 1))
    settings = assert_reruns_alike(table, flags, tmp_path)["settings"]
    assert settings.items() >= {"before": ["z"], "others": "after", **FLAGS[flags]}.items()
    assert settings.keys() == Settings.__annotations__.keys()


def test_a_panel_reruns_alike(tmp_path):
    table = policy([3, 99] * 15).assign(z=np.random.default_rng(0).normal(size=240))
    record = assert_reruns_alike(table, "--unit firm --time year", tmp_path)
    assert record["design"] == "cohorts"


def test_every_option_is_tried_above_and_is_a_keyword_with_the_same_default():
    tried = {"cause", "outcome", "before", "others"}.union(*FLAGS.values())
    keywords = inspect.signature(losam.effect).parameters
    for option in OPTIONS:
        default = inspect.Parameter.empty if option.default is MISSING else option.default
        assert option.name in tried and keywords[option.name].default == default
