"""The bounds and the questions that columns of unknown timing add to an answer."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.messages import counted, listing
from losam.base.notices import Kind, Notices
from losam.effects.adjustment.bounds import MAX_FULLY_ENUMERATED, Bounds
from losam.effects.adjustment.influential_covariates import questions_of
from losam.effects.adjustment.linear_surrogate import (
    LinearSurrogate,
)
from losam.effects.adjustment.roles import AdjustmentSet, Roles
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import Interval, effect_of, link_slopes
from losam.effects.estimators.scales import linked, unlinked
from losam.effects.estimators.support import obstacle_to
from losam.effects.record import OpenQuestion, UnknownTiming
from losam.effects.study import Study

LARGE_SAMPLE = 20_000  # rows, from which each estimate takes long enough to be chosen with care
MAX_EXPLORED_REPLIES = 2  # questions, whose replies' bounds are estimated too


def over_open_roles(
    study: Study, roles: Roles, guess: AdjustmentSet, best: Estimate, notices: Notices
) -> UnknownTiming:
    """Return the bounds and questions. `best` is the estimate under the `guess`."""
    effect = effect_of(best)
    if not roles.open:
        return UnknownTiming((effect.low, effect.high))
    scale = study.data.question.scale
    names = study.data.table.names

    unsupported: list[AdjustmentSet] = []

    def effect_under(adjusted: AdjustmentSet) -> Interval:
        """Return the effect under a set. One with no estimate counts as the guess, so adds
        nothing."""
        interval = effect
        if adjusted != guess:
            estimate = study.estimate(adjusted, study.data.question.estimand())
            if study.data.request.ignore_checks or not obstacle_to(estimate):
                interval = effect_of(estimate)
            else:
                unsupported.append(adjusted)
        value, low, high = (linked(x, scale) for x in (interval.value, interval.low, interval.high))
        return Interval(value, interval.standard_error, low, high)

    surrogate = LinearSurrogate(study, roles, float(np.mean(link_slopes(best))))
    bounds = Bounds(roles, guess, surrogate, effect_under, len(study.data.places) > LARGE_SAMPLE)
    asked = questions_of(bounds)
    for k, _, _ in asked[
        : 0 if bounds.is_long else MAX_EXPLORED_REPLIES
    ]:  # so that none widens them
        for before in (roles.before | {k}, roles.before):
            bounds.explore(before, roles.open - {k})
    low, high = (unlinked(end, scale) for end in bounds.range)
    if unsupported:
        named = [names[k] for k in sorted(min(unsupported, key=len) & roles.open)]
        notices.warn(
            Kind.NO_ESTIMATE_UNDER_ROLES,
            "There is no estimate if, of the columns of unknown timing,"
            f" {listing(map(repr, named)) or 'none'} are adjusted for. The bounds leave out"
            f" {counted(len(unsupported), 'such adjustment set')}, so they do not hold for those"
            " roles.",
            named,
        )
    return UnknownTiming(
        bounds=(min(low, effect.low), max(high, effect.high)),
        questions=[
            OpenQuestion(names[k], unlinked(if_before, scale), unlinked(if_after, scale), [])
            for k, if_before, if_after in asked
        ],
        preview=None if unsupported else _preview(bounds, names),
    )


def _preview(bounds: Bounds, names: Sequence[Any]) -> dict[str, Any]:
    """Return what the page's script reads. A set says of each column whether it is adjusted for."""
    columns = sorted(bounds.roles.open)
    return {
        "columns": [names[k] for k in columns],
        "estimates": [
            {
                "set": [k in adjusted for k in columns],
                "value": effect.value,
                "low": effect.low,
                "high": effect.high,
            }
            for adjusted, effect in bounds.estimates.items()
        ],
        "enumerated": 1 if bounds.is_long else MAX_FULLY_ENUMERATED,
    }
