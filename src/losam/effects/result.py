"""What `losam.effect` returns."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from losam.base.notices import Notice, Severity
from losam.effects.record import Balance, Group, Mean, Period, Record
from losam.effects.report import wording
from losam.effects.report.methods_paragraph import methods_text
from losam.effects.report.questions import question_table
from losam.effects.report.summary import account


class Effect:
    """The effect of one column on another. `print` gives it in words."""

    def __init__(self, record: Record) -> None:
        self._record = record

    def __getstate__(self) -> dict[str, Any]:
        return self._record.to_plain()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._record = Record.from_plain(state)

    @property
    def estimate(self) -> float:
        """The mean outcome with the cause set to the change's end, less that at its start.

        For an outcome with two values it is a difference in risk, between -1 and 1. With `scale`,
        it is the ratio of the two means or of their odds.
        """
        return self._record.inference.estimate

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval, if each open column has the role that the graph suggests."""
        return self._record.inference.interval

    @property
    def standard_error(self) -> float:
        """Of a difference, or of the log of a ratio.

        Where rows or events are few, the interval reaches past 1.96 of it.
        """
        record = self._record
        if record.inference.standard_error is None:  # stored before it was kept
            return (record.inference.interval[1] - record.inference.interval[0]) / (2 * 1.96)
        return record.inference.standard_error

    @property
    def means(self) -> Any:
        """A DataFrame of `value`, `mean`, `low`, `high` and `rows`.

        It has the mean outcome with the cause set to each level, or to points along a number's
        curve. A level with under 10 rows has no mean.
        """
        return _frame(self._record.tables.means, Mean._fields)

    @property
    def groups(self) -> Any:
        """A DataFrame of `group`, `estimate`, `low`, `high` and `rows`; empty without `by`."""
        return _frame(self._record.tables.groups, Group._fields)

    @property
    def periods(self) -> Any:
        """A DataFrame of `steps`, `estimate`, `low` and `high`, for a policy in a panel.

        Step 0 is adoption. Each is measured from step -1, so earlier ones should show no effect.
        """
        return _frame(self._record.tables.periods, Period._fields)

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of the 95% intervals over every role that the open columns could have."""
        return self._record.timing.bounds

    @property
    def adjusted_for(self) -> list[Any]:
        """The names of the columns that `estimate` is adjusted for."""
        return list(self._record.method.adjusted_for)

    @property
    def questions(self) -> Any:
        """A DataFrame of `column`, `if_before` and `if_after`, the largest difference first.

        Reply by naming a column in `before` if the cause cannot have changed it, or in `after`.
        The two figures are the `estimate` that each reply then gives. Columns that matter only
        together share their figures, which are for the same reply on all. If there are such, a
        fourth column, `together_with`, names each one's group.
        """
        header, *rows = question_table(self._record)
        return _frame(rows, header)

    @property
    def balance(self) -> Any:
        """A DataFrame of `column`, `unadjusted` and `adjusted`, for each adjusted column.

        They are standardised differences between the two levels, or correlations with a cause that
        is a number. A category has those of its least balanced level.
        """
        return _frame(self._record.tables.balance, Balance._fields)

    @property
    def methods(self) -> str:
        """A paragraph for a paper: the estimator, its learners, its assumptions and references."""
        return methods_text(self._record)

    @property
    def notes(self) -> list[str]:
        """What was read and used, and how strong a hidden confounder would have to be."""
        return [notice.text for notice in self.notices if notice.severity is not Severity.WARNING]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the answer, in plain words."""
        return list(self._record.notices.warnings)

    @property
    def notices(self) -> list[Notice]:
        """The warnings and the notes as objects, each with its `kind`, `severity` and `text`."""
        return [*self._record.notices, *wording.caveats(self._record)]

    def save(self, folder: str | Path, *, overwrite: bool = False) -> None:
        """Write the files of the command's `--output`."""
        from losam.effects.report.export import save

        save(self._record, Path(folder), overwrite)

    def _repr_html_(self) -> str:
        from losam.effects.report.page import notebook_view

        return notebook_view(self._record)

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self.warnings)
        return "\n".join([*account(self._record), *warnings])


def _frame(rows: Sequence[Any], columns: Sequence[str]) -> Any:
    """A DataFrame, with NaN for None."""
    import pandas as pd

    cells = [[float("nan") if cell is None else cell for cell in row] for row in rows]
    return pd.DataFrame(cells, columns=list(columns))
