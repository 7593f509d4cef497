"""`losam discover`, as its users call it."""

import csv
import hashlib
import io
import json
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pydot
import pytest
from samples import chain, frame

from losam.cli import main
from losam.discovery.example import EDGES, example_csv
from losam.discovery.report import FILES
from losam.report.folder import write_files

LOSAM = str(Path(sys.executable).with_name("losam"))
ODD = ['<b>"middle"</b><script>alert(1)</script>', "=SUM(A1)", r"$\frac{x$ & é", "back\\"]


@pytest.fixture
def table(tmp_path):
    frame().to_csv(tmp_path / "t.csv")
    return str(tmp_path / "t.csv")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("odd")
    pd.DataFrame(chain(), columns=ODD).to_csv(home / "odd.csv", index=False)
    assert not main(
        ["discover", str(home / "odd.csv"), "--stability", "3", "-o", str(home / "out")]
    )
    return home / "out"


def pairs(text):
    header, *rows = csv.reader(io.StringIO(text))
    assert header[:2] == ["cause", "effect"]
    return {(row[0], row[1]) for row in rows}


def test_the_example_through_a_pipe():
    run = {"capture_output": True, "text": True, "check": True}
    example = subprocess.run([LOSAM, "example"], **run).stdout
    done = subprocess.run([LOSAM, "discover", "-"], input=example, **run)
    assert pairs(done.stdout) == EDGES
    assert "read 1,000 rows and 7 columns" in done.stderr
    assert len(done.stderr.split()) < 50


def test_another_method_and_a_choice_of_columns(table, capsys):
    assert not main(["discover", table, "--method", "losam", "--columns", "middle,start"])
    assert pairs(capsys.readouterr().out) == {("start", "middle")}


def test_prior_knowledge(table, capsys):
    assert not main(["discover", table, "--roots", "end", "--require", "alone", "start"])
    found = pairs(capsys.readouterr().out)
    assert ("alone", "start") in found
    assert "end" not in {effect for _, effect in found}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "lingam"], "did you mean 'direct-lingam'"),
        (["--exclude", "midle"], "did you mean 'middle'"),
        (["--roots", "strat"], "did you mean 'start'"),
        (["--roots", "end", "--require", "start", "end"], "'end' is a root"),
        (["--roots", "end", "--method", "cam"], "cam cannot honour"),
        (["--sheet", "One"], "--sheet is for xlsx"),
        (["--stability", "-1"], "stability must be"),
        (["--jobs", "0"], "non-zero"),
    ],
)
def test_refusals(table, capsys, arguments, message):
    assert main(["discover", table, *arguments]) == 1
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err


def test_a_missing_file_is_named(capsys):
    assert main(["discover", "absent.csv"]) == 1
    assert "absent.csv: No such file" in capsys.readouterr().err


def test_names_stay_text_in_every_file(folder):
    expected = {(ODD[2], ODD[0]), (ODD[0], ODD[1])}
    assert {path.name for path in folder.iterdir()} == set(FILES) - {
        "confounded.csv",
        "review.csv",
        "review.svg",
    }
    assert set(nx.read_graphml(folder / "graph.graphml").edges) == expected
    assert (ODD[0], "'=SUM(A1)") in pairs((folder / "edges.csv").read_text("utf-8-sig"))
    assert ODD[2] in "".join(ElementTree.parse(folder / "graph.svg").getroot().itertext())
    (dot,) = pydot.graph_from_dot_data((folder / "graph.dot").read_text())
    assert len(dot.get_edges()) == 2
    record = json.loads((folder / "record.json").read_text())
    assert {(edge["cause"], edge["effect"]) for edge in record["edges"]} == expected
    checksum = hashlib.sha256((folder.parent / "odd.csv").read_bytes()).hexdigest()
    assert (record["format"], record["input"]["sha256"]) == (1, checksum)


def test_the_page_in_a_browser(folder, browser_page):
    browser_page.goto((folder / "report.html").as_uri())
    assert f"{ODD[2]} → {ODD[0]}" in browser_page.locator("figcaption b").all_inner_texts()
    assert browser_page.locator(".curves svg:visible").count() == 2
    assert browser_page.locator(".graph svg").bounding_box()["height"] > 100
    assert browser_page.locator(".checks p").count() == 6
    assert "alert" not in "".join(browser_page.locator("script:not([type])").all_text_contents())
    assert not browser_page.problems


def test_nothing_is_overwritten_unasked(table, tmp_path, capsys):
    (tmp_path / "edges.csv").write_text("mine")
    assert main(["discover", table, "-o", str(tmp_path)]) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert (tmp_path / "edges.csv").read_text() == "mine"
    assert not main(["discover", table, "-o", str(tmp_path), "--overwrite"])
    assert ("start", "middle") in pairs((tmp_path / "edges.csv").read_text())


def test_ctrl_c_inside_a_kernel_is_an_interruption_too(monkeypatch):
    def kernel(arguments):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr("losam.cli._example", kernel)
    assert main(["example"]) == 130


HASTY = (  # the command, with its first line of progress after one second
    "import sys, losam.cli, losam.report.progress as p; p.LONG_RUN = 1; sys.exit(losam.cli.main())"
)


def test_ctrl_c_during_a_long_run_which_was_announced(tmp_path):
    (tmp_path / "big.csv").write_text(example_csv(n=5000))
    process = subprocess.Popen(
        [
            sys.executable,
            "-c",
            HASTY,
            "discover",
            "big.csv",
            "-o",
            "out",
            "--stability",
            "200",
            "--jobs",
            "1",
        ],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert any(re.match(r"after \d+ s: .* about .* left", line) for line in process.stderr)
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1].endswith("losam: interrupted\n")
    assert process.returncode == 130
    assert not (tmp_path / "out").exists()


def test_an_interrupted_save_leaves_no_file(tmp_path):
    class Interrupted(dict):
        def items(self):
            yield "edges.csv", np.zeros(9).tobytes()
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_files(tmp_path / "out", Interrupted(), FILES, None)
    assert not list(tmp_path.iterdir())
