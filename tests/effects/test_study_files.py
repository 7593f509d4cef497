"""Study files give the clean file's result as they are recorded, or no estimate and the cause."""

import numpy as np
import pandas as pd
import pytest
from questions import covers, effect, notice_of, policy, treated, warning_kinds

import losam
from losam.cli import main

N = 400
ROWS = np.arange(N)


def trial():
    event, end = np.random.default_rng(0).exponential(size=(2, N)) * [[20], [50]]
    event *= 1 + ROWS % 2
    return pd.DataFrame({"t": ROWS % 2, "y": 1 * (event < end), "months": np.minimum(event, end)})


def risk(table, outcome="y", **options):
    keywords = {"randomised": True, "duration": "months", "horizon": 24}
    return losam.effect(table, "t", outcome, **keywords | options)


def panel(table, **options):
    return losam.effect(table, "t", "y", unit="firm", time="year", **options)


def as_intervals(table):
    rows = table.assign(id=ROWS, start=[range(0, int(x) + 1, 6) for x in table["months"]])
    rows = rows.explode("start", ignore_index=True).astype({"start": float})
    stop = np.minimum(rows["start"] + 6, rows["months"])
    return rows.assign(y=rows["y"] * (stop == rows["months"]), months=stop)


def is_withheld_for(answer, kind):
    return answer.reason.startswith(notice_of(answer, kind).text)


@pytest.mark.parametrize(
    "labels",
    [
        ("Event-free", "Progressed"),
        ("relapse free", "relapse"),
        ("No event", "Event"),
        ("Censored", "Stroke"),
        ("Alive", "Dead"),
    ],
)
def test_a_negated_label_is_never_the_event(labels):
    answer = risk(trial().assign(y=lambda rows: np.array(labels)[rows["y"]]))
    assert answer.interval == pytest.approx(risk(trial()).interval)
    assert f"the event is y = {labels[1]} (" in repr(answer)


def test_nor_is_it_without_a_duration():
    table = trial().assign(y=lambda rows: np.where(rows["y"], "Relapse", "Relapse-free"))
    assert "that y is Relapse by" in repr(losam.effect(table, "t", "y", exclude=["months"]))


@pytest.mark.parametrize(
    ("name", "no", "yes"), [("CNSR", 1, 0), ("event_free", 1, 0), ("status", 1, 2), ("y", "b", "a")]
)
def test_a_guess_at_the_event_is_withheld_until_it_is_named(name, no, yes):
    table = trial().drop(columns="y").assign(**{name: np.where(trial()["y"], yes, no)})
    assert is_withheld_for(risk(table, name), "event_guessed")
    assert risk(table, name, event=yes).interval == pytest.approx(risk(trial()).interval)


def test_competing_risks_get_no_estimate_but_two_kinds_of_censoring_do():
    table = trial()
    assert is_withheld_for(
        risk(table.assign(y=table["y"] * (1 + (ROWS % 3 == 0))), event=1), "competing_risks"
    )
    status = np.where(table["y"], "Dead", np.where(ROWS % 3, "Alive", "Lost"))
    assert risk(table.assign(y=status)).interval == pytest.approx(risk(table).interval)


def test_the_event_may_be_one_level_of_a_category():
    table = treated().assign(
        y=lambda rows: pd.cut(rows["y"], [-99, 0, 2, 99], labels=list("abc")).astype(str)
    )
    expected = effect(table.assign(y=table["y"] == "b"))
    assert effect(table, event="b").estimate == pytest.approx(expected.estimate, abs=0.01)


@pytest.mark.parametrize("options", [{}, {"randomised": False, "after": ["z"]}])
def test_everyone_may_have_the_event(options):
    table = trial().assign(y=1, z=ROWS % 7)
    risks = (table["months"] <= 24).groupby(table["t"]).mean()
    assert risk(table, **options).estimate == pytest.approx(risks[1] - risks[0])


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (lambda rows: rows, {"unit": "id"}),
        (
            lambda rows: rows.sample(frac=1, random_state=0).rename(
                columns={"id": "k", "start": "a"}
            ),
            {},
        ),
        (lambda rows: rows.eval("months = months - start"), {"unit": "id"}),
        (lambda rows: rows.drop(columns="start"), {"unit": "id"}),
    ],
)
def test_start_stop_rows_give_the_result_of_one_row_each(form, options):
    answer = risk(form(as_intervals(trial())), **options)
    assert answer.interval == pytest.approx(risk(trial()).interval) and notice_of(
        answer, "intervals"
    )


def test_rows_after_the_first_event_are_not_counted():
    rows = as_intervals(trial())
    later = rows[rows["y"] == 1].eval("start = months").eval("months = months + 3").assign(y=0)
    assert risk(pd.concat([rows, later]), unit="id").interval == pytest.approx(
        risk(trial()).interval
    )


