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
from losam.tables.parsing.source import rereadable


def effect(
    table: Any,
    cause: Hashable,
    outcome: Hashable,
    *,
    event: Any = None,
    before: Sequence[Hashable] = (),
    after: Sequence[Hashable] = (),
    others: Literal["open", "before", "after"] = "open",
    change: tuple[Any, Any] | None = None,
    among: Literal["all", "treated"] = "all",
    scale: Literal["difference", "ratio", "odds-ratio"] = "difference",
    by: Hashable = None,
    cluster: Hashable | Sequence[Hashable] = (),
    weights: Hashable = None,
    randomised: bool = False,
    duration: Hashable = None,
    horizon: float | None = None,
    ignore_checks: bool = False,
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
    drop_repeats: bool = False,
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
    """Estimate the causal effect of a treatment on an outcome.

    The estimand is the average treatment effect (ATE), or that on the treated (ATT). It is
    estimated by cross-fitted augmented inverse probability weighting (AIPW) for a discrete
    treatment, by g-estimation for a continuous one or within fixed effects, and by
    difference-in-differences for staggered adoption. Observational data must hold every
    confounder.

    The keywords that are not described here are those of `discover`, of which `lags`, `intervened`
    and `shifted` are refused.

    Parameters
    ----------
    table : path, frame or array
        Anything that `discover` reads.
    cause : column name
        The treatment: binary, categorical or continuous.
    outcome : column name
        Continuous or binary.
    event : optional
        The value of the outcome that counts as the event. With `duration` it is needed unless the
        labels are plain.
    before : list of column names
        Pre-treatment covariates, which the treatment cannot have changed. They are adjusted for.
    after : list of column names
        Post-treatment variables, such as mediators. They are left out.
    others : "open", "before" or "after"
        The role of every column that is not named. An open one has unknown timing, and is tried
        both ways.
    change : (from, to), optional
        The two treatment values to compare. By default they are the quartiles of a continuous
        treatment. For levels, the reference is the one labelled as the control, or else the first
        of two or the commonest of more.
    among : "all" or "treated"
        The ATE or, for a binary treatment, the ATT of the rows at `to`.
    scale : "difference", "ratio" or "odds-ratio"
        How the two mean potential outcomes are compared. An odds ratio is marginal.
    by : column name, optional
        Also estimate the effect in subgroups: its levels, or the tertiles of a number. It counts
        as a `before` column.
    cluster : column name or list of them, optional
        Standard errors are clustered by its values, or by their combinations. The default is
        `unit`, or a coarser column within which the treatment is constant.
    weights : column name, optional
        Sampling weights: how many of the population each row represents.
    randomised : bool
        The treatment was randomised. The `before` columns only improve precision, and all others
        are left out.
    duration : column name, optional
        The time to the event or to right-censoring. The outcome is then the event indicator.
    horizon : number, optional
        With `duration`: the effect is on the risk of the event by this time.
    ignore_checks : bool
        Give an estimate that a check would withhold, with the reason as a warning.
    knowledge : Knowledge, optional
        Tiers, roots and outcomes settle roles too.
    learner : scikit-learn regressor, optional
        Fits the nuisance functions in place of the default stack. It gets the covariates as they
        are, with categories as indicators, and is cloned for each fit.
    random_state : int
        The same seed gives the same answer, in any order of the rows.
    n_jobs : int, optional
        Cores for learning the graph; -1 means all. They never change the answer.
    unit : column name, optional
        Standard errors are clustered by it. Where the treatment varies within units, each gets a
        fixed effect.
    time : column name, optional
        With `unit`, the data are a panel. A binary treatment that units adopt is estimated by
        difference-in-differences, and any other with two-way fixed effects.

    Returns
    -------
    Effect
        Where the data cannot support a number, ``estimate`` is NaN and ``reason`` says why.

    Raises
    ------
    ValueError
        If the data cannot be read, or cannot answer the question. The message names the column,
        row or keyword.
    OSError
        If the file cannot be opened.

    References
    ----------
    Robins, Rotnitzky and Zhao (1994), J Am Stat Assoc 89:846. Robins, Mark and Newey (1992),
    Biometrics 48:479. Chernozhukov et al. (2018), Econom J 21:C1. Callaway and Sant'Anna (2021),
    J Econom 225:200.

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
    if not isinstance(cluster, list | tuple):
        cluster = [] if cluster is None else [cluster]
    roles["cluster"] = list(cluster)
    request = Request(
        **options_in(arguments | roles),
        knowledge=knowledge,
        seed=checked_seed(random_state),
        reading=reading,
        file=str(table) if isinstance(table, str | Path) else None,
        learner=learner,
    )
    with rereadable(table) as data:
        return Effect(answer(read_source(data, request, request.named), request, n_jobs))
