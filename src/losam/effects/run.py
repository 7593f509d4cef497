"""`losam.effect`: read, settle the roles, estimate, check."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any, Literal, Never

from losam.base.checks import checked_seed
from losam.base.knowledge import Knowledge
from losam.effects.analysis import answer
from losam.effects.reading import read_source
from losam.effects.request import Request, column_list
from losam.effects.result import Effect
from losam.tables.options import ReadOptions


def effect(
    table: Any,
    cause: Hashable,
    outcome: Hashable,
    *,
    before: Sequence[Hashable] = (),
    after: Sequence[Hashable] = (),
    change: tuple[Any, Any] | None = None,
    among: Literal["all", "treated"] = "all",
    knowledge: Knowledge | None = None,
    learner: Any = None,
    random_state: int = 0,
    n_jobs: int | None = None,
    columns: Sequence[Hashable] = (),
    exclude: Sequence[Hashable] = (),
    categorical: Sequence[Hashable] = (),
    number_repeats: bool = False,
    counts: Hashable = None,
    missing: Sequence[str] = (),
    not_missing: Sequence[str] = (),
    drop_missing: bool = False,
    refuse_missing: bool = False,
    keep: Sequence[str] = (),
    as_is: bool = False,
    intervened: Hashable = None,
    shifted: Hashable = None,
    lags: int = 0,
    time: Hashable = None,
    unit: Hashable = None,
    date_format: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    **misspelt: Never,
) -> Effect:
    """Estimate what changing one column does to another, and ask for the facts that it needs.

    The answer assumes that every common cause of the two is among the table's columns. The
    keywords that are not described here are those of `discover`, of which `lags`, `time`,
    `intervened` and `shifted` are refused.

    Parameters
    ----------
    table : path, frame or array
        Anything that `discover` reads.
    cause : column name
        Yes/no, a category or a number.
    outcome : column name
        A number or yes/no.
    before : list of column names
        The cause cannot have changed these, so they are adjusted for.
    after : list of column names
        The cause can have changed these, so they are left out. The role of any other column is
        taken from the table's graph, or else tried both ways.
    change : (from, to), optional
        Two values or levels. By default no and yes, the quartiles, or the two commonest levels.
    among : "all" or "treated"
        For a cause with two values, "treated" is the effect in the rows at `to`.
    knowledge : Knowledge, optional
        Tiers, roots and outcomes settle roles too.
    learner : scikit-learn regressor, optional
        Fits the cause and the outcome in place of ours. It gets the adjusted columns as they are,
        with categories as indicators, and is cloned for each fit.
    random_state : int
        The same seed gives the same answer, in any order of the rows.
    n_jobs : int, optional
        Cores for the graph; -1 means all. They never change the answer.
    unit : column name, optional
        Rows of one unit may be dependent, so the interval is clustered by it.

    Returns
    -------
    Effect
        With ``estimate``, ``interval``, ``bounds``, ``adjusted_for``, ``questions``, ``notes``,
        ``warnings`` and ``save``. While there are questions, report the bounds.

    Examples
    --------
    >>> import numpy as np, pandas as pd, losam
    >>> age, luck, noise = np.random.default_rng(0).normal(size=(3, 1000))
    >>> drug = age + luck > 0
    >>> table = pd.DataFrame({"age": age, "drug": drug, "pain": 3 * age - 2 * drug + noise})
    >>> round(losam.effect(table, "drug", "pain", before=["age"]).estimate)
    -2
    """
    options = ReadOptions.of_call(locals())
    request = Request(
        cause=cause,
        outcome=outcome,
        before=column_list("before", before),
        after=column_list("after", after),
        change=change,
        among=among,
        knowledge=knowledge,
        seed=checked_seed(random_state),
        reading=options,
        file=str(table) if isinstance(table, str | Path) else None,
        learner=learner,
    )
    source = read_source(table, options, (cause, outcome), request.named)
    return Effect(answer(source, request, n_jobs))
