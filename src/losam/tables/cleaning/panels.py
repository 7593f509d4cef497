"""Allowing for units and time in each kind of column. `baselines` chooses what to allow for."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from losam.base.arrays import Floats, Ints, private_stream, standardise
from losam.base.messages import listing, option
from losam.base.notices import Kind
from losam.tables.cleaning.baselines import (
    Chooser,
    Term,
    baseline,
    group_terms,
    smooth_terms,
    unit_trends,
)
from losam.tables.cleaning.times import clock
from losam.tables.options import ReadOptions
from losam.tables.sheet import Field, Remarks, Sheet

HEAP = 0.05  # share of the rows on one value, from which subtracting would smear a discrete column
UNEVEN = 6.0  # z of a spread that grows with the baseline, from which it is not merely added on
ABSORBED = 1e-4  # share of its variance under which nothing is left of a column
MAX_CONTEXTS = 6  # for a category: its commonest levels
MIN_ROWS_FOR_SCALE = 20  # in a typical unit
UNEVEN_SCALES = 0.2  # the SD of the units' log scales, from which they are removed
SHORT = 30  # rows for each unit, under which its own lag is noticeably biased


class Adjusted(NamedTuple):
    """A table with what units and time have in common allowed for."""

    values: Floats  # (n, d), less each baseline that is simply added on
    contexts: dict[int, Floats]  # for the other columns: (k, n) baselines, to be their parents
    absorbed: list[int]  # the columns that the baselines explain wholly


def adjusted(sheet: Sheet, steps: Ints | None, options: ReadOptions, remarks: Remarks) -> Adjusted:
    """The sheet's own values, where `unit` and `time` are not given or the data show nothing."""
    result = Adjusted(sheet.matrix(), {}, [])
    if not sheet.roles.keys() & {"unit", "time"}:
        return result
    terms = _terms(sheet, steps, options, remarks)
    if not terms:
        return result
    subtracted = []
    fits = [baseline(field.indicators().T, terms) for field in sheet.fields]
    scales = _unit_scales(sheet, fits, terms[0])
    for j, (field, fit) in enumerate(zip(sheet.fields, fits, strict=True)):
        X = field.indicators().T
        rescaled = fit[:, 0] + (X - fit)[:, 0] / scales.get(j, 1.0)
        if np.nansum((X - fit) ** 2) < ABSORBED * np.nansum((X - np.nanmean(X, axis=0)) ** 2):
            result.absorbed.append(j)
        elif _is_measurement(field) and _is_added_on(rescaled, fit[:, 0]):
            result.values[:, j] = (rescaled if scales else field.values) - (fit[:, 0] - fit.mean())
            subtracted.append(j)
        elif len(contexts := _contexts(field, fit)):
            result.contexts[j] = contexts
    words = [term.words for term in terms] + ["each unit's scale"] * bool(scales)
    remarks.note(
        Kind.BASELINES,
        f"allowed for {listing(words, ' and ')} in every column, so edges"
        f" are of what is left. To leave that in, give"
        f" {option('keep', sorted({t.kind for t in terms}))}",
    )
    if result.absorbed:
        names = [sheet.fields[j].name for j in result.absorbed]
        remarks.note(
            Kind.BASELINES,
            f"nothing is then left of {listing(map(repr, names))}, as of any column that is"
            " constant within units or follows the time. Its effects cannot be told from theirs,"
            " so it gets no edge",
            names,
        )
    if options.lags and terms[0].kind == "levels":
        _offset_nickell_bias(result.values, subtracted, terms[0].design.astype(int), remarks)
    return result


def _terms(sheet: Sheet, steps: Ints | None, options: ReadOptions, remarks: Remarks) -> list[Term]:
    units = sheet.roles["unit"].values if "unit" in sheet.roles else None
    times = None
    unit = ""
    if "time" in sheet.roles:
        try:
            times, unit = clock(sheet, options)
            times = np.nan_to_num(times, nan=float(np.nanmedian(times)))
        except ValueError as error:
            remarks.warn(
                Kind.BASELINES, f"No trend or cycle is allowed for: {error}.", [options.time]
            )
    X = np.column_stack([_standard(x) for field in sheet.fields for x in field.indicators()])
    offered = [term for term in group_terms(units, times) if options.adjusts(term.kind)]
    # A column that a term explains wholly shows nothing of the others.
    varying = np.nanvar(X - baseline(X, offered), axis=0) > ABSORBED
    chooser = Chooser(X[:, varying] if varying.any() else X, steps)
    terms = []
    terms += chooser.groups(offered, options.lags)
    if times is not None and offered and offered[0].kind == "levels":
        own = unit_trends(offered[0], times)
        if own and chooser.groups([own], options.lags, offered):
            terms = [offered[0], own, *(term for term in terms if term.kind != "levels")]
    if times is not None and all(term.kind != "shocks" for term in terms):
        smooth = [sizes for sizes in smooth_terms(times, unit) if options.adjusts(sizes[0].kind)]
        terms += chooser.smooths(smooth, terms)
    if not terms and not options.as_is:
        names = [sheet.roles[role].name for role in ("unit", "time") if role in sheet.roles]
        keys = " and ".join(map(repr, names))
        remarks.detail(
            Kind.BASELINES,
            f"no column shows levels, a trend or a cycle to allow for by {keys}",
            names,
        )
    return terms


