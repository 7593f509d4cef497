"""The verdict rule on made-up scores, and the comparison of two runs."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up_runs
from scipy import stats

from losam.evaluation.figures.findings import finding, tally
from losam.evaluation.figures.intervals import deciding_intervals
from losam.evaluation.metrics.claims import KERNEL_RIDGE, judge_claims
from losam.evaluation.metrics.compare import compare
from losam.evaluation.metrics.judging import Comparison
from losam.evaluation.metrics.paired import (
    combined,
    differences,
    mean_difference,
    median_difference,
    trend,
)
from losam.evaluation.metrics.runs import read_runs, write_runs
from losam.evaluation.metrics.support import support


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.csv"


@pytest.mark.parametrize(
    ("rival", "failed", "verdict"),
    [
        (0.5, [], "reproduced"),
        (0.9, [], "not reproduced"),
        (0.699, [], "inconclusive"),
        (0.5, [("dagma", 3)], "inconclusive"),
        (0.9, [("dagma", 3)], "inconclusive"),
    ],
)
def test_a_claim_to_be_ahead(path, rival, failed, verdict):
    claims = judge_claims(made_up_runs(path, {"losam": 0.7, "dagma": rival}, failed=failed))
    assert claims[7].verdict == verdict
    assert claims[7].deciding.difference.mean == pytest.approx(0.7 - rival, abs=0.002)
    assert {claim.verdict for claim in claims if claim.number != 8} == {"not tested"}


@pytest.mark.parametrize(
    ("third", "verdict"),
    [
        (0.72, "reproduced"),
        (0.8, "not reproduced"),
        (0.6, "not reproduced"),
        (0.75, "inconclusive"),
    ],
)
def test_a_claim_to_be_level(path, third, verdict):
    means = {"losam": 0.7, **dict(zip(KERNEL_RIDGE, (0.7, 0.69, third), strict=True))}
    assert judge_claims(made_up_runs(path, means))[6].verdict == verdict


def test_a_verdict_needs_the_papers_settings_seeds_and_methods(path):
    runs = made_up_runs(path, {"losam": 0.7, "dagma": 0.5})
    assert judge_claims(runs)[7].verdict == "reproduced"
    for fewer in (runs[runs["seed"] < 29], runs[runs["linear"] != 0.25]):
        assert judge_claims(fewer)[7].verdict == "not tested"
    assert judge_claims(runs, altered=["dagma"])[7].verdict == "not tested"


def test_the_confirmation_judges_only_what_was_open_and_changes_no_verdict(path):
    first, later = (made_up_runs(path, {"losam": 0.7, "dagma": rival}) for rival in (0.699, 0.6))
    later = pd.concat([later.assign(seed=later["seed"] + 1000 + 30 * k) for k in range(10)])
    claim = judge_claims(pd.concat([first, later]))[7]
    assert (claim.verdict, claim.confirmed) == ("inconclusive", "reproduced")
    assert claim.confirmation[0].difference.pairs == 1500
    assert judge_claims(pd.concat([first, later[later["seed"] < 1050]]))[7].confirmed is None


@pytest.mark.parametrize(("half_widths", "borderline"), [(1.05, True), (1.2, False)])
def test_a_pass_by_a_hair_is_borderline(path, half_widths, borderline):
    level = judge_claims(made_up_runs(path, {"losam": 0.7, "dagma": 0.7}))[7].deciding.difference
    lead = half_widths * (level.high - level.mean)
    claims = judge_claims(made_up_runs(path, {"losam": 0.7 + lead, "dagma": 0.7}))
    assert (claims[7].overall, claims[7].borderline) == ("reproduced", borderline)
    assert ("1 reproduced (1 borderline)" in tally(claims)) == borderline
    assert deciding_intervals(claims[7]).count("<svg") == 1


@pytest.mark.parametrize(
    ("ratios", "seeds", "verdicts"),
    [
        ((1.2, 3, 1.2), 10, ("reproduced in part", "reproduced")),
        ((1.2, 1.5, 1.2), 10, ("not reproduced", "not reproduced")),
        ((3, 3, 3), 9, ("not tested", "not tested")),
    ],
)
def test_up_to_twice_as_fast_needs_one_setting_in_which_it_is(path, ratios, seeds, verdicts):
    methods = dict.fromkeys(["losam-libraries", "nhts-libraries", "resit-lingam"], 0.7)
    runs = made_up_runs(path, methods).query("seed < @seeds").assign(n=1000, graph_seconds=0.0)
    slower = runs["linear"].map(dict(zip((0, 0.5, 1), ratios, strict=True)))
    runs["order_seconds"] = runs["a_top"] * slower.where(runs["method"] != "losam-libraries", 1)
    claim = judge_claims(runs)[9]
    timed, *untimed = claim.parts
    assert (claim.overall, timed.overall) == verdicts
    assert {part.overall for part in untimed} == {"not tested"}
    assert timed.deciding.difference.mean == pytest.approx(max(ratios), rel=0.05)
    assert ("NHTS takes up to" in finding(claim)) == (seeds == 10)


def test_a_claim_needs_all_of_its_comparisons():
    assert combined(["reproduced", "inconclusive"]) == "inconclusive"
    assert combined(["reproduced", "inconclusive", "not reproduced"]) == "not reproduced"


def test_the_interval_is_scipys_paired_t_and_less_shd_is_better(path):
    runs = made_up_runs(path, {"a": 0.7, "b": 0.6})
    a, b = (runs[runs["method"] == method]["shd"].to_numpy() for method in "ab")
    found = mean_difference(differences(runs.sample(frac=1, random_state=0), "a", "b", "shd"))
    assert (found.low, found.high) == pytest.approx(stats.ttest_rel(b, a).confidence_interval())
    assert found.mean > 0


def test_the_trend_is_scipys_regression():
    n = np.repeat([300, 600, 1000], 10)
    index = pd.MultiIndex.from_arrays([["data"] * 30, n, range(30)])
    values = pd.Series(n / 1000 + np.random.default_rng(0).normal(size=30), index)
    found, fit = trend(values, 700), stats.linregress(n / 700, values)
    assert found.mean == pytest.approx(fit.slope)
    assert found.high - found.mean == pytest.approx(stats.t.ppf(0.975, 28) * fit.stderr)


def test_a_comparison_names_the_runs_that_differ_and_ignores_times(path, tmp_path, capsys):
    part = made_up_runs(path, {"losam": 0.7})[:5].assign(order_seconds=9.0)
    write_runs(fresh := tmp_path / "fresh.csv", part.to_dict("records"))
    assert compare(fresh, path)
    part.loc[2, "f1"] = 0.1
    write_runs(fresh, part.to_dict("records"))
    assert not compare(fresh, path)
    assert "p0-uniform losam seed 2: f1 0." in capsys.readouterr().out
    write_runs(fresh, part.assign(method="other").to_dict("records"))
    assert not compare(fresh, path)  # nothing in common proves nothing


def test_another_format_is_refused(path):
    made_up_runs(path, {"losam": 0.7}).assign(format=2).to_csv(path, index=False)
    with pytest.raises(ValueError, match="format 1"):
        read_runs(path)


def test_the_difference_of_medians_is_scipys_paired_bootstrap():
    first, noise = np.random.default_rng(0).normal(size=(2, 200))
    second = first + noise + 0.5
    found = median_difference(pd.Series(first), pd.Series(second))
    expected = stats.bootstrap(
        (first, second),
        lambda a, b, axis: np.median(a, axis) - np.median(b, axis),
        paired=True,
        method="percentile",
        rng=0,
    ).confidence_interval
    assert (found.low, found.high) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("z", [-1, 0, 2])
def test_the_probability_of_support_is_that_of_a_normal_mean(z):
    values = stats.norm.ppf((np.arange(2000) + 0.5) / 2000) + z / np.sqrt(30)
    values = pd.Series(values, pd.Index([("data", 300, k) for k in range(2000)]))
    c = Comparison({}, "cam", "a_top", mean_difference(values), values)
    assert support([c]).by_means == pytest.approx(stats.norm.cdf(z), abs=0.03)
    power = stats.nct.sf(stats.t.ppf(0.975, 29), 29, z)
    assert support([c]).by_intervals == pytest.approx(power, abs=0.03)
    assert support([c, c]) == support([c])  # on the same seeds, they hold together


def test_a_transcription_of_ours_gets_a_ratio_but_no_verdict(path):
    methods = ["losam-libraries", "cam-libraries", "score-libraries", "nogam-libraries"]
    runs = made_up_runs(path, dict.fromkeys(methods, 0.7)).assign(n=1000, graph_seconds=0.0)
    slower = {"losam-libraries": 1, "cam-libraries": 3}
    runs["order_seconds"] = runs["a_top"] * runs["method"].map(slower).fillna(0.5)
    claim = judge_claims(runs)[9]
    assert [part.overall for part in claim.parts] == ["not tested", "reproduced", "not tested"]
    assert claim.parts[2].deciding.difference.mean == pytest.approx(0.5, rel=0.05)
    assert deciding_intervals(claim).count("<svg") == 9
