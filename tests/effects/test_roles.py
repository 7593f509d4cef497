"""Roles, bounds and questions."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from questions import covers, policy, tangle

import losam
from losam.cli import main

N = 1500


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
    assert covers(settled, truth) and settled.questions.empty


@pytest.mark.parametrize(
    ("role", "truth", "reply"), [("mediator", 2, "after"), ("confounder", 1, "before")]
)
def test_a_true_reply_gives_the_true_effect(role, truth, reply):
    """Over ten tables, as about one in twenty gets a finer curve by chance, and a wide error."""
    estimates = [effect(gaussian(role, seed), **{reply: ["m"]}).estimate for seed in range(10)]
    assert np.sqrt(np.mean((np.array(estimates) - truth) ** 2)) < 0.1
    assert np.mean(estimates) == pytest.approx(truth, abs=0.05)


def test_proxies_of_one_another_are_both_asked_about():
    table, noise = gaussian("mediator"), np.random.default_rng(1).normal(size=(2, N))
    table = table.assign(m=table["m"] + 0.1 * noise[0], m2=table["m"] + 0.1 * noise[1])
    answer = effect(table)
    assert answer.bounds[0] < 1.1 and answer.bounds[1] > 2
    assert set(answer.questions["column"]) == {"m", "m2"}


def test_the_bounds_are_those_of_every_role_and_the_figures_those_of_each_reply():
    table = tangle(4)
    answer = effect(table)
    ends = []
    for roles in product([True, False], repeat=4):
        before = list(table.columns[:4][list(roles)])
        ends += effect(table, before=before, others="after").interval
    assert answer.bounds == pytest.approx((min(ends), max(ends)))
    asked = answer.questions.iloc[0]
    for reply in ("before", "after"):
        rerun = effect(table, **{reply: [asked["column"]]})
        assert rerun.estimate == pytest.approx(asked[f"if_{reply}"])


def test_while_a_question_is_open_there_is_no_best_guess_in_the_words():
    answer = effect(tangle(3))
    text = repr(answer)
    assert text.splitlines()[0].endswith("open questions.") and "others='before'" in text
    assert not any(words in text for words in ("best guess", "adjusted for", "95%"))


def test_columns_that_do_not_matter_stay_open_and_are_said_not_to():
    table = gaussian("confounder").assign(noise=np.random.default_rng(1).normal(size=N))
    answer = effect(table, before=["m"])
    assert answer.questions.empty and "(noise) do not move" in repr(answer)


@pytest.mark.parametrize(("others", "adjusted"), [("before", ["x1", "x2"]), ("after", ["x1"])])
def test_one_option_ends_the_questions(others, adjusted):
    answer = effect(tangle(3), before=["x1"], after=["x0"], others=others)
    assert answer.adjusted_for == adjusted and answer.bounds == answer.interval


def test_a_trait_that_sets_a_panels_trends_is_asked_about():
    """The additive guide cannot see it, as it is constant in each unit."""
    rng = np.random.default_rng(1)
    traits = rng.normal(size=(200, 10))
    table = policy(np.where(traits[:, 0] + rng.logistic(size=200) > 0, 4, 99))
    table = table.join(pd.DataFrame(traits).add_prefix("x"), on="firm")
    table["y"] += table["x0"] * (table["year"] - 2000)
    answer = effect(table, unit="firm", time="year")
    assert "x0" in set(answer.questions["column"]) and answer.bounds[0] < 2.5 < answer.bounds[1]


def test_the_help_lists_no_flag_that_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["effect", "--help"])
    text = capsys.readouterr().out
    assert "--others" in text and not any(
        f in text for f in ("--lags", "--intervened", "--shifted")
    )


def test_columns_that_matter_only_together_are_asked_about_one_at_a_time():
    t, noise, *paths = np.random.default_rng(0).normal(size=(10, N))
    mediators = 0.25 * t + np.array(paths)
    table = pd.DataFrame(mediators.T).assign(t=t, y=0.08 * mediators.sum(axis=0) + noise)
    answer = effect(table)
    assert answer.bounds[0] < 0.16 < answer.bounds[1] and len(answer.questions) > 1
    assert list(answer.questions) == ["column", "if_before", "if_after"]
    first = int(answer.questions["column"][0])
    for reply in ("before", "after"):
        rerun = effect(table, **{reply: [first]})
        assert rerun.estimate == pytest.approx(answer.questions[f"if_{reply}"][0])
        assert answer.bounds[0] <= rerun.bounds[0] and rerun.bounds[1] <= answer.bounds[1]


def test_a_column_that_only_widens_the_interval_is_not_said_to_leave_it_alone():
    table = (
        gaussian("confounder")
        .assign(z=np.random.default_rng(1).laplace(size=N))
        .eval("y = y + 2 * z")
    )
    answer = effect(table, before=["m"])
    assert np.ptp(answer.bounds) > 2 * np.ptp(effect(table, others="before").interval)
    assert "do not move" not in repr(answer)


def test_curves_suggest_that_a_column_is_a_mediator_and_do_not_settle_it():
    rng = np.random.default_rng(0)
    faint, noise = rng.normal(size=(8, N)), rng.uniform(-1, 1, (3, N))
    t = 0.02 * faint.sum(axis=0) + noise[0]
    m = 3 * t**2 + 0.5 * noise[1]
    table = pd.DataFrame(faint.T).assign(t=t, m=m, y=m + 0.02 * faint.sum(axis=0) + noise[2])
    answer = losam.effect(table, "t", "y", change=(0, 0.8))
    assert answer.adjusted_for == list(range(8)) and answer.questions["column"][0] == "m"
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
