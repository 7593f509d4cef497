"""Why a claim was not reproduced: what explains it, and what was ruled out.

Every sentence is computed from the runs, and is left out if the runs behind it are absent or
failed.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from losam.evaluation.figures.agreement import PAPERS_LOSAM, agreement, of_baselines
from losam.evaluation.figures.phrases import (
    gap_in_words,
    joined,
    label_of,
    number,
    setting_of,
    with_interval,
)
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.metrics.claims import CONFIRMATION, SEEDS, against, at_headline
from losam.evaluation.metrics.judging import Claim, Comparison
from losam.evaluation.metrics.paired import NOT_REPRODUCED, REPRODUCED, median_difference
from losam.evaluation.metrics.support import support

ROBUSTNESS = CONFIRMATION[:200]
CHOICES = {
    "losam-hsic": "HSIC as the marginal test",
    "losam-printed": "the algorithm as printed",
    "losam-level-alpha0.001": "tests at level 0.001",
    "losam-level-alpha0.05": "tests at level 0.05",
}
EXPLAINS, RULED_OUT, NOT_RULED_OUT = "What explains it", "Ruled out", "Not ruled out"
CHANCE = f"With {SEEDS} seeds"


def explanation(claim: Claim, runs: pd.DataFrame) -> dict[str, str]:
    """Return a paragraph under each heading, or nothing unless the claim was not reproduced."""
    if claim.overall != NOT_REPRODUCED:
        return {}
    further = runs[runs["seed"].isin(ROBUSTNESS)]
    sentences = [*_root_finding(claim, further), *_choices(claim, further)]
    if claim.variant:
        sentences = list(_sachs(claim, runs))
    paragraphs = {
        heading: " ".join(text for under, text in sentences if under == heading)
        for heading in (EXPLAINS, RULED_OUT, NOT_RULED_OUT)
    }
    return {heading: text for heading, text in paragraphs.items() if text} | {
        CHANCE: _chance(claim)
    }


def _again(c: Comparison, runs: pd.DataFrame, method: str, **changes: str) -> Comparison | None:
    """Return the same comparison for another method or setting, if all its runs finished."""
    if c.metric not in METRICS or c.is_gain:
        return None
    (again,) = against(runs, [c.rival], c.metric, (c.above, c.below), method, **c.changes | changes)
    return again if again.tests_claim and not again.difference.missing else None


def _root_finding(claim: Claim, runs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Yield what becomes of each refuted comparison when LoSAM is given the true roots."""
    pairs = [
        (own, given)
        for c in claim.refuted
        if (own := _again(c, runs, "losam")) and (given := _again(c, runs, "losam-true-roots"))
    ]
    if not pairs:
        return
    if all(given.verdict == REPRODUCED for _, given in pairs):
        heading, opening = EXPLAINS, "Errors in finding the roots."
    elif all(given.difference.low > own.difference.mean for own, given in pairs):
        heading, opening = EXPLAINS, "Errors in finding the roots, in part."
    else:
        heading, opening = NOT_RULED_OUT, "Errors in finding the roots."
    changes = [
        f"from {number(own.difference.mean, own.metric, signed=True)} to"
        f" {with_interval(given.difference, given.metric)} against {label_of(own.rival)}"
        f" ({setting_of(own)})"
        for own, given in pairs
    ]
    settings = pd.concat(at_headline(runs, own.changes) for own, _ in pairs)
    exact = (settings.loc[settings["method"] == "losam", "root_f1"] == 1).mean()
    yield (
        heading,
        f"{opening} On {len(ROBUSTNESS)} further seeds, LoSAM finds exactly the true roots in"
        f" {exact:.0%} of these runs, and it never undoes a wrong one. Given the true roots, its"
        f" difference in A_top goes {joined(changes)}.",
    )


