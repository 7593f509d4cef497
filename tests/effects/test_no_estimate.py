"""What the data cannot support is withheld, and the command that the reason gives mends it."""

import json
import pickle
import shlex

import numpy as np
import pandas as pd
import pytest
from questions import (
    CASES,
    QUESTIONS,
    case,
    confounded,
    covers,
    effect,
    notice_of,
    policy,
    tangle,
    treated,
    warning_kinds,
)
from random_studies import outcome_of

import losam
from losam.cli import main


def one_ward(n=240):
    age, noise = np.random.default_rng(0).normal(size=(2, n))
    ward = np.arange(n) % 2
    return pd.DataFrame({"z": age, "ward": np.where(ward, "A", "B"), "t": ward, "y": age + noise})


def matched_sets(size, count=200):
    """One case in each set."""
    rng = np.random.default_rng(0)
    y = np.tile(np.arange(size) == 0, count)
    t = rng.random(len(y)) < 0.3 + 0.25 * y
    return pd.DataFrame({"set": np.arange(len(y)) // size, "t": t, "y": y})


def followed(arms="ab", n=1500):
    """The last arm, or with two arms the new site, is followed for only five months."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"t": rng.choice(list(arms), n), "site": rng.choice(["old", "new"], n)})
    is_short = table["t"] == "c" if len(arms) > 2 else table["site"] == "new"
    event, end = rng.exponential(20, n), np.where(is_short, 5, 30)
    return table.assign(y=1 * (event < end), months=np.minimum(event, end))


WITHHELD = {
    "no overlap": (one_ward(), {"before": ["z", "ward"]}, "no_overlap"),
    "hardly any overlap": (treated(pull=10), {"before": ["z"]}, "no_overlap"),
    "outside the doses": (confounded(), {"before": ["z"], "change": (0, 20)}, "extrapolation"),
    "matched pairs": (
        matched_sets(2),
        {"unit": "set", "scale": "odds-ratio"},
        "matched_on_outcome",
    ),
    "matched sets": (matched_sets(4), {"unit": "set"}, "matched_on_outcome"),
    "pre-trends": (policy([4, 99] * 30, trend=1), {"unit": "firm", "time": "year"}, "pre_trends"),
}


@pytest.mark.parametrize("name", WITHHELD)
def test_it_is_withheld_unless_the_checks_are_ignored(name):
    table, options, kind = WITHHELD[name]
    answer = losam.effect(table, "t", "y", **options)
    numbers = [
        answer.estimate,
        answer.standard_error,
        answer.p_value,
        *answer.interval,
        *answer.bounds,
    ]
    assert np.isnan(numbers).all() and answer.means.empty and answer.summary().isna().all(axis=None)
    assert (
        answer.reason.startswith(notice_of(answer, kind).text) and "ignore_checks" in answer.reason
    )
    assert repr(answer).startswith("No estimate.") and answer.reason in answer.methods
    assert pickle.loads(pickle.dumps(answer)).reason == answer.reason

    forced = losam.effect(table, "t", "y", ignore_checks=True, **options)
    assert forced.reason is None and np.isfinite(forced.estimate) and kind in warning_kinds(forced)


def test_the_command_succeeds_and_saves_nulls(tmp_path, capsys):
    one_ward().to_csv(file := tmp_path / "in.csv", index=False)
    words = ["effect", str(file), "--cause", "t", "--outcome", "y", "--others", "before"]
    assert main([*words, "-o", str(tmp_path / "out")]) == 0
    assert capsys.readouterr().out.startswith("No estimate.")
    text = (tmp_path / "out/record.json").read_text("utf-8")
    record = json.loads(text, parse_constant=pytest.fail)
    assert record["estimate"] is None and record["interval"] == [None, None]
    assert "--ignore-checks" in record["reason"]
    assert "No estimate" in (tmp_path / "out/report.html").read_text("utf-8")
    assert "No estimate" in losam.effect(file, "t", "y", others="before")._repr_html_()


def test_pairs_that_were_not_matched_on_the_outcome_get_an_estimate():
    table = matched_sets(2).assign(y=np.random.default_rng(1).random(400) < 0.5)
    assert covers(losam.effect(table, "t", "y", unit="set"), 0)


def test_a_subgroup_that_is_not_followed_to_the_horizon_has_no_estimate():
    answer = losam.effect(
        followed(), "t", "y", randomised=True, duration="months", horizon=24, by="site"
    )
    estimates = answer.groups.set_index("group")["estimate"]
    assert np.isnan(estimates["new"]) and abs(estimates["old"]) < 0.1
    assert "no_subgroup_estimate" in warning_kinds(answer)


def test_nor_has_a_third_arm():
    options = {"randomised": True, "duration": "months", "horizon": 24, "change": ("a", "b")}
    answer = losam.effect(followed("abc"), "t", "y", **options)
    assert covers(answer, 0) and list(answer.means["mean"].isna()) == [False, False, True]


def test_an_adjustment_set_with_no_estimate_is_left_out_of_the_bounds_and_named():
    table = one_ward().assign(ward=lambda rows: 2.5 * rows["t"] + rows["z"])
    answer = losam.effect(table, "t", "y", before=["z"])
    assert notice_of(answer, "no_estimate_under_roles").columns == ("ward",)
    assert answer.bounds == effect(table, after=["ward"]).interval


def test_while_a_role_is_in_question_the_interval_is_the_bounds():
    answer = losam.effect(tangle(2), "t", "y")
    assert len(answer.questions) and answer.interval == answer.bounds


def mended(answer, table=None):
    return eval(answer.reason.partition("run: ")[2], {"losam": losam, "table": table})


def test_the_advice_on_an_undeclared_panel_gives_the_truth():
    answer, truth = case("staggered", time=None, unit=None, after=["firm", "year"])
    assert np.isnan(answer.estimate) and covers(mended(answer), truth)


def test_the_advice_on_undeclared_follow_up_runs_from_the_command_line(capsys):
    keywords = QUESTIONS["censored.csv"]["keywords"]
    question = ["--cause", keywords["cause"], "--outcome", keywords["outcome"]]
    roles = ["--after", "months", "--others", "before"]
    assert main(["effect", str(CASES / "censored.csv"), *question, *roles]) == 0
    advised = shlex.split(capsys.readouterr().out.partition("run: ")[2].splitlines()[0])
    assert main(advised[1:]) == 0 and "--duration=months" in advised
    assert capsys.readouterr().out.startswith("Changing")


def test_the_advice_on_weights_given_as_counts_gives_the_weighted_estimate():
    table = treated(n=400).assign(n=5 + np.arange(400) % 7)
    answer = effect(table, counts="n")
    assert mended(answer, table).interval == effect(table, weights="n").interval


def test_the_advice_to_ask_for_the_att_gives_the_truth():
    rng = np.random.default_rng(0)
    z = rng.normal(size=2000)
    t = (z > 0) & (rng.random(2000) < 0.5)
    table = pd.DataFrame({"z": z, "t": t, "y": t + z + rng.normal(size=2000)})
    answer = effect(table)
    assert np.isnan(answer.estimate) and covers(mended(answer, table), 1)


def test_random_studies_are_right_or_withheld():
    runs = pd.DataFrame(map(outcome_of, range(14)))
    given = runs[~runs["withheld"]]
    assert len(given) >= 9 and given["covers"].mean() >= 0.8 and not given["beyond_range"].any()


def test_a_rare_treatment_at_one_end_of_a_covariate():
    z, noise = np.random.default_rng(0).normal(size=(2, 8000))
    t = np.isin(np.arange(8000), np.argsort(z)[-60::2])
    assert "no_overlap" in warning_kinds(effect(pd.DataFrame({"z": z, "t": t, "y": z + noise})))


def test_the_advice_on_an_ever_treated_flag_gives_the_truth():
    table = policy([3, 99] * 30)
    ever = table.assign(t=table.groupby("firm")["t"].transform("max"))
    with pytest.raises(ValueError, match="from their 'year' of adoption"):
        losam.effect(ever, "t", "y", unit="firm", time="year")
    built = ever.assign(t=ever["t"] * (ever["year"] >= 2003))
    assert covers(losam.effect(built, "t", "y", unit="firm", time="year"), 3)


def test_the_advice_on_few_units_gives_the_truth():
    table = treated().assign(site=np.arange(1500) % 3).eval("y = y + site")
    with pytest.raises(ValueError, match="adjust for it as a covariate"):
        effect(table, unit="site")
    assert covers(effect(table, before=["z", "site"]), 1)
