"""A row or a value is changed only where the table proves it."""

import dirty_cases
import numpy as np
import pandas as pd
import pytest
from questions import confounded, covers, effect, notice_of, treated, warning_kinds

import losam


@pytest.mark.parametrize(("kind", "cause"), dirty_cases.CAUSES.items())
def test_a_dirty_case_is_right_or_withheld_for_its_cause(kind, cause):
    assert dirty_cases.outcome_of(kind, 1) == (cause is None, cause is not None)


@pytest.mark.parametrize(
    ("kind", "reading"),
    [
        ("never_contacted", "a true value"),
        ("region_na", "a true value"),
        ("dear_item", "a true value"),
        ("stray_code", "missing"),
        ("mean_filled", "missing"),
        ("tallies", "'count' cases for each row"),
    ],
)
def test_both_commands_give_an_estimate_and_the_true_reading_covers(kind, reading):
    table, truth, options, _ = getattr(dirty_cases, kind)(np.random.default_rng(1))
    ways = losam.effect(table, "t", "y", **options).reason.splitlines()[1:]
    calls = dict(way.removeprefix("If it is ").split(", run: ") for way in ways)
    answers = {way: eval(call, {"losam": losam, "table": table}) for way, call in calls.items()}
    assert len(answers) == 2 and not any(answer.reason for answer in answers.values())
    assert covers(answers[reading], truth)


def test_readings_that_agree_give_an_estimate_and_a_note():
    table = treated().assign(days=np.where(np.arange(1500) % 50, np.arange(1500) % 28, 999))
    answer = effect(table, before=["z", "days"])
    assert covers(answer, 1) and notice_of(answer, "codes").severity == "note"


def test_a_doubt_about_a_column_that_is_not_used_costs_nothing(monkeypatch):
    monkeypatch.delattr("losam.effects.diagnostics.readings._effect_if_otherwise")
    table = dirty_cases.never_contacted(np.random.default_rng(0)).table
    assert losam.effect(table, "t", "y", before=["x0"], after=["x1"]).reason is None


def test_a_negative_code_in_a_positive_outcome_is_no_amount():
    table = treated().eval("y = y + 10")
    gappy = table.assign(y=table["y"].mask(np.arange(1500) % 20 == 0))
    assert effect(gappy.fillna(-999)).interval == effect(gappy).interval


def test_patients_who_are_alike_all_count_even_with_no_identifier():
    table, _, options, _ = dirty_cases.alike_patients(np.random.default_rng(0))
    assert (
        losam.effect(table.drop(columns="patient_id"), "t", "y", **options).means["rows"].sum()
        == 6000
    )


def test_pasted_rows_count_once_unless_an_identifier_parts_them(tmp_path):
    pasted = pd.concat([treated(n=300)] * 2, ignore_index=True)
    assert effect(pasted).interval == effect(treated(n=300)).interval
    pasted.to_csv(file := tmp_path / "indexed.csv")
    for numbered in (
        file,
        pasted.assign(id=range(600)),
        pasted.assign(name=[f"n{k}" for k in range(600)]),
    ):
        assert effect(numbered).means["rows"].sum() == 600


def test_a_few_coarse_rows_that_are_repeated_often_are_in_doubt():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(1, 30, (400, 5)), columns=list("abczy")).assign(
        t=np.arange(400) % 2
    )
    table.loc[0] = [9, 9, 9, 9, 25, 1]
    pasted = pd.concat([table, *[table[:1]] * 100])
    assert "repeats" in warning_kinds(effect(pasted, others="after"))
    assert (
        effect(pasted, others="after", drop_repeats=True).interval
        == effect(table, others="after").interval
    )


@pytest.mark.parametrize("name", ["id", "Unnamed: 0"])
def test_a_numbering_that_the_user_names_is_adjusted_for(name):
    table = treated(n=300)
    table.insert(0, name, range(300))
    assert name in effect(table, before=["z", name]).adjusted_for


@pytest.mark.parametrize("seed", range(3))
def test_an_identifier_a_renamed_level_or_a_shifted_covariate_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    table = (treated, confounded)[seed % 2](seed, n=400).assign(g=rng.choice(list("abc"), 400))
    table = table.sort_values(["y", "t", "z"][seed], ignore_index=True)
    expected = effect(table, others="before")
    changed = (
        table.assign(record_id=range(400)),
        table.assign(k=rng.permutation(400)),
        table.replace({"g": {"a": "other"}}),
        table.assign(z=table["z"] + 1000),
    )
    for other in changed:
        answer = effect(other, others="before")
        assert answer.interval == pytest.approx(
            expected.interval, abs=0.1 * expected.standard_error
        )


@pytest.mark.parametrize("rare", ["t", "y"])
def test_a_long_table_keeps_its_rare_arm_and_its_events(rare, monkeypatch):
    rng = np.random.default_rng(0)
    t, y = rng.random((2, 40_000))
    table = pd.DataFrame(
        {"t": t < 0.002, "y": y} if rare == "t" else {"t": t < 0.5, "y": y < 0.003}
    )
    whole = losam.effect(table, "t", "y")
    monkeypatch.setattr("losam.effects.data.dataset.MAX_ANALYSED_ROWS", 2000)
    sampled = losam.effect(table, "t", "y")
    assert sampled.means["rows"].sum() <= 2000 and covers(sampled, whole.estimate)
    assert 0.9 < np.ptp(sampled.interval) / np.ptp(whole.interval) < 1.3
