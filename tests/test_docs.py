"""The docs' links lead somewhere, and the library's example runs."""

import re

import pandas as pd
from samples import ROOT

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


def test_the_library_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text("utf-8"), re.S
    )
    exec(code, names := {})
    assert ("growth", "harvest") in names["found"].graph.edges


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