def test_two_eyes_stay_two_rows():
    assert risk(trial().assign(id=ROWS // 2), unit="id").means["rows"].sum() == N


def test_a_treatment_that_changes_and_delayed_entry_get_no_estimate():
    rows = as_intervals(trial())
    assert is_withheld_for(
        risk(rows.eval("t = t * (start > 0 or id % 4 == 1)"), unit="id"), "time_varying_treatment"
    )
    assert is_withheld_for(risk(rows.query("start > 0 or id % 3 > 0"), unit="id"), "delayed_entry")
    late = trial().assign(entry=ROWS % 12).query("entry < months")
    assert is_withheld_for(risk(late), "delayed_entry")
    assert risk(trial().assign(age_at_entry=40 + ROWS % 30)).reason is None


@pytest.mark.parametrize("blank", [np.nan, 0])
def test_a_duration_that_only_the_dead_have(blank):
    answer = risk(trial().assign(months=lambda rows: rows["months"].where(rows["y"] == 1, blank)))
    assert is_withheld_for(answer, "meaningful_blanks") and "'months'" in answer.reason


def test_a_treatment_or_a_time_that_only_the_adopters_have():
    table = policy([3, 5, 99] * 15)
    for column in ("t", "year"):
        answer = panel(table.assign(**{column: table[column].mask(table["firm"] % 3 == 2)}))
        assert is_withheld_for(answer, "meaningful_blanks") and answer.reason.startswith(
            repr(column)
        )


@pytest.mark.parametrize(("kept", "words"), [(2000, "merged cells"), (0, "is empty")])
def test_a_blank_column_of_units_is_named(kept, words):
    table = policy([3, 99] * 15)
    with pytest.raises(ValueError, match=f"'firm'.*{words}"):
        panel(table.assign(firm=table["firm"].where(table["year"] == kept)))


def test_a_unit_in_either_case_is_one_unless_both_are_there_at_once():
    table = policy([3, 99] * 15).assign(firm=lambda rows: "f" + rows["firm"].astype(str))
    shouted = table["firm"].mask(table.index % 5 == 0, table["firm"].str.upper())
    assert panel(table.assign(firm=shouted)).interval == pytest.approx(panel(table).interval)
    twins = pd.concat([table, table.assign(firm=table["firm"].str.upper(), y=-table["y"])])
    assert "60 units" in repr(panel(twins))


def test_a_horizon_in_other_units_is_converted_or_refused():
    assert risk(trial(), horizon="2 years").interval == risk(trial()).interval
    with pytest.raises(ValueError, match="plain number"):
        risk(trial().rename(columns={"months": "fu"}), duration="fu", horizon="2 years")


def arms(labels):
    arm = np.repeat(range(3), [150, 100, 150])
    noise = np.random.default_rng(0).normal(size=N)
    return pd.DataFrame({"t": np.array(labels)[arm], "y": (arm == 2) + noise})


def test_every_arm_is_compared_with_the_one_labelled_as_the_control():
    table = arms(["Aspirin", "Placebo", "Zinc"])
    answer = losam.effect(table, "t", "y", randomised=True)
    assert "from Placebo to Aspirin" in repr(answer) and "- Zinc: " in repr(answer)
    for value, *numbers in answer.contrasts.itertuples(index=False):
        alone = losam.effect(table, "t", "y", randomised=True, change=("Placebo", value))
        assert numbers == pytest.approx([alone.estimate, *alone.interval])
    assert len(answer.contrasts) == 2
    two = losam.effect(table.query("t != 'Zinc'"), "t", "y", randomised=True)
    assert "from Placebo to Aspirin" in repr(two) and len(two.contrasts) == 1


@pytest.mark.parametrize("stray", ["treated.", "\uff54reated", "Treated"])
def test_a_stray_spelling_is_merged(stray):
    table = arms(["control", "control", "treated"])
    answer = losam.effect(table.assign(t=table["t"].mask(ROWS > N - 4, stray)), "t", "y")
    assert answer.interval == losam.effect(table, "t", "y").interval


def test_a_typo_is_named():
    table = arms(["control", "control", "treated"])
    assert "categories" in warning_kinds(
        losam.effect(table.assign(t=table["t"].mask(ROWS > N - 4, "treatd")), "t", "y")
    )


def test_levels_that_start_with_a_dash_can_be_typed(tmp_path, capsys):
    arms(["-ve", "-ve", "+ve"]).to_csv(file := tmp_path / "in.csv", index=False)
    assert not main(
        ["effect", str(file), "--cause", "t", "--outcome", "y", "--change", "-ve", "+ve"]
    )
    assert "from -ve to +ve" in capsys.readouterr().out


def test_subgroups_of_a_date_are_labelled_with_dates():
    table = treated(n=300).assign(day=pd.date_range("2020-01-01", periods=300))
    assert effect(table, by="day").groups["group"][0] == "2020-01-01 to 2020-04-09"


def test_the_reading_is_shown():
    text = repr(panel(policy([3, 5, 99] * 15)))
    for words in (
        "the ATT, over 120 treated rows",
        "from 2000 to 2007, in 8 periods",
        "45 units",
        "30 adopt",
    ):
        assert words in text
    table = trial()
    events, censored = (np.sum((table["months"] < 24) & (table["y"] == y)) for y in (1, 0))
    assert f"({events} events by the horizon, and {censored} censored" in repr(risk(table))


def test_nothing_is_said_of_a_column_that_is_left_out():
    table = treated().assign(weight=[f"{k % 40} kg" for k in range(1500)])
    assert not [
        n
        for n in effect(table, others="after").notices
        if "weight" in n.columns and n.severity != "detail"
    ]


@pytest.mark.parametrize("start", [10**15, 10**18])
@pytest.mark.parametrize("kind", ["frame", "nullable", "parquet", "csv"])
def test_long_numbers_keep_their_units_apart(start, kind, tmp_path):
    table = policy([3, 99] * 15)
    long = table.assign(firm=start + table["firm"])
    if kind == "nullable":
        long = pd.concat(
            [long.astype({"firm": "Int64"}), table[:1].assign(firm=pd.array([None], "Int64"))]
        )
    elif kind != "frame":
        getattr(long, f"to_{kind}")(file := tmp_path / "in", index=False)
        long = file
    assert panel(long).interval == pytest.approx(panel(table).interval)


def test_a_duration_of_time_is_in_days(tmp_path):
    table = trial().assign(months=lambda rows: pd.to_timedelta(rows["months"], "D").dt.round("us"))
    table.to_parquet(file := tmp_path / "in.parquet")
    for source in (table, file):
        assert risk(source).interval == pytest.approx(risk(trial()).interval)


def as_dates(x):
    return pd.Timestamp("2020-01-01") + pd.to_timedelta(x, "D")


NUMERIC = {
    name: (lambda x, name=name: x.astype(name))
    for name in (
        "int16",
        "uint8",
        "Int64",
        "float32",
        "Float64",
        "object",
        "string",
        "Sparse[int]",
        "int64[pyarrow]",
    )
} | {"timedelta": lambda x: pd.to_timedelta(x, "D")}
LABELS = {
    "category": lambda x: x.astype("category"),
    "ordered": lambda x: x.astype(pd.CategoricalDtype(ordered=True)),
}
TIMES = {
    "datetime": as_dates,
    "zoned": lambda x: as_dates(x).dt.tz_localize("Asia/Tokyo"),
    "period": lambda x: as_dates(31 * x.astype(int)).dt.to_period("M"),
    "date": lambda x: as_dates(x).dt.date,
}
BINARY = {"bool": lambda x: x.astype(bool), "boolean": lambda x: x.astype("boolean")}


@pytest.mark.parametrize(
    ("columns", "dtype"),
    [
        *((["firm", "year", "t", "y", "z", "w", "state"], dtype) for dtype in NUMERIC),
        *((["firm", "year", "t", "z", "state"], dtype) for dtype in LABELS),
        *((["firm", "year", "state"], dtype) for dtype in TIMES),
        *((["t", "z"], dtype) for dtype in BINARY),
    ],
)
def test_each_dtype_in_each_role_that_it_can_have(columns, dtype):
    table = policy([2, 2, 99, 99] * 6, steps=4).eval("year = year - 2000")
    table = table.assign(y=(10 * table["y"]).round().astype(int) + 120, w=1 + table["firm"] % 3)
    table = table.assign(z=table["firm"] % 2, state=table["firm"] // 2)
    typed = table.assign(
        **{name: (NUMERIC | LABELS | TIMES | BINARY)[dtype](table[name]) for name in columns}
    )
    options = {"before": ["z"], "weights": "w", "cluster": "state"}
    assert panel(typed, **options).interval == pytest.approx(panel(table, **options).interval)


def test_the_event_study_says_what_it_rests_on(tmp_path, monkeypatch):
    monkeypatch.setattr("losam.effects.report.figures.Plot.file", lambda plot, ending: b"<svg/>")
    answer = panel(policy([3, 5, 99] * 15))
    answer.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert (
        covers(answer, 2.625)
        and "Left out: none" in page
        and "linear trend before adoption: p =" in page
    )
    assert "<td>-1</td><td>30</td><td>2002 to 2004</td><td>reference</td>" in page