def _standard(x: Floats) -> Floats:
    """Return the values at unit variance, with their tails compressed."""
    low, high = np.nanquantile(x, [0.002, 0.998])
    x = x.clip(low, high) if low < high else x
    return (x - np.nanmean(x)) / (np.nanstd(x) or 1.0)


def _unit_scales(sheet: Sheet, fits: list[Floats], levels: Term) -> dict[int, Floats]:
    """Return each measurement's scale in each row's unit, if units clearly differ in scale.

    A scale that the columns share is used for them all, as it keeps their linear relations.
    """
    columns = [j for j, field in enumerate(sheet.fields) if _is_measurement(field)]
    units = levels.design.astype(int)
    if levels.kind != "levels" or not columns or np.median(np.bincount(units)) < MIN_ROWS_FOR_SCALE:
        return {}
    sizes = np.abs([sheet.fields[j].values - fits[j][:, 0] for j in columns])
    sizes /= np.nanmean(sizes, axis=1, keepdims=True) + 1e-300
    counts = np.array([np.bincount(units, ~np.isnan(x)) for x in sizes])
    sums = np.array([np.bincount(units, np.nan_to_num(x)) for x in sizes])
    logs = np.log((sums + 1) / (counts + 1))
    limit = UNEVEN_SCALES**2 + np.mean(2 / (counts + 1))  # beyond what chance gives a series
    if logs.var(axis=1).mean() < limit:
        return {}
    if np.var(logs - logs.mean(axis=0)) < limit:
        logs[:] = logs.mean(axis=0)
    return {j: np.exp(of_units)[units] for j, of_units in zip(columns, logs, strict=True)}


def _is_measurement(field: Field) -> bool:
    """Return whether a column is continuous, unlike a binary, count or floored one."""
    seen = field.values[~np.isnan(field.values)]
    return not field.labels and np.unique(seen, return_counts=True)[1].max() <= max(
        3, HEAP * len(seen)
    )


def _is_added_on(x: Floats, fit: Floats) -> bool:
    """Return whether the baseline is additive: the spread around it does not grow with it."""
    seen = ~np.isnan(x)
    sizes, level = (standardise(v[seen].argsort().argsort() * 1.0) for v in (np.abs(x - fit), fit))
    return bool(abs(sizes @ level) < UNEVEN * np.sqrt(seen.sum()))


def _contexts(field: Field, fit: Floats) -> Floats:
    """Return the (k, n) baselines. Proportions are put on the probit scale."""
    if field.labels is None and len(np.unique(field.values[~np.isnan(field.values)])) > 2:
        contexts = fit.T
    else:
        if field.labels is None:
            fit = (fit - np.nanmin(field.values)) / (
                np.nanmax(field.values) - np.nanmin(field.values)
            )
        commonest = np.argsort(-fit.mean(axis=0), kind="stable")[:MAX_CONTEXTS]
        contexts = ndtri(0.02 + 0.96 * fit.T[commonest].clip(0, 1))
    contexts = contexts.round(9)  # so that rounding leaves a unit's rows alike
    return contexts[np.ptp(contexts, axis=1) > 0]


def _offset_nickell_bias(values: Floats, columns: list[int], units: Any, remarks: Remarks) -> None:
    """Rows that must sum to zero within a unit seem to oppose their own past (Nickell, 1981).

    So each unit gets back the mean of as many rows drawn from all units, which is what chance
    would have given it. That removes the bias of a series with no memory, and lessens the rest.
    """
    sizes = np.bincount(units)[units]
    drawn = values[private_stream(0).permutation(len(values))][:, columns]
    drawn = np.nan_to_num(drawn - np.nanmean(drawn, axis=0))
    for j, draws in zip(columns, drawn.T, strict=True):
        values[:, j] += np.bincount(units, draws)[units] / np.sqrt(sizes * np.maximum(sizes - 1, 1))
    if (typical := int(np.median(sizes))) < SHORT:
        remarks.warn(
            Kind.BASELINES,
            f"With about {typical} rows for each unit, allowing for its level makes the slope of a"
            " variable on its own past too low, and can add such an edge. That is only partly"
            " corrected: do not rely on a variable's edges to itself.",
        )
