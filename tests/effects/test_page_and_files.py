"""An effect's page in a browser, and the files beside it."""

import json
import re
import shlex
from contextlib import chdir
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from questions import case, effect, tangle, treated

import losam
from losam.cli import main

ODD = "it's <b>$HOME$</b>, </script>"


def opened(page, table, folder):
    table.to_csv(file := folder / "a b.csv", index=False)
    words = ["effect", str(file), "--cause", "t", "--outcome", "y", "--change", "-1", "0"]
    assert not main([*words, "-o", str(folder / "out")])
    page.goto((folder / "out/report.html").as_uri())


def choose(page, column, role):
    page.locator(".roles").get_by_role("group", name=column).get_by_label(role).check()


def rerun(page, folder):
    with chdir(folder):
        assert not main(shlex.split(page.inner_text("#command"))[1:])
    return json.loads((folder / "out/record.json").read_text("utf-8"))


def previewed(page):
    return [float(x) for x in re.findall(r"-?\d+\.\d+", page.inner_text("#replied"))]


def test_roles_are_set_rerun_and_undone(tmp_path, browser_page):
    page = browser_page
    opened(page, tangle(2, n=1500).rename(columns={"x1": ODD}), tmp_path)
    assert "by between" in page.inner_text(".headline") and "Not to be reported" in page.content()
    page.get_by_role("group", name=f"Can t have changed {ODD}?").get_by_label("Yes").check()
    page.get_by_role("button", name="Set all unknown to before").click()
    command = page.inner_text("#command")
    page.goto("about:blank")
    page.go_back()
    assert page.inner_text("#command") == command and page.is_checked("[name=role-1][value=after]")

    shown = previewed(page)
    with chdir(tmp_path):
        called = eval(page.inner_text("#python"), {"losam": losam})
    record = rerun(page, tmp_path)
    assert [record["estimate"], *record["interval"]] == pytest.approx(shown, abs=0.006)
    assert record["adjusted_for"] == ["x0"] and called.estimate == record["estimate"]

    page.reload()
    assert page.is_checked("[name=role-1][value=after]") and "by +" in page.inner_text(".headline")
    choose(page, "$HOME", "unknown")
    assert rerun(page, tmp_path)["questions"][0][0] == ODD
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390 and not page.problems


def test_the_preview_of_partial_replies_is_the_reruns_bounds(tmp_path, browser_page):
    opened(browser_page, tangle(4), tmp_path)
    choose(browser_page, "x0", "before")
    choose(browser_page, "x3", "after")
    assert previewed(browser_page) == pytest.approx(
        rerun(browser_page, tmp_path)["bounds"], abs=0.006
    )


def test_many_columns_in_one_role_become_one_flag(tmp_path, browser_page):
    opened(browser_page, tangle(6, n=200), tmp_path)
    choose(browser_page, "x1", "after")
    assert not previewed(browser_page)  # as it would not be exact
    browser_page.get_by_role("button", name="Set all unknown to before").click()
    assert browser_page.inner_text("#command").endswith(" --after=x1 --others=before")


def test_what_a_referee_asks_for(tmp_path):
    table = treated(n=600).rename(columns={"z": "=z"}).assign(y=lambda table: table["y"] > 1)
    table["y"] = table["y"].astype(float).mask(table.index < 7)
    answer = losam.effect(table, "t", "y", others="before")
    answer.save(tmp_path)
    means = pd.read_csv(tmp_path / "means.csv")
    assert (
        means[["rows", "events"]].values.tolist()
        == table.groupby("t")["y"].agg(["count", "sum"]).values.tolist()
    )
    assert pd.read_csv(tmp_path / "overlap.csv")[["rows_from", "rows_to"]].sum().tolist() == list(
        means["rows"]
    )
    assert pd.read_csv(tmp_path / "balance.csv")["column"].tolist() == ["'=z"]
    assert "Left out: 7 (treatment or outcome missing)" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    assert json.loads((tmp_path / "record.json").read_text("utf-8"))["unit"] == "proportion"
    assert (tmp_path / "methods.txt").read_text("utf-8").strip() == answer.methods
    for name in ("effect", "balance", "overlap"):
        ElementTree.parse(tmp_path / f"{name}.svg")
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(FileExistsError, match="overwrite"):
        answer.save(tmp_path)


@pytest.mark.parametrize(
    ("name", "figure", "cited"),
    [
        ("subgroups", "groups", "Wald"),
        ("censored", "risks", "Int J Biostat"),
        ("staggered", "periods", "J Econom 225"),
    ],
)
def test_each_design_has_its_figure_and_its_methods(name, figure, cited, tmp_path):
    answer = case(name)[0]
    answer.save(tmp_path)
    assert all((tmp_path / f"{figure}.{ending}").exists() for ending in ("svg", "pdf", "csv"))
    assert cited in answer.methods


def test_balance_is_the_standardised_difference_or_the_correlation():
    table = treated()
    arms = table.groupby("t")["z"]
    (row,) = effect(table).balance.itertuples()
    assert row.unadjusted == pytest.approx(np.diff(arms.mean())[0] / arms.var(ddof=0).mean() ** 0.5)
    assert row.column == "z" and abs(row.adjusted) < 0.02
    dose = tangle(1).rename(columns={"x0": "z"})
    (row,) = effect(dose).balance.itertuples()
    assert row.unadjusted == pytest.approx(dose["z"].corr(dose["t"])) and abs(row.adjusted) < 0.05
    (row,) = effect(table, randomised=True).balance.itertuples()
    assert row.adjusted == pytest.approx(row.unadjusted)


def test_whole_numbers_keep_their_digits_and_doubt_is_not_denial():
    y = np.r_[np.resize([-3000, 3000], 100), np.resize([-3275, 2725], 100)]
    text = repr(losam.effect(pd.DataFrame({"t": np.repeat([0, 1], 100), "y": y}), "t", "y"))
    assert " by -275 " in text and "cannot tell whether there is an effect" in text


def test_a_notebook_shows_it():
    html = losam.effect(
        tangle(1).rename(columns={"t": ODD}), ODD, "y", others="before"
    )._repr_html_()
    assert "<svg" in html and "</script>" not in html


def test_a_frame_gets_a_call_and_no_command_and_its_table_fits_on_paper(tmp_path, browser_page):
    names = [
        f"A very long name of a combination of drugs, at the {dose} dose" for dose in ("low", "top")
    ]
    table = treated(n=90).assign(t=lambda rows: np.where(rows["t"], *names))
    effect(table, randomised=True).save(tmp_path)
    browser_page.set_viewport_size({"width": 700, "height": 900})
    browser_page.emulate_media(media="print")
    browser_page.goto((tmp_path / "report.html").as_uri())
    assert not browser_page.locator("#command").count() and not browser_page.problems
    assert browser_page.inner_text("#python").startswith("losam.effect(table,")
    box = browser_page.locator(".beside td:last-child").first.bounding_box()
    assert box["x"] + box["width"] <= 700
