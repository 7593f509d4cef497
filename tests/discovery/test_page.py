"""The page of `discover`, used as a newcomer would."""

import io
import shlex

import numpy as np
import pandas as pd
import pytest

from losam.cli import main
from losam.discovery.example import example_csv


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The example, with two more columns whose link cannot be decided."""
    folder = tmp_path_factory.mktemp("page")
    table = pd.read_csv(io.StringIO(example_csv()))
    first, noise = np.random.default_rng(0).normal(size=(2, len(table)))
    table.assign(a=first, b=first + noise).to_csv(folder / "plants.csv", index=False)
    assert not main(["discover", str(folder / "plants.csv"), "-o", str(folder / "out")])
    return folder


@pytest.fixture
def page(folder, browser_page):
    browser_page.goto((folder / "out/report.html").as_uri())
    yield browser_page
    assert not browser_page.problems


def test_more_tiers_and_all_choices_outlive_back(page):
    page.get_by_role("button", name="Add a tier").click()
    page.get_by_label("harvest: tier 5").check()
    page.get_by_label("sunlight: tier 1").check()
    page.select_option("#column", label="pests")
    shown = [page.inner_text(part) for part in ("#command", "#settled-count", "#links", "#effect")]
    page.goto("about:blank")
    page.go_back()
    page.wait_for_selector("#neighbours b")
    assert shown == [
        page.inner_text(p) for p in ("#command", "#settled-count", "#links", "#effect")
    ]
    assert shown[0].endswith("--tier=sunlight --tier=harvest")
    assert page.get_by_label("harvest: tier 5").is_checked()


def test_a_links_command_follows_the_column_and_writes_a_page(page, folder, monkeypatch):
    monkeypatch.chdir(folder)
    page.select_option("#column", label="harvest")
    command = page.inner_text("#effect")
    assert "=harvest" in command and not main(shlex.split(command)[1:])
    assert len(list(folder.glob("out/effect-*-on-*/report.html"))) == 1
    page.select_option("#column", label="watering")
    assert "=watering" in page.inner_text("#effect")


def test_the_search_and_the_buttons_names(page):
    verdicts = page.locator("#links td:nth-child(2):visible")
    assert set(verdicts.all_inner_texts()) == {"decided", "undecided"}
    names = page.locator("#links button").evaluate_all("all => all.map((b) => b.ariaLabel)")
    assert len(set(names)) == verdicts.count()
    page.fill("#search", "decided")
    assert set(verdicts.all_inner_texts()) == {"decided"}


@pytest.mark.parametrize("table", ["#links", "#tiers"])
def test_row_names_stay_in_sight_on_a_phone(page, table):
    page.set_viewport_size({"width": 390, "height": 800})
    page.locator(f"{table} tr:last-child td:last-child").scroll_into_view_if_needed()
    box = page.locator(f"{table} tr:last-child td:first-child").bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] < 200


def test_the_chosen_command_outlives_back_and_copy_has_the_focus(page):
    first = page.inner_text("#effect")
    page.locator("#links button").last.click()
    chosen = page.inner_text("#effect")
    assert chosen != first and page.evaluate("document.activeElement.dataset.copies") == "effect"
    page.goto("about:blank")
    page.go_back()
    page.wait_for_function("text => byId('effect').innerText === text", arg=chosen)


def test_a_focused_tier_is_not_under_the_names_on_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    for _ in range(6):
        page.get_by_role("button", name="Add a tier").click()
    page.get_by_label("harvest: tier 10").check()
    for _ in range(10):
        page.keyboard.press("ArrowLeft")
        assert page.evaluate(
            """() => {
              const { x, y, width, height } = document.activeElement.getBoundingClientRect();
              const top = document.elementFromPoint(x + width / 2, y + height / 2);
              return top === document.activeElement;
            }"""
        )


def test_tiers_that_settle_every_link_can_be_corrected(folder, browser_page, monkeypatch):
    monkeypatch.chdir(folder)
    tiers = ["--tier=b", "--tier=a", "--method=likelihood-refined"]
    assert not main(["discover", "plants.csv", "--columns=a,b", *tiers, "-o", "tiered"])
    browser_page.goto((folder / "tiered/report.html").as_uri())
    browser_page.get_by_label("b: tier 3").check()
    command = browser_page.inner_text("#command")
    assert command.endswith("--tier=a --tier=b") and "--method=likelihood-refined" in command
    assert not main(shlex.split(command)[1:])
    assert pd.read_csv("tiered/edges.csv")["cause"].tolist() == ["a"]


def test_every_command_that_a_page_offers_runs(tmp_path, browser_page, monkeypatch):
    monkeypatch.chdir(tmp_path)
    x, noise = np.random.default_rng(0).uniform(-1, 1, (2, 300))
    colour = np.array(["red", "green", "blue"])[np.digitize(x + noise / 2, [-0.4, 0.4])]
    pd.DataFrame({"x": x, "colour": colour}).to_csv("in.csv", index=False)
    for root in ("x", "colour"):
        assert not main(["discover", "in.csv", "--roots", root, "-o", root])
        browser_page.goto((tmp_path / root / "report.html").as_uri())
        browser_page.locator("#links button").click()
        assert not main(shlex.split(browser_page.inner_text("#effect"))[1:])
