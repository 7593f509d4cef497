"""The docs' links lead somewhere, and the library's example runs."""

import re

import pandas as pd
from samples import ROOT

from losam.scores.claims import BASELINES

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_links():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_library_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.S
    )
    exec(code, names := {})
    assert ("growth", "harvest") in names["found"].graph.edges


def test_the_readmes_figures_are_the_published_ones():
    runs = pd.read_csv(ROOT / "results/published/runs.csv", low_memory=False)
    sparse = runs[runs["dataset"].str.fullmatch(r"scripts-d10-n1000-k1-p[\d.]+-(uniform|laplace)")]
    assert sparse["dataset"].nunique() == 10
    simulated, real = (
        r.groupby("method")["a_top"].mean() for r in (sparse, runs[runs["dataset"] == "sachs"])
    )
    verdicts = pd.read_csv(ROOT / "results/published/verdicts.csv").query("seeds == 'paper'")
    counts = verdicts.drop_duplicates("claim")["claim_verdict"].value_counts()
    additive = simulated.get("additive-refined", simulated["losam-refined"])
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    for words in (
        (
            f"respects {simulated['losam']:.0%} of the true edges, the best baseline's"
            f" {simulated[list(BASELINES)].max():.0%}"
        ),
        f"with additive noise {additive:.0%}",
        f"respects {real['losam']:.0%} of the edges, and a random one {real['rand-sort']:.0%}",
        (
            f"{counts['reproduced']} are reproduced, {counts['not reproduced']} is not,"
            f" {counts['inconclusive']} are inconclusive and {counts['not tested']} is not tested"
        ),
    ):
        assert words in readme
