"""The warnings on one estimate, in plain words."""

from collections.abc import Collection, Iterator

import numpy as np
from scipy.stats import ttest_ind

from losam.base.arrays import Floats
from losam.base.messages import listing, option
from losam.effects.inference import Estimate
from losam.effects.nuisance.features import Features
from losam.effects.opposition import plainly_causes
from losam.effects.question import Question, value_text
from losam.effects.roles import Roles
from losam.effects.sample import Sampler
from losam.tables.cleaning.identifiers import TIME, words_of
from losam.tables.table import Table

UNSUPPORTED = 0.05  # share of the rows with nothing to compare to, from which overlap is poor
DETERMINED = 0.9  # share of the cause's variance
DOMINANT = 0.4  # share of the estimate's variance that one row may make
FEW_ROWS, FEW_UNITS, ROWS_A_COLUMN = 100, 20, 10
TESTED = 10  # given roles that are checked: those most related to the cause and the outcome


def support_warnings(table: Table, question: Question, found: Estimate) -> Iterator[str]:
    """Warnings that the data do not reach as far as the question."""
    field = table.sheet.fields[question.cause]
    cause, t = repr(field.name), field.values[found.rows]
    first, second = (value_text(field, value) for value in question.change)
    low, high = np.quantile(t, [0.005, 0.995])
    outside = [value_text(field, at) for at in question.change if not low <= at <= high]
    if outside and not question.has_levels:
        yield (
            f"The change to or from {' and '.join(outside)} lies outside the data: {cause} is"
            f" nearly always between {value_text(field, low)} and {value_text(field, high)}. The"
            " answer is an extrapolation, which its interval does not allow for."
        )
    if found.determined > DETERMINED:
        yield (
            f"The adjusted columns all but determine {cause} ({found.determined:.0%} of its"
            " variance), so little is left to show its own effect. Check that none of them is a"
            " copy or a result of it."
        )
    if found.unsupported > UNSUPPORTED and not outside:
        way = f" {option('among', 'treated')} may be better supported."
        yield (
            f"The rows with {cause} at {first} and at {second} do not overlap:"
            f" {found.unsupported:.0%} of the rows have hardly any like them to be compared with."
            " For those the answer is an extrapolation, which its interval does not allow for."
        ) + way * (len(np.unique(t)) == 2 and not question.among_treated)


def precision_warnings(table: Table, found: Estimate, columns: int) -> Iterator[str]:
    """Warnings that the interval may be too narrow. So many `columns` were adjusted for."""
    influence, n, units = found.effect_influence, len(found.rows), found.clusters.max() + 1
    if n < max(FEW_ROWS, ROWS_A_COLUMN * columns):
        yield f"With only {n} rows, and {columns} columns to adjust for, the interval is rough."
    elif np.max(influence**2) > DOMINANT * influence @ influence:
        row = table.sheet.where(found.rows[np.argmax(influence**2)])
        yield f"The answer leans heavily on {row}. Check that it holds no wrong entry."
    if "unit" in table.sheet.roles and units < FEW_UNITS:
        yield f"With only {units} units, the clustered interval is rough."
    places = table.sheet.places[found.rows]
    moves = np.diff(table.values[found.rows[np.argsort(places)]], axis=0)
    timeless = np.array([not words_of(name) & TIME for name in table.names])
    is_sorted = np.any((np.all(moves >= 0, axis=0) | np.all(moves <= 0, axis=0)) & timeless)
    if "unit" not in table.sheet.roles and len(np.unique(places)) == n and not is_sorted:
        ordered = influence[np.argsort(places)]
        alike = ordered[1:] @ ordered[:-1] / (ordered @ ordered or 1.0)
        if alike > max(0.15, 3.5 / np.sqrt(n)):
            yield (
                "Neighbouring rows are alike. Unless the file is merely sorted, the interval is too"
                f" narrow: if the rows come in groups, give {option('unit')}."
            )


def gap_warnings(
    table: Table, question: Question, sampler: Sampler, adjusted: Collection[int]
) -> Iterator[str]:
    """Warnings that missing cells may bias the estimate."""
    rows, partly = sampler.complete_rows(adjusted)
    if partly:
        yield (
            f"Too many cells are missing in {listing(repr(table.names[k]) for k in partly)} to drop"
            " their rows, so those are adjusted for only where they are known. Confounding may"
            " remain."
        )
    used = np.isin(np.arange(len(table.values)), sampler.rows[rows])
    used[sampler.outliers] = True
    y = table.values[:, question.outcome]
    kept, dropped = y[used], y[~used & ~np.isnan(y)]
    if len(dropped) >= 10 and ttest_ind(kept, dropped).pvalue < 0.001:
        yield (
            "The rows that were left out for missing cells differ in"
            f" {table.names[question.outcome]!r} from those that were used, so the answer may not"
            " hold for them, or may be biased."
        )


def opposition_warnings(
    table: Table,
    question: Question,
    sampler: Sampler,
    given: Roles,
    adjusted: Collection[int],
    seed: int,
) -> Iterator[str]:
    """Warnings that the data oppose the question's direction, or a role that the user gave."""
    cause, outcome = (repr(table.names[k]) for k in (question.cause, question.outcome))

    def shows(first: Floats, second: Floats, among: Collection[int], *more: Features) -> bool:
        own = [*more, *(sampler.features[k] for k in sampler.ranking if k in among)][:TESTED]
        blocks = [*(f.lines for f in own), *(f.curves for f in own)]
        return plainly_causes(first, second, np.hstack([np.empty((len(first), 0)), *blocks]), seed)

    if shows(sampler.outcome, sampler.cause, adjusted):
        yield (
            f"The data strongly oppose the question's direction: they suggest that {outcome}"
            f" changes {cause}. If so, this is no effect."
        )
    of_cause = Features.of(sampler.cause, table.sheet.fields[question.cause].nominal)
    for k in [k for k in sampler.ranking if k not in given.open][:TESTED]:
        x, name, rest = table.values[sampler.rows, k], repr(table.names[k]), set(adjusted) - {k}
        opposed = "but the data strongly suggest that"
        if k in given.before and shows(sampler.cause, x, rest):
            yield f"{name} is given as before, {opposed} {cause} changes it."
        elif k in given.before and shows(sampler.outcome, x, rest, of_cause):
            yield f"{name} is given as before, {opposed} {outcome} changes it."
        elif k in given.after and shows(x, sampler.cause, rest):
            yield f"{name} is given as after, {opposed} it changes {cause}."
