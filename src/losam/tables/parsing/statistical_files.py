"""Sources that declare their categories: data frames, and Stata and SPSS files."""

import io
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import IO, Any

from losam.base.messages import optional
from losam.tables.sheet import Categories

# A frame of codes; the label of each code, by column; and whether a column is ordered, if known.
Labelled = tuple[Any, dict[str, dict[Any, str]], dict[str, bool]]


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


def labelled_frame(file: IO[bytes], kind: str) -> Any:
    """A DataFrame in which a column whose values all have labels is categorical.

    Any other keeps its numbers, as when only the ends of a scale have labels.
    """
    import pandas as pd

    frame, labels, ordered = _stata(file) if kind == "Stata" else _spss(file)
    for name, label_of in labels.items():
        if set(frame[name].dropna()) <= set(label_of):
            levels = list(dict.fromkeys(label_of[code] for code in sorted(label_of)))
            # Codes that follow the alphabet were given by a program, and are no scale.
            chosen = len(levels) > 2 and levels not in (
                sorted(levels),
                sorted(levels, key=str.casefold),
            )
            frame[name] = pd.Categorical(
                frame[name].map(label_of), levels, ordered.get(name, chosen)
            )
    return frame


def _stata(file: IO[bytes]) -> Labelled:
    """Stata does not say which columns are ordered."""
    import pandas as pd

    content = file.read()
    labels = {}
    with (
        warnings.catch_warnings(action="ignore"),
        pd.io.stata.StataReader(io.BytesIO(content)) as reader,
    ):
        frame = reader.read(convert_categoricals=False)
        sets = reader.value_labels()
        for name in frame.select_dtypes("number") if sets else ():
            try:  # only by applying them does pandas tell whose labels are whose
                texts = pd.read_stata(io.BytesIO(content), columns=[name])[name]
                pairs = zip(frame[name], texts, strict=True)
                labels[name] = {code: text for code, text in pairs if isinstance(text, str)}
            except ValueError:  # two values share a label
                labels[name] = sets.get(name, {})
    return frame, labels, {}


def _spss(file: IO[bytes]) -> Labelled:
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "table.sav")).open("wb") as copy:
            shutil.copyfileobj(file, copy)
        frame, about = optional("pyreadstat").read_sav(str(path))
    measures = about.variable_measure.items()
    ordered = {name: measure != "nominal" for name, measure in measures if measure != "unknown"}
    return frame, about.variable_value_labels, ordered
