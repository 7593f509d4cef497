"""Panels: a policy by cohorts, and any other cause within units and times."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from questions import case, covers, policy, warning_kinds
from sklearn.linear_model import Ridge

import losam
from losam.effects.estimators.scores import difference_in_differences

ADOPTION = np.resize([2, 4, 6, 99], 80)


def panel(table, **options):
    return losam.effect(table, "t", "y", unit="firm", time="year", **options)


def test_a_cohort_against_its_controls_by_hand():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(60, 2))
    change = x @ [1, 2] + rng.normal(size=60)
    treated = np.arange(60) < 20
    s, odds = rng.uniform(0.5, 2, (2, 60))
    found = difference_in_differences(change, x, treated, s, odds)
    shares = (s * odds)[20:] / (s * odds)[20:].sum()
    fit = Ridge(alpha=shares @ shares).fit(x[20:], change[20:], shares)
    np.testing.assert_allclose(found.effects, (change - fit.predict(x))[:20])
    assert s[:20] @ found.effects == pytest.approx(
        s[:20] @ change[:20] - found.weights @ change[20:]
    )


def test_a_staggered_policy_whose_effect_grows():
    answer, truth = case("staggered")
    assert covers(answer, truth) and not answer.warnings and "parallel trends" in repr(answer)
    assert list(answer.periods) == ["steps", "estimate", "low", "high"]


def test_cohorts_by_hand():
    table = policy(ADOPTION)
    y = table.pivot(index="firm", columns="year", values="y").to_numpy()
    effects = []
    for firm, adoption in enumerate(ADOPTION):
        for time in range(adoption, 8):
            changes = y[:, time] - y[:, adoption - 1]
            effects.append(changes[firm] - changes[time < ADOPTION].mean())
    assert panel(table).estimate == pytest.approx(np.mean(effects))


def test_one_cohort_and_two_times_give_the_interval_of_statsmodels():
    table = policy(np.resize([1, 99, 99], 120), steps=2)
    changes = table.groupby("firm")[["t", "y"]].diff().dropna()
    fit = models.ols("y ~ t", changes).fit(cov_type="HC1", use_t=True)
    assert panel(table).interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.01)


def test_each_step_is_exact_without_noise_though_the_panel_has_holes():
    table = policy(ADOPTION, noise=0)
    table.loc[table.index % 7 == 0, "y"] = np.nan
    periods = panel(table[table["firm"] % 3 + table["year"] != 2001]).periods
    np.testing.assert_allclose(periods["estimate"], (periods["steps"] + 1).clip(0), atol=1e-9)
    assert periods["steps"].tolist() == list(range(-6, 6))


def test_trends_that_differed_draw_a_warning_unless_a_column_explains_them():
    size = np.random.default_rng(1).normal(size=200)
    adoption = np.where(size + np.resize([-2, 0, 2], 200) > 0, 4, 99)
    table = policy(adoption).assign(size=lambda table: size[table["firm"]])
    table["y"] += 0.5 * table["size"] * (table["year"] - 2000)
    assert "pre_trends" in warning_kinds(panel(table, after=["size"]))
    answer = panel(table, before=["size"])
    assert covers(answer, 2.5) and not answer.warnings


def test_one_adopter_gets_an_answer_with_a_word_on_its_interval():
    answer = panel(policy([5, *[99] * 25]))
    assert covers(answer, 2) and "few_clusters" in warning_kinds(answer)
    assert answer.standard_error == pytest.approx((1 + 1 / 3) ** 0.5, rel=0.3)


@pytest.mark.parametrize(
    "written",
    [
        lambda step: f"Q{step % 4 + 1}{2010 + step // 4}",
        lambda step: f"2020-{step + 1:02}-01",
        lambda step: f"wave {step + 7}",
        lambda step: 1990 + 5 * step,
    ],
)
def test_times_as_they_are_written(written):
    table = policy(ADOPTION)
    answer = panel(
        table.assign(year=(table["year"] - 2000).map(written)).sample(frac=1, random_state=0)
    )
    pd.testing.assert_frame_equal(answer.periods, panel(table).periods)


def test_several_rows_in_a_cell_and_a_change_the_other_way_round():
    table = policy(ADOPTION)
    doubled = pd.concat([table.eval("y = y + 1"), table.eval("y = y - 1")])
    assert panel(doubled, change=(1, 0)).estimate == pytest.approx(-panel(table).estimate)


def test_any_other_cause_gives_two_way_fixed_effects():
    table = policy([99] * 60).sample(frac=0.9, random_state=0)
    table["t"] = table["y"].groupby(table["firm"]).transform("mean") + np.cos(table["year"])
    table["t"] += np.random.default_rng(1).normal(size=len(table))
    table["y"] += 2 * table["t"]
    model = models.ols("y ~ t + C(firm) + C(year)", table)
    fit = model.fit(cov_type="cluster", cov_kwds={"groups": table["firm"]})
    answer = panel(table, change=(0, 1))
    assert answer.interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.03)
    assert answer.periods.empty and "constant within units" in repr(answer)


def test_a_policy_that_one_unit_drops_draws_a_warning():
    table = policy(ADOPTION)
    table.loc[7, "t"] = 0
    assert "staggered_fixed_effects" in warning_kinds(panel(table))


@pytest.mark.parametrize(
    ("adoption", "options", "message"),
    [
        ([3] * 20, {}, "changes alike in every 'firm'"),
        ([0, 3] * 10, {}, "holds no comparison"),
        (ADOPTION, {"randomised": True}, "randomised does not combine with time"),
        (ADOPTION, {"learner": Ridge()}, "learner does not combine with time"),
    ],
)
def test_a_panel_that_cannot_answer_is_refused(adoption, options, message):
    with pytest.raises(ValueError, match=message):
        panel(policy(adoption), **options)
