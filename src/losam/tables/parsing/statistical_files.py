"""Sources that declare their categories: data frames, and Stata and SPSS files."""

import io
import re
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np

from losam.base.messages import listing, option, optional
from losam.base.notices import Kind, Notices
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.parsing.fields import spellings
from losam.tables.parsing.non_answers import LEADING_CODE, non_answers_at_ends
from losam.tables.parsing.precision import as_written
from losam.tables.sheet import Categories

Labels = dict[Any, str]  # of one column's codes
# A frame of codes; each column's labels; and whether a column is ordered, if that is known.
Labelled = tuple[Any, dict[str, Labels], dict[str, bool]]
USUAL_CODE = re.compile(r"-[1-9]|-?(9*[789]|9+6|7+|8+)")  # of a non-answer


def statistical_format(head: bytes) -> str | None:
    """ "Stata" or "SPSS", from a file's first bytes."""
    if head.startswith((b"$FL2", b"$FL3")):
        return "SPSS"
    old = len(head) > 3 and 108 <= head[0] <= 115 and head[1] in (1, 2) and head[2] == 1
    return "Stata" if old or head.startswith(b"<stata_dta>") else None


def categories_of(frame: Any) -> Categories:
    """A DataFrame's categorical columns, each with its levels if they are ordered."""
    return {
        name: list(column.cat.categories) if column.cat.ordered else ()
        for name, column in frame.items()
        if column.dtype == "category"
    }


def labelled_frame(file: IO[bytes], kind: str, options: ReadOptions, notices: Notices) -> Any:
    """A DataFrame in which non-answers are missing, and labelled columns are categorical."""
    frame, labels, ordered = _stata(file) if kind == "Stata" else _spss(file)
    for name in frame.select_dtypes("float32"):
        frame[name] = as_written(frame[name].to_numpy())
    for name, label_of in labels.items():
        column = frame[name]
        if column.dtype.kind in "fiu":
            missing = spellings(name, list(frame), options.missing)
            column = column.mask(
                column.isin([c for c in label_of if {f"{c:.15g}", label_of[c]} & missing])
            )
        if column.dtype.kind in "fiu" and options.adjusts("codes"):
            real = spellings(name, list(frame), options.not_missing)
            column = _without_non_answers(column, label_of, real, notices)
            _warn_of_codes_apart(column, label_of, real, ordered.get(name), notices)
        frame[name] = _as_category(column, label_of, name == options.time or ordered.get(name))
    return frame


def _without_non_answers(column: Any, label_of: Labels, real: set[str], notices: Notices) -> Any:
    """`real` holds the codes and the labels that the user vouches for."""
    codes = sorted(column.dropna().unique())
    lost = [codes[k] for k in non_answers_at_ends([label_of.get(code, "") for code in codes])]
    lost = [code for code in lost if not {f"{code:.15g}", label_of[code]} & real]
    if lost:
        counts = (f"{code:.15g} = {label_of[code]!r} ({np.sum(column == code):,})" for code in lost)
        notices.note(
            Kind.CODES,
            f"treated as missing in {column.name!r}, by their labels: {listing(counts)}. To keep"
            f" one, give {option('not_missing', [f'{column.name}={lost[0]:.15g}'])}",
            [column.name],
        )
    return column.mask(column.isin(lost))


def _warn_of_codes_apart(
    column: Any, label_of: Labels, real: set[str], ordered: bool | None, notices: Notices
) -> None:
    """Warn of an unknown label, as in another language, on a code like a non-answer's."""
    codes = np.sort(column.dropna().unique()).astype(float)
    suspects = [
        code
        for code in codes
        if USUAL_CODE.fullmatch(f"{code:.15g}")
        and code in label_of
        and not re.search(r"\d", LEADING_CODE.sub("", label_of[code]))
        and not {f"{code:.15g}", label_of[code]} & real
    ]
    rest = np.setdiff1d(codes, suspects)
    if len(rest) < 2 or (ordered is False and set(rest) <= set(label_of)):
        return
    # Negative codes may run on into a scale from 0, unless they are its lower half.
    apart = [code for code in suspects if code < 0 <= rest[0] and -code != rest[-1]]
    if rest[-1] <= -codes[0] < 7:
        apart = []
    above = [code for code in suspects if code > rest[-1]]
    if above and above[0] > rest[-1] + 1:
        apart += above
    if apart:
        code = apart[0]
        notices.warn(
            Kind.CODES,
            f"{code:.15g} = {label_of[code]!r} stands apart from the other values of"
            f" {column.name!r}, and was kept. If it is no answer, give"
            f" {option('missing', [f'{column.name}={code:.15g}'])}.",
            [column.name],
        )


def _as_category(column: Any, label_of: Labels, ordered: bool | None) -> Any:
    """Make a column a category if all its values have labels, or it is nominal and most do.

    Any other keeps its numbers, as when only the ends of a scale have labels.
    """
    import pandas as pd

    codes = sorted(column.dropna().unique())
    unlabelled = [code for code in codes if code not in label_of]
    if unlabelled and (ordered is not False or 2 * len(unlabelled) > len(codes)):
        return column
    label_of = label_of | {code: cells.label(cells.as_cell(code)) for code in unlabelled}
    levels = list(dict.fromkeys(label_of[code] for code in codes))
    if ordered is None:  # codes that follow the alphabet were given by a program, and are no scale
        ordered = len(levels) > 2 and levels not in (
            sorted(levels),
            sorted(levels, key=str.casefold),
        )
    return pd.Categorical(column.map(label_of), levels, ordered)


def _stata(file: IO[bytes]) -> Labelled:
    """Stata does not say which columns are ordered."""
    import pandas as pd

    with (
        warnings.catch_warnings(action="ignore"),
        pd.io.stata.StataReader(io.BytesIO(file.read())) as reader,
    ):
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        set_names = reader._lbllist  # each column's: pandas has no public way to tell
    labels = {name: sets[key] for name, key in zip(frame, set_names, strict=True) if key in sets}
    return frame, labels, {}


def _spss(file: IO[bytes]) -> Labelled:
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "table.sav")).open("wb") as copy:
            shutil.copyfileobj(file, copy)
        frame, about = optional("pyreadstat").read_sav(str(path))
    measures = about.variable_measure.items()
    ordered = {name: measure != "nominal" for name, measure in measures if measure != "unknown"}
    return frame, about.variable_value_labels, ordered
