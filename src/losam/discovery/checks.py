"""The checks of a discovery, and their words. `assumptions` runs most of them."""

from collections.abc import Collection
from typing import NamedTuple

from losam.base.messages import listing, option
from losam.base.notices import Kind, Notice, Severity

BRIEF_FINDINGS = 2  # that a warning of one line names


class Wording(NamedTuple):
    """What a check looks for, and what it says of its findings: in full, and in one line."""

    subject: str
    warning: str
    brief: str  # empty if the findings could not change the graph


# The most severe first.
CHECKS = {
    Kind.KNOWLEDGE: Wording(
        "Prior knowledge that the data oppose",
        "Your knowledge was obeyed, but without it the data plainly show: {}. Check that it is the"
        " right way round.",
        "your knowledge was obeyed, but the data plainly show {}",
    ),
    Kind.LAGS: Wording(
        "Causes from before the longest lag",
        "There are too few lags: {}. Other columns may have taken that cause's place. Give {more}.",
        "too few lags: {}. Give {more}",
    ),
    Kind.UNIT_LEVELS: Wording(
        "Levels of units that a short panel hides",
        "A unit's earlier values still predict these, beyond their lags: {}. Units seem to have"
        " levels of their own, which so few periods cannot separate from persistence. Levels that"
        " columns share make false links, lagged ones too.",
        "units seem to have levels of their own in {}, which so few periods cannot remove, so"
        " links may be false",
    ),
    Kind.VARYING_LINK: Wording(
        "Links whose sign changes with time",
        "These have no link on average, but are related in opposite ways at different times or in"
        " different units: {}. Analyse each season or period apart.",
        "a link whose sign changes with time may be missing between {}",
    ),
    Kind.NEARLY_EQUAL: Wording(
        "",
        "These columns are all but linear copies of each other: {}. Only a few rows at the ends of"
        " their range could show a direction.",
        "{} are nearly equal, so no direction shows",
    ),
    Kind.FEW_ROWS: Wording(
        "",
        "With only {} rows, weak links are missed, some are spurious, and few directions can be"
        " decided.",
        "with only {} rows, links are missed, and some are spurious",
    ),
    Kind.KNOWLEDGE_LINKS: Wording(
        "",
        "Your knowledge changed which columns are linked: {}. A lost link may still be real;"
        " require the edge if you know of it.",
        "your knowledge {}",
    ),
    Kind.COMPOSITION: Wording(
        "",
        "These columns add up to nearly a constant: {}. The links among them may be mere"
        " arithmetic, whatever their verdicts. Leave one of them out.",
        "{} is nearly constant, so those links may be mere arithmetic",
    ),
    Kind.TIME_SERIES: Wording(
        "Rows that resemble their neighbours",
        "Each row resembles the one before it in: {}. If the rows are a time series or repeated"
        " measurements, a shared trend can look like an edge: give {time} or {unit}, and {lags} or"
        " more of them.",
        "neighbouring rows are alike in {}; for a series or groups, give {time} or {unit}",
    ),
    Kind.FEW_VALUES: Wording(
        "Columns with too few values for this method",
        "Few distinct values in: {}. This method assumes continuous measurements, so directions"
        " here are unreliable. The default method models them.",
        "too few distinct values for this method in {}",
    ),
    Kind.UNLINKED: Wording(
        "Columns that stay dependent with no link",
        "These columns have no link, yet stay strongly dependent given their causes: {}. A link or"
        " a hidden cause may be missing from the graph.",
        "a link may be missing between {}",
    ),
    Kind.BIDIRECTED: Wording(
        "",
        "A shared hidden cause explains these pairs better than an edge, so they get no arrow: {}.",
        "a hidden cause, and no arrow, joins {}",
    ),
    Kind.TWO_WAY: Wording(
        "",
        "The method finds a link that may be a hidden common cause between: {}.",
        "a hidden cause may join {}",
    ),
    Kind.UNDIRECTED: Wording(
        "",
        "The method leaves these edges undirected, so the arrows given are arbitrary: {}.",
        "the arrow is arbitrary in {}",
    ),
    Kind.MISSING: Wording(
        "Missingness that depends on other variables",
        "Values are not missing completely at random: {}. The rows that remain are then a biased"
        " sample, which can add or hide edges.",
        "values are not missing completely at random, so the rows that remain are biased",
    ),
    Kind.RESIDUAL_ON_RESIDUAL: Wording(
        "Signs of a hidden common cause",
        "The residuals are still dependent between: {}. They may share a hidden"
        " cause, one that is not in the table.",
        "a hidden cause may join {}",
    ),
    Kind.RESIDUAL_ON_CAUSE: Wording(
        "Residuals that the noise model cannot explain",
        "The residuals still depend on the cause in: {}. There may be a hidden cause,"
        " or noise of a kind that no model fits. These edges may point the wrong way.",
        "the model fits badly, so the arrow may be wrong, in {}",
    ),
    Kind.SPREAD: Wording(
        "Narrow margins under heteroscedastic noise",
        "These edges win only narrowly, and their noise is heteroscedastic: {}. A hidden"
        " common cause can look just the same.",
        "a hidden cause could pass for {}",
    ),
    Kind.LINEAR_GAUSSIAN: Wording(
        "Linear Gaussian edges, which hide their direction",
        "A linear model with Gaussian noise fits equally well both ways between: {}. The pair"
        " alone cannot show which is the cause.",
        "",
    ),
}


class Checks:
    """The checks that were run on one graph. Each that has findings gives a warning."""

    def __init__(self) -> None:
        self._warnings: dict[Kind, Notice | None] = {}
        self._doubted: list[tuple[Collection[int], Collection[int] | None]] = []

    def add(self, kind: Kind, findings: list[str], **more: str) -> None:
        """Record that a check was run. `more` fills in its wording."""
        self._warnings[kind] = None
        if findings:
            words = CHECKS[kind]
            options = {key: option(key) for key in ("lags", "time", "unit")} | more
            text = words.warning.format(listing(findings, "; "), **options)
            brief = words.brief.format(listing(findings, "; ", BRIEF_FINDINGS), **options)
            self._warnings[kind] = Notice(kind, Severity.WARNING, text, brief=brief)

    def doubt(self, some: Collection[int], others: Collection[int] | None = None) -> None:
        """Let no arrow be decided between `some` variables and `others`, which by default are
        all."""
        self._doubted.append((some, others))

    def doubts(self, i: int, j: int) -> bool:
        """Return whether a warning calls the arrow between these two variables into doubt."""
        return any(
            a in some and (others is None or b in others)
            for some, others in self._doubted
            for a, b in ((i, j), (j, i))
        )

    def warnings(self) -> list[Notice]:
        """Return the warnings, the most severe first."""
        return [notice for kind in CHECKS if (notice := self._warnings.get(kind))]

    def passed(self) -> list[str]:
        """Return the subject of each check that found nothing."""
        kinds = [kind for kind in CHECKS if kind in self._warnings and not self._warnings[kind]]
        return [CHECKS[kind].subject for kind in kinds if CHECKS[kind].subject]
