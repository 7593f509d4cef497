"""Which of a table's columns are variables."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from losam.base.messages import listing, option, unknown
from losam.base.notices import Kind
from losam.tables.options import ReadOptions, require_columns_within_limit
from losam.tables.parsing import cells
from losam.tables.sheet import Remarks

SAVED_INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|__index_level_\d+__|\.\.\.1|rownames")
COUNTER = re.compile(r"(?i:index|level_0|idx|id|row|no\.?|nr\.?|#)|X")  # X is R's name


def choose(
    names: list[Any],
    sample: list[Any],
    options: ReadOptions,
    whole: bool,
    index: Sequence[Any],
    needed: Sequence[Any],
    remarks: Remarks,
) -> tuple[list[int], dict[str, int]]:
    """The variables' positions, and those of the columns with a role. It fills in `names`."""
    aside = _not_variables(names, sample, options, whole, index, needed, remarks)
    if options.number_repeats:
        seen: Counter[Any] = Counter()
        for k, name in enumerate(names):
            seen[name] += 1
            names[k] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    wanted, unwanted = (split_names(given, names) for given in (options.columns, options.exclude))
    for name in (
        *wanted,
        *unwanted,
        *split_names(options.categorical, names),
        *options.roles.values(),
    ):
        if name not in names:
            raise unknown("column", name, names)
    roles = {role: names.index(name) for role, name in options.roles.items()}
    variables = [k for k in range(len(names)) if k not in aside and k not in roles.values()]
    kept = [k for k in variables if names[k] in (wanted or names) and names[k] not in unwanted]
    require_columns_within_limit(len(kept))
    if len(kept) < len(variables):
        left = [names[k] for k in variables if k not in kept]
        remarks.detail(
            Kind.SET_ASIDE, f"left out as asked: {listing(map(repr, left), most=20)}", left
        )
    if not kept:
        raise ValueError("no column is left to use")
    for name, count in Counter(names[k] for k in kept).items():
        if count > 1:
            raise ValueError(
                f"the name {name!r} is repeated, on {count} columns. "
                f"Rename them, or tell them apart with {option('number_repeats', True)}"
            )
    return kept, roles


def named_columns(names: list[Any], options: ReadOptions, protected: Collection[Any]) -> set[Any]:
    """The columns that the user asked for by name: they are used or refused, never set aside."""
    return {*protected, *split_names([*options.columns, *options.categorical], names)}


def split_names(given: Sequence[Any], names: Sequence[Any]) -> list[Any]:
    """`a,b` stands for two columns, unless one is called just that."""
    found = []
    for item in given:
        if item in names or not isinstance(item, str):
            found.append(item)
            continue
        parts = item.split(",")
        while parts:  # the longest name first, as it may hold commas itself
            joins = [",".join(parts[:k]).strip() for k in range(min(len(parts), 10), 0, -1)]
            found.append(name := next((join for join in joins if join in names), joins[-1]))
            del parts[: name.count(",") + 1]
    return found


def _not_variables(
    names: list[Any],
    sample: list[Any],
    options: ReadOptions,
    whole: bool,
    index: Sequence[Any],
    needed: Sequence[Any],
    remarks: Remarks,
) -> set[int]:
    """Blank columns and a saved index. Any other column without a name is given one."""
    aside = set()
    leading = True
    asked = {*split_names([*options.columns, *needed], names), *options.roles.values()}
    for k, (name, column) in enumerate(zip(names, sample, strict=True)):
        if name != "" and name in asked:
            why = None
        elif all(map(cells.is_blank, column)) and (whole or name == ""):
            why = "blank"
        else:
            why = (
                "a saved index"
                if name in index or _is_index(str(name), column, leading, options)
                else None
            )
            leading = leading and bool(why)
        names[k] = f"column {k + 1}" if name == "" else name
        if why == "a saved index":
            remarks.rows_are_numbered |= len(set(column)) == len(column)
        if why:
            aside.add(k)
            remarks.aside[names[k]] = why
    return aside


def _is_index(name: str, column: Sequence[cells.Cell], leading: bool, options: ReadOptions) -> bool:
    if name.startswith("__index_level_"):
        return True
    if not leading or not (SAVED_INDEX.fullmatch(name) or COUNTER.fullmatch(name)):
        return False
    values = [cells.number(cell, ".") for cell in column[:999]]
    if SAVED_INDEX.fullmatch(name):
        return all(value is None or value % 1 == 0 for value in values)
    return "identifiers" not in options.kept and any(
        all(v == k for k, v in enumerate(values, start)) for start in (0, 1)
    )
