"""A saved folder loses no file of the user's, and reveals no row and no path."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from questions import treated
from samples import ROOT

import losam
from losam.cli import main

ROWS = np.arange(90)
QUESTION = ["--cause", "t", "--outcome", "y", "--before", "z", "--others", "after"]


@pytest.fixture(autouse=True)
def without_figure_files(monkeypatch):
    monkeypatch.setattr("losam.effects.report.figures.Plot.file", lambda plot, ending: b"<svg/>")


def written(file):
    file.parent.mkdir(parents=True, exist_ok=True)
    treated(n=90).assign(g=ROWS % 2).to_csv(file, index=False)
    return str(file)


def text_of(folder):
    return "".join(path.read_text("utf-8", "ignore") for path in folder.iterdir())


def test_only_the_earlier_runs_files_are_removed(tmp_path):
    words = [
        "effect",
        written(tmp_path / "risks.csv"),
        *QUESTION,
        "-o",
        str(tmp_path),
        "--overwrite",
    ]
    (tmp_path / "periods.csv").write_text("mine")
    assert not main([*words, "--by", "g"]) and (tmp_path / "groups.csv").exists()
    assert not main(words) and not (tmp_path / "groups.csv").exists()
    assert (tmp_path / "periods.csv").read_text() == "mine" and len(pd.read_csv(words[1])) == 90


@pytest.mark.parametrize("source", ["groups.csv", "other.csv"])
def test_neither_the_input_nor_a_users_file_is_written_over(source, tmp_path, capsys):
    words = ["effect", written(tmp_path / source), *QUESTION, "-o", str(tmp_path), "--overwrite"]
    assert not main(words)
    assert len(pd.read_csv(written(tmp_path / "groups.csv"))) == 90
    assert main([*words, "--by", "g"]) and "groups.csv" in capsys.readouterr().err
    assert len(pd.read_csv(tmp_path / "groups.csv")) == 90


def test_a_record_of_an_earlier_release_accounts_for_what_it_holds(tmp_path):
    words = ["effect", written(tmp_path / "in.csv"), *QUESTION, "-o", str(tmp_path), "--overwrite"]
    assert not main([*words, "--by", "g"])
    record = json.loads((tmp_path / "record.json").read_text("utf-8"))
    del record["files"]
    (tmp_path / "record.json").write_text(json.dumps(record))
    (tmp_path / "risks.csv").write_text("mine")
    assert not main(words)
    assert (tmp_path / "risks.csv").exists() and not (tmp_path / "groups.csv").exists()


@pytest.mark.parametrize("output", ["secret/data/out", "secret/out", "secret/private/deep/out"])
def test_no_folder_is_named_and_the_pages_command_runs(output, tmp_path, monkeypatch):
    file = tmp_path / "secret/data/in.csv"
    assert not main(["effect", written(file), *QUESTION, "-o", str(tmp_path / output)])
    text = text_of(tmp_path / output)
    assert not re.search("secret|private|data/in", text)
    command = json.loads(re.search(r'id="asked"[^>]*>(.*?)</script>', text, re.S)[1])["command"]
    monkeypatch.chdir(file.parent)
    assert not main([*shlex.split(command)[1:], *QUESTION[4:]])


def test_a_reason_is_saved_without_its_folders(tmp_path):
    file = ROOT / "tests/cases/effects/staggered.csv"
    words = ["effect", str(file), "--cause", "policy", "--outcome", "output", "--others", "after"]
    assert not main([*words, "-o", str(tmp_path / "a")])
    losam.effect(file, "policy", "output", others="after").save(tmp_path / "b")
    for text in map(text_of, tmp_path.iterdir()):
        assert "To mend it" in text and "tests/cases" not in text


def test_an_effect_names_no_rare_level(tmp_path):
    table = treated(n=90).assign(
        t=np.where(ROWS == 0, "Ann Lee", np.where(ROWS % 2, "a", "b")), y=ROWS % 3 == 0
    )
    table["doctor"] = np.where(ROWS < 3, "Bo Chan", np.where(ROWS < 45, "north", "south"))
    losam.effect(table, "t", "y", before=["z"], by="doctor", randomised=True).save(tmp_path)
    assert "north" in text_of(tmp_path) and not re.search("Ann Lee|Bo Chan", text_of(tmp_path))


def test_a_graphs_page_shows_no_rare_name_and_no_single_row(tmp_path):
    def saved(table, name):
        table.to_csv(file := tmp_path / "secret.d" / "in.csv", index=False)
        losam.discover(file).save(tmp_path / name)
        return text_of(tmp_path / name)

    (tmp_path / "secret.d").mkdir()
    rng = np.random.default_rng(0)
    patient = np.arange(160) // 8
    weight = rng.normal(70, 12, 20)[patient] + rng.normal(size=160)
    names = [f"Surname{k}" for k in patient]
    text = saved(
        pd.DataFrame({"name": names, "weight": weight, "bp": weight + rng.normal(size=160)}), "a"
    )
    assert "Surname" not in text and "secret.d" not in text
    assert (
        0 < max(path.count("M") for path in re.findall(r'<path d="([^"]*)" fill=', text)) < 160 / 3
    )


def test_an_arrow_at_a_column_that_has_two_readings_is_undecided():
    dose, noise = np.random.default_rng(0).uniform(-1, 1, (2, 1000))
    table = pd.DataFrame(
        {"dose": np.where(np.arange(1000) % 20, dose, 99), "y": dose**2 + noise / 5}
    )
    assert losam.discover(table).edges["verdict"].tolist() == ["undecided"]
    assert losam.discover(table, missing=["dose=99"]).edges["verdict"].tolist() == ["decided"]
