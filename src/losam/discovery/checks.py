"""The checks of a discovery, and their words. `assumptions` runs most of them."""

from dataclasses import dataclass
from typing import NamedTuple

from losam.base.messages import listing, option

BRIEF_FINDINGS = 2  # that a warning of one line names


class Wording(NamedTuple):
    """What a check looks for, and what it says of its findings: in full, and in one line."""

    subject: str
    warning: str
    brief: str  # empty if the findings could not change the graph


# The gravest first.
CHECKS = {
    "knowledge": Wording(
        "Prior knowledge that the data oppose",
        "Your knowledge was obeyed, but without it the data plainly show: {}. Check that it is the"
        " right way round.",
        "your knowledge was obeyed, but the data plainly show {}",
    ),
    "lags": Wording(
        "Causes from before the longest lag",
        "There are too few lags: {}. Other columns may have taken that cause's place. Give {more}.",
        "too few lags: {}. Give {more}",
    ),
    "few-rows": Wording(
        "",
        "With only {} rows, weak links are missed, some are chance, and few directions can be"
        " decided.",
        "with only {} rows, links are missed, and some are chance",
    ),
    "knowledge-links": Wording(
        "",
        "Your knowledge changed which columns are linked: {}. A lost link may still be real;"
        " require the edge if you know of it.",
        "your knowledge {}",
    ),
    "composition": Wording(
        "",
        "These columns add up to nearly a constant: {}. The links among them may be mere"
        " arithmetic, whatever their verdicts. Leave one of them out.",
        "{} is nearly constant, so those links may be mere arithmetic",
    ),
    "time-series": Wording(
        "Rows that resemble their neighbours",
        "Each row resembles the one before it in: {}. If the rows are a time series or repeated"
        " measurements, a shared trend can look like an edge: give {time} or {unit}, and {lags} or"
        " more of them.",
        "neighbouring rows are alike in {}; for a series or groups, give {time} or {unit}",
    ),
    "few-values": Wording(
        "Columns with too few values for this method",
        "Few distinct values in: {}. This method assumes continuous measurements, so directions"
        " here are unreliable. The default method models them.",
        "too few distinct values for this method in {}",
    ),
    "unlinked": Wording(
        "Columns that stay dependent with no link",
        "These columns have no link, yet stay strongly dependent given their causes: {}. A link or"
        " a hidden cause may be missing from the graph.",
        "a link may be missing between {}",
    ),
    "bidirected": Wording(
        "",
        "A shared hidden cause explains these pairs better than an edge, so they get no arrow: {}.",
        "a hidden cause, and no arrow, joins {}",
    ),
    "two-way": Wording(
        "",
        "The method finds a link that may be a hidden common cause between: {}.",
        "a hidden cause may join {}",
    ),
    "undirected": Wording(
        "",
        "The method leaves these edges undirected, so the arrows given are arbitrary: {}.",
        "the arrow is arbitrary in {}",
    ),
    "missing": Wording(
        "Cells whose being missing depends on other columns",
        "Cells are not missing completely at random: {}. The rows that remain are then a biased"
        " sample, which can add or hide edges.",
        "cells are not missing at random, so the rows that remain are biased",
    ),
    "residual-on-residual": Wording(
        "Signs of a hidden common cause",
        "What the graph leaves unexplained is still related between: {}. They may share a hidden"
        " cause, one that is not in the table.",
        "a hidden cause may join {}",
    ),
    "residual-on-cause": Wording(
        "Scatter that the noise model cannot explain",
        "The scatter around the fit still depends on the cause in: {}. There may be a hidden cause,"
        " or noise of a kind that no model fits. These edges may point the wrong way.",
        "the model fits badly, so the arrow may be wrong, in {}",
    ),
    "spread": Wording(
        "Narrow margins under a varying spread",
        "These edges win only narrowly, and their effect's spread varies: {}. A hidden common cause"
        " can look just the same.",
        "a hidden cause could pass for {}",
    ),
    "linear-gaussian": Wording(
        "Linear Gaussian edges, which hide their direction",
        "A straight line with Gaussian scatter fits equally well both ways between: {}. The pair"
        " alone cannot show which is the cause.",
        "",
    ),
}


@dataclass(frozen=True)
class Check:
    """One checked assumption, with a warning if it failed."""

    name: str
    subject: str
    warning: str | None
    brief: str = ""


def warned(name: str, findings: list[str], **more: str) -> Check:
    """The check of that name, which fails if there are findings."""
    words = CHECKS[name]
    options = {key: option(key) for key in ("lags", "time", "unit")} | more
    if not findings:
        return Check(name, words.subject, None)
    return Check(
        name,
        words.subject,
        words.warning.format(listing(findings, "; "), **options),
        words.brief.format(listing(findings, "; ", BRIEF_FINDINGS), **options),
    )


def gravest_first(checks: list[Check]) -> list[Check]:
    """The checks in the order of `CHECKS`, after those of the table itself."""
    return sorted(checks, key=lambda check: ["table", *CHECKS].index(check.name))
