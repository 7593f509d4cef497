"""Stata and SPSS files, with their value labels."""

import shutil
import tempfile
import warnings
from pathlib import Path
from typing import IO, Any

from losam.base.messages import optional


def statistical_format(head: bytes) -> str | None:
    """ "Stata" or "SPSS", from a file's first bytes."""
    if head.startswith((b"$FL2", b"$FL3")):
        return "SPSS"
    old = len(head) > 3 and 108 <= head[0] <= 115 and head[1] in (1, 2) and head[2] == 1
    return "Stata" if old or head.startswith(b"<stata_dta>") else None


def labelled_frame(file: IO[bytes], kind: str) -> tuple[Any, list[str]]:
    """A DataFrame, and the columns in which labels have replaced the codes.

    A column keeps its numbers unless all have labels, as when only a scale's ends do.
    """
    frame, labels = _stata(file) if kind == "Stata" else _spss(file)
    whole = [name for name, own in labels.items() if set(frame[name].dropna()) <= set(own)]
    return frame.assign(**{name: frame[name].map(labels[name]) for name in whole}), whole


def _stata(file: IO[bytes]) -> tuple[Any, dict[str, dict[Any, str]]]:
    from pandas.io.stata import StataReader

    with warnings.catch_warnings(action="ignore"), StataReader(file) as reader:
        frame, sets = reader.read(convert_categoricals=False), reader.value_labels()
        used = zip(frame, reader._lbllist, strict=True)  # pandas has no public name for it
        return frame, {name: sets[own] for name, own in used if own in sets}


def _spss(file: IO[bytes]) -> tuple[Any, dict[str, dict[Any, str]]]:
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "table.sav")).open("wb") as copy:
            shutil.copyfileobj(file, copy)
        frame, about = optional("pyreadstat").read_sav(str(path))
    return frame, about.variable_value_labels
