"""An answer's numbers as sentences."""

import math

from losam.base.messages import listing, option
from losam.effects.record import Record

ASSUMPTION = (
    "This assumes that every common cause of the two is among the table's columns, and is measured"
    " without much error. No table can show that."
)


def decimals(record: Record) -> int:
    """The decimal places that give the 95% interval's width to two digits."""
    width = (record.interval[1] - record.interval[0]) * shown_scale(record)
    return 1 - math.floor(math.log10(width or abs(record.estimate) or 1.0))


def shown_scale(record: Record) -> int:
    """100 for a risk, which is shown in percentage points."""
    return 100 if record.risk_of else 1


def number(record: Record, value: float) -> str:
    """An effect, to the precision that the interval allows."""
    places = decimals(record)
    if abs(places) > 7:
        return f"{value * shown_scale(record):.3g}"
    return f"{round(value * shown_scale(record), places) + 0.0:,.{max(places, 0)}f}"


def subject(record: Record) -> str:
    """The change whose effect is estimated."""
    first, second = record.change
    among = f"Among the rows with {record.cause} at {second}, c" if record.among_treated else "C"
    return f"{among}hanging {record.cause} from {first} to {second}"


def outcome_words(record: Record) -> str:
    """The mean or the risk that the effect is on."""
    if record.risk_of:
        return f"the chance that {record.outcome} is {record.risk_of}"
    return f"the mean of {record.outcome}"


def sentences(record: Record) -> list[str]:
    """The answer. While a question is open, the bounds come first."""
    unit = f" {record.unit}" * bool(record.unit)
    low, high, least, most = (number(record, end) for end in (*record.interval, *record.bounds))
    interval = f"(95% interval {low} to {high})"
    if record.questions:
        count = len(record.questions)
        found = [
            f"{subject(record)} changes {outcome_words(record)} by between {least} and"
            f" {most}{unit}, depending on {count} open question{'s' * (count > 1)}.",
            f"The best guess is {number(record, record.estimate)} {interval}.",
        ]
    else:
        verb = "lowers" if record.estimate < 0 else "raises"
        size = number(record, abs(record.estimate))
        if record.interval[0] <= 0 <= record.interval[1]:
            verb, size = "changes", number(record, record.estimate)
            interval += ", so the data allow for no effect at all"
        elif record.estimate < 0:
            interval = f"(95% interval {high.lstrip('-')} to {low.lstrip('-')})"
        found = [f"{subject(record)} {verb} {outcome_words(record)} by {size}{unit} {interval}."]
        if (low, high) != (least, most):
            found.append(f"Under any role of the open columns, the change is {least} to {most}.")
    adjusted = listing(record.adjusted_for, most=12) or "nothing"
    plain = number(record, record.unadjusted)
    return [*found, f"That is adjusted for {adjusted}; the unadjusted difference is {plain}."]


def account(record: Record, most: int = 5) -> list[str]:
    """The lines of the answer: its sentences, the first questions, and what it rests on."""
    count = len(record.questions)
    asked = [
        f"- {question_text(record, k)} {reply_text(record, k)}" for k in range(min(count, most))
    ]
    asked += [f"- And {count - most} more, which matter less."] * (count > most)
    return [" ".join(sentences(record)), *asked, sensitivity_text(record), ASSUMPTION]


def question_text(record: Record, k: int) -> str:
    """The k-th open question, with the effect under each reply."""
    column, if_before, if_after, supposing = record.questions[k]
    caveat = f" (were the best guess wrong about {listing(supposing, most=3)})" * bool(supposing)
    return (
        f"Can {record.cause} have changed {column}? If not, {number(record, if_before)}; if so,"
        f" {number(record, if_after)}{caveat}."
    )


def reply_text(record: Record, k: int) -> str:
    """The options with which to reply to the k-th question."""
    column = [record.questions[k][0]]
    return f"No: {option('before', column)}. Yes: {option('after', column)}."


def sensitivity_text(record: Record) -> str:
    """How strong a hidden confounder would have to be (Cinelli and Hazlett, 2020)."""
    text = (
        f"To explain the {'best guess' if record.questions else 'estimate'} away, a hidden"
        f" confounder would have to account for {_percent(record.robustness)} of the remaining"
        f" variance of both {record.cause} and {record.outcome}."
    )
    if not record.strongest or not record.twin:
        return text
    text += f" One as strong as {record.strongest.column}, the strongest that was measured,"
    if record.twin.estimate is None:
        return f"{text} could account for any estimate."
    return (
        f"{text} could account for {_percent(record.twin.of_cause)} and"
        f" {_percent(record.twin.of_outcome)}, and would then leave an estimate of"
        f" {number(record, record.twin.estimate)}."
    )


def _percent(share: float) -> str:
    return f"{max(share, 0):.{1 if share < 0.1 else 0}%}"