def _choices(claim: Claim, runs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Yield which of our choices leave each refuted comparison refuted."""
    for c in claim.refuted:
        varied = {words: _again(c, runs, method) for method, words in CHOICES.items()}
        if not any(varied.values()):
            continue
        if "source" not in c.changes:
            varied["the printed simulator"] = _again(c, runs, "losam", source="printed")
            varied["both the printed simulator and the printed algorithm"] = _again(
                c, runs, "losam-printed", source="printed"
            )
        if in_means := _again(c, runs, "losam"):
            scores = at_headline(runs, c.changes).pivot(
                index="seed", columns="method", values=c.metric
            )
            in_medians = median_difference(scores["losam"], scores[c.rival])
            varied["medians in place of means"] = replace(in_means, difference=in_medians)
        yield from _sorted_by_effect(c, in_means, {words: v for words, v in varied.items() if v})


def _sorted_by_effect(
    c: Comparison, unvaried: Comparison | None, varied: dict[str, Comparison]
) -> Iterator[tuple[str, str]]:
    """Yield the choices that close the gap, those that leave it, and those that may do either."""
    under: dict[str, list[str]] = {EXPLAINS: [], RULED_OUT: [], NOT_RULED_OUT: []}
    for words, v in varied.items():
        if v.verdict == NOT_REPRODUCED:
            under[RULED_OUT].append(f"{words} ({number(v.difference.mean, c.metric, signed=True)})")
        else:
            closes = unvaried and v.difference.low > unvaried.difference.high
            estimate = f"{with_interval(v.difference, c.metric)} with {words}"
            under[EXPLAINS if closes else NOT_RULED_OUT].append(estimate)
    gap = f"The gap to {label_of(c.rival)} ({setting_of(c)})"
    verbs = {
        EXPLAINS: "narrows to",
        RULED_OUT: "stays beyond the margin with",
        NOT_RULED_OUT: "is",
    }
    for heading, items in under.items():
        if items:
            yield heading, f"{gap} {verbs[heading]} {joined(items)}."


def _sachs(claim: Claim, runs: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Yield how far Table 2's numbers reproduce, and what LoSAM's lead comes to on more seeds."""
    first = runs[runs["seed"] < CONFIRMATION.start]
    raw, standardised = (agreement(first, dataset) for dataset in PAPERS_LOSAM)
    losam = PAPERS_LOSAM["sachs-raw"]
    refuted = {c.key for c in claim.refuted}
    pooled = [c for c in claim.pooled if c.key in refuted and not c.difference.missing]
    if pooled and len(pooled[0].values) > SEEDS:
        ours = agreement(runs, "sachs-raw").query("method == @losam").set_index("metric")
        means = runs.query("dataset == 'sachs-raw' and method == @losam")[list(METRICS)].mean()
        cells = [
            f"{METRICS[m]} {number(means[m], m)} against {number(ours.at[m, 'paper_mean'], m)}"
            f" ({abs(ours.at[m, 'z']):.1f} standard errors)"
            for m in METRICS
        ]
        gaps = [
            f"{with_interval(c.difference, c.metric)} in {METRICS[c.metric]} against"
            f" {label_of(c.rival)}"
            for c in pooled
        ]
        yield (
            EXPLAINS,
            "The paper's leads in A_top and F1 are 0.01 each, well within the sampling error of its"
            f" {SEEDS} subsamples. On {len(pooled[0].values)} subsamples, our LoSAM's means beside"
            f" the paper's are {joined(cells)}. The refuted differences are then {joined(gaps)}.",
        )
    trivial = next(against(runs, ["column-order"], method=losam, dataset="sachs-raw"))
    if trivial.tests_claim and not trivial.difference.missing:
        yield (
            EXPLAINS,
            "The file's column order leaks the answer, and LoSAM breaks ties by that order. Against"
            " the column order itself, LoSAM's difference in A_top is"
            f" {with_interval(trivial.difference, 'a_top')}.",
        )
    assert claim.variant
    preprocessing = (
        "We infer that the paper did not standardise its subsamples. The evidence is the baselines'"
        f" numbers: without standardising, {of_baselines(raw)} are within two standard errors of"
        " the paper's"
    )
    if len(standardised):
        preprocessing += f", and with it, {of_baselines(standardised)}"
    if claim.variant.overall == NOT_REPRODUCED:
        yield RULED_OUT, f"The preprocessing: the claim fails under both. {preprocessing}."
    else:
        yield NOT_RULED_OUT, f"The preprocessing. {preprocessing}."
    with_kci = [again for c in claim.refuted if (again := _again(c, first, "losam"))]
    if still := [c for c in with_kci if c.verdict == NOT_REPRODUCED]:
        yield RULED_OUT, f"The marginal test: with KCI, LoSAM's {gap_in_words(still[0])}."


def _chance(claim: Claim) -> str:
    """Return the probability that a study as large as the paper's would have supported it."""
    sentences = []
    for part in claim.parts or [claim]:
        if part.overall != NOT_REPRODUCED:
            continue
        by_means, by_intervals = map(_percent, support(part.pooled))
        sentence = (
            f"The probability that the means would have supported it is {by_means}, and that the"
            f" intervals would is {by_intervals}."
        )
        sentences.append(f"{part.text}: {sentence}" if claim.parts else sentence)
    refuted = {c.key for c in claim.refuted}
    alone = [
        f"{_percent(support([c]).by_means)} against {label_of(c.rival)}"
        f" ({METRICS.get(c.metric, c.metric)}; {setting_of(c)})"
        for c in claim.pooled
        if c.key in refuted
    ]
    if not claim.parts:
        sentences.append(f"For the means of one refuted comparison alone, it is {joined(alone)}.")
    return " ".join([*sentences, "These are bootstrap estimates from all the seeds that were run."])


def _percent(probability: float) -> str:
    if probability < 0.001:
        return "under 0.1%"
    return f"{probability:.1%}" if probability < 0.1 else f"{probability:.0%}"
