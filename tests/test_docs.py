"""The docs' links lead somewhere, their examples run, and their figures are the published ones."""

import re
import subprocess
import sys

import pandas as pd
import pytest
from samples import ROOT

import losam
from losam.evaluation.metrics.claims import BASELINES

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
        for link in re.findall(r'(?:href|src)="([^"#:/][^"#:]*)["#]', page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def test_the_readmes_figures_are_the_published_ones():
    runs = pd.read_csv(ROOT / "results/published/runs.csv", low_memory=False)
    runs = runs[runs["seed"] < 1000]  # not the confirmation

    def mean(pattern, count, metric="a_top"):
        chosen = runs[runs["dataset"].str.fullmatch(pattern)]
        assert chosen["dataset"].nunique() == count
        return chosen.pivot_table(metric, "dataset", "method")

    sparse = mean(r"scripts-d10-n1000-k1-p[\d.]+-(uniform|laplace)", 10).mean()
    sachs, ours = mean("sachs", 1).mean(), "losam-refined"
    verdicts = pd.read_csv(ROOT / "results/published/verdicts.csv").query("seeds == 'paper'")
    counts = verdicts.drop_duplicates("claim")["claim_verdict"].value_counts()
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    for words in (
        (
            f"respects {sparse['losam']:.0%} of the true edges, the best baseline's"
            f" {sparse[list(BASELINES)].max():.0%}, and the default, refined method's"
            f" {sparse[ours]:.0%}"
        ),
        f"keeps {mean('measured-.*', 12)[ours].min():.0%} or more",
        f"orders {mean('tuebingen', 1)[ours].item():.0%} of the Tübingen pairs",
        f"its F1 is {mean('light-tunnel', 1, 'f1')[ours].item():.2f}",
        (
            f"respects {sachs[ours]:.0%} of the edges, LoSAM {sachs['losam']:.0%} and a random"
            f" order {sachs['rand-sort']:.0%}"
        ),
        (
            f"{counts['reproduced']} are reproduced, {counts['not reproduced']} is not,"
            f" {counts['inconclusive']} are inconclusive and {counts['not tested']} is not tested"
        ),
    ):
        assert words in readme
