"""The docs' links lead somewhere, their examples run, and their figures are the published ones."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from samples import ROOT

import losam
from losam.evaluation.metrics.claims import BASELINES
from losam.evaluation.metrics.directions import arrows_of

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_links():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def run_code_of(page):
    code = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    exec("\n".join(code), names := {})
    return names


def test_the_library_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert ("growth", "harvest") in run_code_of("library.md")["found"].graph.edges


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="DoWhy does not install there")
def test_the_tutorial_finds_what_its_text_says():
    names = run_code_of("tutorial.md")
    guess, found = (names[name].edges.set_index(["cause", "effect"]) for name in ("guess", "found"))
    assert len(guess) == 8
    assert list(guess.query("verdict == 'decided'").index) == [("income", "education")]
    (undecided,) = found.query("verdict != 'given'").index
    assert set(undecided) == {"party", "ideology"}
    assert names["estimand"].get_backdoor_variables() == ["age"]
    assert round(names["effect"].value, 1) == 1.4


def test_the_site_builds_with_no_warning(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    api = (tmp_path / "docs/api.html").read_text("utf-8")
    assert all(f'.{name}"' in api for name in losam.__all__)
    for page in tmp_path.rglob("*.html"):
        assert not re.findall(r'<(?:script|link|img)[^>]*="(?:https?:)?//', page.read_text("utf-8"))
        for link in re.findall(r'(?:href|src)="([^"#:/][^"#:]*)["#]', page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def test_the_readmes_figures_are_the_published_ones():
    runs = pd.read_csv(ROOT / "results/published/runs.csv", low_memory=False)
    runs = runs[runs["seed"] < 1000]  # not the confirmation
    sparse = runs[runs["dataset"].str.fullmatch(r"scripts-d10-n1000-k1-p[\d.]+-(uniform|laplace)")]
    sparse = sparse.pivot_table("a_top", "dataset", "method").mean()
    ours = runs[runs["method"] == "losam-refined"]
    arrows, pairs = (
        arrows_of(ours.query("dataset == 'tiers'")),
        ours.query("dataset == 'tuebingen'"),
    )
    decided = arrows.query("decided == 1")
    linked = pairs.dropna(subset="arrows")  # each by one edge
    settled = linked[arrows_of(linked)["decided"].to_numpy() == 1]
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    for words in (
        f"respects {sparse['losam']:.0%} of the true edges",
        f"the best baseline's {sparse[list(BASELINES)].max():.0%}",
        f"the refined method's {sparse['losam-refined']:.0%}",
        f"decides {len(decided) / len(arrows):.0%} of its edges",
        f"{decided['right'].mean():.0%} of those point the right way",
        f"right for {arrows['right'].mean():.0%} of all edges",
        f"it decides {settled['weight'].sum() / pairs['weight'].sum():.0%}",
        f"with {np.average(settled['a_top'], weights=settled['weight']):.0%} right",
        f"guesses {np.average(pairs['a_top'], weights=pairs['weight']):.0%} right",
    ):
        assert words in readme


def test_every_page_gives_the_published_tally():
    verdicts = (ROOT / "results/published/verdicts.md").read_text("utf-8")
    tally = re.search(r"ten claims: (.*?)\.", verdicts)[1]
    assert all(
        tally in (ROOT / page).read_text("utf-8") for page in ("README.md", "docs/results.md")
    )
