"""How the data were read, for the user to check at a glance."""

import numpy as np

from losam.base.messages import counted
from losam.base.notices import Kind
from losam.effects.data.dataset import Dataset
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Fit


def reading_of(fit: Fit) -> list[str]:
    """Return phrases on the estimand, the reference arm, the event, the periods and the units."""
    data = fit.data
    question = data.question
    phrases = [f"the ATE, over {counted(len(data.places), 'row')}"]
    treated = question.adopted if question.adopted is not None else question.change[1]
    if fit.design.population or question.among_treated:
        rows = counted(
            int(np.sum((data.treatment == treated) & (fit.analysed | question.among_treated))),
            "treated row",
        )
        phrases = [f"the ATT, over {rows}"]
    elif weights := data.table.sheet.roles.get("weights"):
        phrases = [f"the ATE, in the population that {weights.name} weights the rows to"]
    if question.is_discrete:
        phrases.append(f"the reference arm is {data.change_texts[0]}")
    if question.event is not None:
        phrases.append(_events(data))
    phrases += [notice.text for notice in data.table.notices.of_kind(Kind.STEPS)]
    if data.unit:
        units = f"{counted(data.units.max() + 1, 'unit')} ({data.unit.name})"
        if question.adopted is not None:
            units += f", of which {len(np.unique(data.units[data.treatment == treated])):,} adopt"
        phrases.append(units)
    if data.clustered_by:
        by = " and ".join(map(str, data.clustered_by))
        phrases.append(f"{counted(data.clusters.max() + 1, 'cluster')} ({by})")
    return phrases


def _events(data: Dataset) -> str:
    question = data.question
    assert question.event is not None
    value = value_text(data.table.sheet.fields[question.outcome], question.event, exact=True)
    counts = counted(int(np.nansum(data.outcome[data.observed])), "event")
    if question.horizon is not None and data.times is not None:
        censored = data.observed & (data.times < question.horizon) & (data.outcome == 0)
        counts += f" by the horizon, and {censored.sum():,} censored before it"
    return f"the event is {data.outcome_name} = {value} ({counts})"
