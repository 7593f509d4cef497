"""Roles, bounds and questions, and the page on which they are answered."""

import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest

import losam
from losam.cli import main
from losam.discovery.example import example_csv

N = 1500
ODD = "it's <b>$HOME</b>, </script>"


def gaussian(role, seed=0):
    """The effect of a unit of t is 2 if m is a mediator, and 1 if it is a confounder."""
    a, b, c = np.random.default_rng(seed).normal(size=(3, N))
    t, m = (a, a + b) if role == "mediator" else (a + b, a)
    return pd.DataFrame({"t": t, "m": m, "y": t + m + c})


def effect(table, **options):
    return losam.effect(table, "t", "y", change=(0, 1), **options)


@pytest.mark.parametrize(
    ("role", "truth", "reply"), [("mediator", 2, "after"), ("confounder", 1, "before")]
)
def test_a_column_that_the_data_cannot_place_is_asked_about(role, truth, reply):
    table = gaussian(role)
    answer, settled = effect(table), effect(table, **{reply: ["m"]})
    assert answer.bounds[0] < truth < answer.bounds[1]
    assert list(answer.questions) == ["column", "if_before", "if_after"]
    assert list(answer.questions["column"]) == ["m"] and "by between" in repr(answer).split(". ")[0]
    assert settled.estimate == pytest.approx(answer.questions[f"if_{reply}"].item())
    assert settled.estimate == pytest.approx(truth, abs=0.1) and settled.questions.empty


def test_proxies_of_one_another_are_both_asked_about():
    table, noise = gaussian("mediator"), np.random.default_rng(1).normal(size=(2, N))
    table = table.assign(m=table["m"] + 0.1 * noise[0], m2=table["m"] + 0.1 * noise[1])
    answer = effect(table)
    assert answer.bounds[0] < 1.1 and answer.bounds[1] > 2
    assert set(answer.questions["column"]) == {"m", "m2"}


def test_what_surely_leads_to_the_cause_is_before_it():
    answer = losam.effect(pd.read_csv(io.StringIO(example_csv())), "growth", "harvest")
    assert {"sunlight", "temperature", "soil moisture"} <= set(answer.adjusted_for)
    assert answer.questions.empty


def test_columns_that_matter_only_together_are_asked_about():
    t, noise, *paths = np.random.default_rng(0).normal(size=(10, N))
    mediators = 0.25 * t + np.array(paths)
    table = pd.DataFrame(mediators.T).assign(t=t, y=0.08 * mediators.sum(axis=0) + noise)
    answer = effect(table)
    assert answer.bounds[0] < 0.16 < answer.bounds[1] and len(answer.questions) > 1


def test_curves_settle_a_mediator_and_faint_confounders_are_adjusted_for():
    rng = np.random.default_rng(0)
    faint, noise = rng.normal(size=(8, N)), rng.uniform(-1, 1, (3, N))
    t = 0.02 * faint.sum(axis=0) + noise[0]
    m = 3 * t**2 + 0.5 * noise[1]
    table = pd.DataFrame(faint.T).assign(t=t, m=m, y=m + 0.02 * faint.sum(axis=0) + noise[2])
    answer = losam.effect(table, "t", "y", change=(0, 0.8))
    assert answer.adjusted_for == list(range(8)) and answer.questions.empty
    assert answer.estimate == pytest.approx(3 * 0.8**2, abs=0.15)


@pytest.mark.parametrize(
    ("knowledge", "adjusted"),
    [
        ({"tiers": [["m"], ["t"]]}, ["m"]),
        ({"roots": ["m"]}, ["m"]),
        ({"tiers": [["t"], ["m"]]}, []),
    ],
)
def test_knowledge_settles_roles(knowledge, adjusted):
    answer = effect(gaussian("confounder"), knowledge=losam.Knowledge(**knowledge))
    assert answer.adjusted_for == adjusted and answer.bounds == answer.interval


def test_an_outcome_that_is_computed_from_two_columns_keeps_both_open():
    table = gaussian("confounder")
    table = table.assign(later=table["y"], y=table["y"] - table["m"])
    answer = effect(table)
    assert answer.bounds[0] < 1 < answer.bounds[1] and "later" in set(answer.questions["column"])


def test_the_page_takes_a_reply_and_its_command_settles_the_question(
    tmp_path, browser_page, capsys
):
    gaussian("mediator").rename(columns={"m": ODD}).to_csv(
        file := tmp_path / "a b.csv", index=False
    )
    words = ["effect", str(file), "--cause", "t", "--outcome", "y", "--change", "-1", "0"]
    assert not main([*words, "-o", str(tmp_path / "out")])
    assert f"Can t have changed {ODD}?" in capsys.readouterr().out
    browser_page.goto((tmp_path / "out/report.html").as_uri())
    assert "by between" in browser_page.inner_text(".headline")
    assert ODD in browser_page.inner_text(".groups") and browser_page.locator("figure svg").count()
    browser_page.check("input[name=question-0][value=after]")
    previewed = float(browser_page.inner_text("#replied").split("about ")[1].split()[0])
    assert not main(shlex.split(browser_page.inner_text("#command"))[1:])
    record = json.loads((tmp_path / "out/record.json").read_text("utf-8"))
    assert record["estimate"] == pytest.approx(previewed, abs=0.01) and not record["questions"]
    browser_page.set_viewport_size({"width": 390, "height": 800})
    assert browser_page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not browser_page.problems


def test_a_notebook_shows_it_and_nothing_is_overwritten_unasked(tmp_path):
    answer = effect(gaussian("mediator").rename(columns={"m": ODD}), before=[ODD])
    assert "<svg" in answer._repr_html_() and "</script>" not in answer._repr_html_()
    answer.save(tmp_path)
    with pytest.raises(FileExistsError, match="overwrite"):
        answer.save(tmp_path)
