"""The docs' links lead somewhere, their examples run, and their figures are the published ones."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from samples import ROOT

import losam
from losam.evaluation.figures.pairs import wilson
from losam.evaluation.metrics.claims import BASELINES
from losam.evaluation.metrics.directions import arrows_of

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_links():
    for page in PAGES:
        for file, anchor in re.findall(
            r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
                assert anchor in anchors


def run_code_of(page):
    code = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    exec("\n".join(code), names := {})
    return names


def test_the_library_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert ("growth", "harvest") in run_code_of("library.md")["found"].graph.edges


@pytest.mark.parametrize(("page", "count"), [("tutorial.md", 6), ("designs.md", 6)])
def test_a_page_prints_what_it_shows(page, count, capsys, monkeypatch, tmp_path):
    """Word for word, but that another processor may move a number a little."""
    monkeypatch.chdir(ROOT if page == "designs.md" else tmp_path)  # the tutorial writes a file
    run_code_of(page)
    printed = " ".join(capsys.readouterr().out.split())
    text = (ROOT / "docs" / page).read_text("utf-8")
    blocks = re.findall(r"```text\n(.*?)(?:\.\.\.\n)?```", text, re.S)
    assert len(blocks) == count
    for shown in (" ".join(block.split()) for block in blocks):
        number = r"(\d+(?:\.\d+)?)"
        pattern = number.join(map(re.escape, re.split(number, shown)[::2]))
        found = np.array(re.search(pattern, printed).groups(), float)
        numbers = re.findall(number, shown)
        last_places = [10.0 ** -len(digits.partition(".")[2]) for digits in numbers]
        assert np.all(np.abs(found - np.array(numbers, float)) <= 3 * np.array(last_places))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    return folder


def test_on_a_phone_the_keyboard_reaches_the_menu_and_a_file_offers_no_search(site, browser_page):
    browser_page.set_viewport_size({"width": 390, "height": 800})
    browser_page.add_init_script("window.setTimeout = () => 0")  # the theme's script starts late
    browser_page.goto((site / "index.html").as_uri())
    for key in ("Tab", "Enter", "Tab"):
        browser_page.keyboard.press(key)
    focused = browser_page.locator(".wy-menu a:focus")
    assert focused.bounding_box()["x"] >= 0 and not browser_page.locator("[name=q]").count()
    browser_page.keyboard.press("Escape")
    assert browser_page.locator(":focus").get_attribute("aria-label") == "Menu"


def test_the_site_is_whole_and_loads_nothing_from_elsewhere(site):
    api = (site / "docs/api.html").read_text("utf-8")
    assert all(f'.{name}"' in api for name in losam.__all__)
    for page in site.rglob("*.html"):
        assert not re.findall(r'<(?:script|link|img)[^>]*="(?:https?:)?//', page.read_text("utf-8"))
        for link in re.findall(r'(?:href|src)="([^"#:/][^"#:]*)["#]', page.read_text("utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def test_the_readmes_figures_are_the_published_ones():
    runs = pd.read_csv(ROOT / "results/published/runs.csv", low_memory=False)
    runs = runs[runs["seed"] < 1000]  # not the confirmation
    sparse = runs[runs["dataset"].str.fullmatch(r"scripts-d10-n1000-k1-p[\d.]+-(uniform|laplace)")]
    sparse = sparse.pivot_table("a_top", "dataset", "method").mean()
    arrows = arrows_of(
        runs.query("method == 'losam-refined' and dataset == 'tiers' and seed >= 48")
    )
    decided = arrows.query("decided == 1")["right"]
    (sure, *sure_ends), (guess, *guess_ends) = (
        [f"{share:.0%}" for share in wilson(right, right * 0 + 1)]
        for right in (decided, arrows["right"])
    )
    in_trials = runs.query("method == 'losam-refined' and dataset == 'trials'")
    trials = arrows_of(in_trials)
    settled = trials.query("decided == 1")["right"]
    treatments = arrows_of(in_trials, "treatment_arrows")["right"]
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    for words in (
        f"respects {sparse['losam']:.0%} of the true edges",
        f"the best baseline's {sparse[list(BASELINES)].max():.0%}",
        f"the refined method's {sparse['losam-refined']:.0%}",
        f"decided {len(decided)} of the {len(arrows)} links",
        f"{decided.sum():g} of those were right ({sure}; 95% CI {' to '.join(sure_ends)})",
        f"right for {arrows['right'].sum():g} ({guess}; {' to '.join(guess_ends)})",
        f"right for {trials['right'].sum():g} of {len(trials)} links",
        f"{settled.sum():g} of the {len(settled)} that it decided",
        f"reversed {(1 - treatments).sum():g} of the {len(treatments)} edges out of a treatment",
    ):
        assert words in readme


def test_every_page_gives_the_published_tally():
    verdicts = (ROOT / "results/published/verdicts.md").read_text("utf-8")
    tally = re.search(r"ten claims: (.*?)\.", verdicts)[1]
    assert all(
        tally in (ROOT / page).read_text("utf-8") for page in ("README.md", "docs/results.md")
    )


def test_the_table_of_claims_is_the_published_one():
    verdicts = (ROOT / "results/published/verdicts.md").read_text("utf-8")
    table = verdicts[verdicts.index("| No.") :].split("\n\n")[0]
    assert table.count("\n") == 11 and table in (ROOT / "docs/results.md").read_text("utf-8")
