"""`losam.effect`: read, settle the roles, estimate, check."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any, Literal, Never

from losam.base.checks import checked_seed
from losam.base.knowledge import Knowledge
from losam.effects.analysis import answer
from losam.effects.data.reading import read_source
from losam.effects.data.request import Request, column_list
from losam.effects.options import options_in
from losam.effects.result import Effect
from losam.tables.options import ReadOptions


def effect(
    table: Any,
    cause: Hashable,
    outcome: Hashable,
    *,
    before: Sequence[Hashable] = (),
    after: Sequence[Hashable] = (),
    others: Literal["open", "before", "after"] = "open",
    change: tuple[Any, Any] | None = None,
    among: Literal["all", "treated"] = "all",
    scale: Literal["difference", "ratio", "odds-ratio"] = "difference",
    by: Hashable = None,
    weights: Hashable = None,
    randomised: bool = False,
    duration: Hashable = None,
    horizon: float | None = None,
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
    keywords that are not described here are those of `discover`, of which `lags`, `intervened`
    and `shifted` are refused.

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
        The cause can have changed these, so they are left out.
    others : "open", "before" or "after"
        The role of every column that is not named. An open one is tried both ways.
    change : (from, to), optional
        Two values or levels. By default no and yes, the quartiles, or the two commonest levels.
    among : "all" or "treated"
        For a cause with two values, "treated" is the effect in the rows at `to`.
    scale : "difference", "ratio" or "odds-ratio"
        How the two means are compared.
    by : column name, optional
        Also estimate the effect within each of its levels, or each third of a number. It counts as
        a `before` column.
    weights : column name, optional
        Sampling weights: how many of the population each row stands for.
    randomised : bool
        The cause was drawn by lot. The `before` columns only narrow the interval, and all others
        are left out.
    duration : column name, optional
        How long each row was followed. The outcome then says whether that ended in the event.
    horizon : number, optional
        With `duration`: the effect is on the risk of the event by this time.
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
    time : column name, optional
        With `unit`, the table is a panel. A policy that switches on and stays on is estimated by
        cohorts, and any other cause within each unit and each time.

    Returns
    -------
    Effect
        With ``estimate``, ``interval``, ``bounds``, ``adjusted_for``, ``questions``, ``balance``,
        ``methods``, ``warnings`` and ``save``. While there are questions, report the bounds.

    Examples
    --------
    >>> import numpy as np, pandas as pd, losam
    >>> age, luck, noise = np.random.default_rng(0).normal(size=(3, 1000))
    >>> drug = age + luck > 0
    >>> table = pd.DataFrame({"age": age, "drug": drug, "pain": 3 * age - 2 * drug + noise})
    >>> round(losam.effect(table, "drug", "pain", before=["age"]).estimate)
    -2
    """
    arguments = locals()
    reading = ReadOptions.of_call(arguments)
    roles = {"before": column_list("before", before), "after": column_list("after", after)}
    request = Request(
        **options_in(arguments | roles),
        knowledge=knowledge,
        seed=checked_seed(random_state),
        reading=reading,
        file=str(table) if isinstance(table, str | Path) else None,
        learner=learner,
    )
    source = read_source(table, request, request.named)
    return Effect(answer(source, request, n_jobs))
