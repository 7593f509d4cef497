"""What `losam.effect` returns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from losam.base.notices import Notice, Severity
from losam.effects.record import Balance, Comparator, Contrast, Group, Mean, Period, Record
from losam.effects.report import wording
from losam.effects.report.methods_paragraph import methods_text
from losam.effects.report.questions import question_table
from losam.effects.report.summary import account

if TYPE_CHECKING:  # pandas is slow to import, and the command does without it
    import pandas as pd


class Effect:
    """The estimated effect of a treatment on an outcome, as `losam.effect` returns it.

    `print` gives it in words, and it can be pickled.

    Attributes
    ----------
    estimate, standard_error, p_value : float
    interval, bounds : (float, float)
        The 95% confidence interval, and its range over the roles of columns of unknown timing.
    reason : str or None
        Why the data cannot support an estimate, which is then NaN.
    adjusted_for : list
        The covariates.
    questions, means, contrasts, groups, periods, balance : pandas.DataFrame
        The open questions, the mean potential outcomes, each arm's and subgroup's effect, the event
        study, and covariate balance.
    methods : str
        A paragraph for a paper.
    notices : list of Notice
        The `warnings` and `notes`, each with its kind.
    """

    def __init__(self, record: Record) -> None:
        self._record = record

    def __getstate__(self) -> dict[str, Any]:
        return self._record.to_plain()

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._record = Record.from_plain(state)

    @property
    def estimate(self) -> float:
        """The mean potential outcome at the end of the change, less that at its start.

        For a binary outcome it is a risk difference, between -1 and 1. With `scale`, it is the
        ratio of the two means or of their odds.
        """
        return self._record.inference.estimate

    @property
    def reason(self) -> str | None:
        """Why there is no estimate, or None. `estimate` and `interval` are then NaN."""
        return self._record.inference.reason

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval or, while there are `questions`, the `bounds`."""
        return self._record.inference.interval

    @property
    def standard_error(self) -> float:
        """The standard error of a difference, or of the log of a ratio.

        Where observations or events are few, the interval is wider than 1.96 of it each way.
        """
        record = self._record
        if record.inference.standard_error is None:  # stored before it was kept
            return (record.inference.interval[1] - record.inference.interval[0]) / (2 * 1.96)
        return record.inference.standard_error

    @property
    def p_value(self) -> float:
        """The two-sided p-value of no effect. It is under 0.05 just where `interval` excludes that.

        It is NaN while there are `questions`, and in a result that was stored without one.
        """
        p_value = self._record.inference.p_value
        return math.nan if p_value is None else p_value

    def summary(self) -> pd.DataFrame:
        """Return the estimate beside a linear regression's and the unadjusted one.

        Returns
        -------
        pandas.DataFrame
            Its rows are ``losam``, ``linear regression`` and ``unadjusted``. Its columns are
            `estimate`, `standard_error`, `low`, `high` and `p_value`. The regression is least
            squares on the complete cases, with the same covariates, fixed effects, weights and
            clusters. A method that has no estimate has NaN.
        """
        inference = self._record.inference
        ours = "losam", self.estimate, self.standard_error, *self.interval, self.p_value
        others = inference.comparators or [  # earlier releases stored only this much
            Comparator("linear regression"),
            Comparator("unadjusted", inference.unadjusted),
        ]
        return _frame([ours, *others], Comparator._fields).set_index("method")

    @property
    def means(self) -> pd.DataFrame:
        """The mean potential outcomes: `value`, `mean`, `low`, `high` and `rows`.

        There is a row for each treatment level, or for each point of the dose-response curve. A
        level with under 10 rows has no mean.
        """
        return _frame(self._record.tables.means, Mean._fields)

    @property
    def contrasts(self) -> pd.DataFrame:
        """Every other level against the reference level: `value`, `estimate`, `low` and `high`.

        It is empty for a continuous treatment. The intervals make no allowance for their number.
        """
        return _frame(self._record.tables.contrasts, Contrast._fields)

    @property
    def groups(self) -> pd.DataFrame:
        """The subgroups' effects: `group`, `estimate`, `low`, `high` and `rows`; empty without
        `by`."""
        return _frame(self._record.tables.groups, Group._fields)

    @property
    def periods(self) -> pd.DataFrame:
        """The event study of a staggered adoption: `steps`, `estimate`, `low` and `high`.

        `steps` is event time, with adoption at 0 and the reference period at -1. Earlier estimates
        should be near no effect.
        """
        return _frame(self._record.tables.periods, Period._fields)

    @property
    def bounds(self) -> tuple[float, float]:
        """The extreme confidence limits over the roles that the open columns could have."""
        return self._record.timing.bounds

    @property
    def adjusted_for(self) -> list[Any]:
        """The names of the covariates that `estimate` is adjusted for."""
        return list(self._record.method.adjusted_for)

    @property
    def questions(self) -> pd.DataFrame:
        """A DataFrame of `column`, `if_before` and `if_after`, from that which matters most.

        Reply by naming a column in `before` if the treatment cannot have changed it, or in `after`.
        The two figures are the `estimate` that each reply then gives. They may be close, for a
        column that matters only together with others.
        """
        header, *rows = question_table(self._record)
        return _frame(rows, header)

    @property
    def balance(self) -> pd.DataFrame:
        """Covariate balance: `column`, `unadjusted` and `adjusted`.

        These are standardised mean differences between the arms, or correlations with a continuous
        treatment. A category has those of its least balanced level.
        """
        return _frame(self._record.tables.balance, Balance._fields)

    @property
    def methods(self) -> str:
        """A paragraph for a paper: the estimator, its learners, its assumptions and references."""
        return methods_text(self._record)

    @property
    def notes(self) -> list[str]:
        """What was read and used, the sensitivity analysis, and the identifying assumption."""
        return [notice.text for notice in self.notices if notice.severity is not Severity.WARNING]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the estimate."""
        return list(self._record.notices.warnings)

    @property
    def notices(self) -> list[Notice]:
        """The warnings and the notes as objects, each with its `kind`, `severity` and `text`."""
        return [*self._record.notices, *wording.caveats(self._record)]

    def save(self, folder: str | Path, *, overwrite: bool = False) -> None:
        """Write the page, the figures and the tables, as the command's `--output` does.

        Raises
        ------
        FileExistsError
            If the folder holds an earlier run's files, unless `overwrite` is true.
        """
        from losam.effects.report.export import save

        save(self._record, Path(folder), overwrite)

    def _repr_html_(self) -> str:
        from losam.effects.report.page import notebook_view

        return notebook_view(self._record)

    def __repr__(self) -> str:
        warnings = (f"Warning: {text}" for text in self._record.other_warnings)
        return "\n".join([*account(self._record), *warnings])


def _frame(rows: Sequence[Any], columns: Sequence[str]) -> pd.DataFrame:
    """A DataFrame, with NaN for None."""
    import pandas as pd

    cells = [[float("nan") if cell is None else cell for cell in row] for row in rows]
    return pd.DataFrame(cells, columns=list(columns))
