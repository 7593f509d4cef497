"""What every file reader returns, and how it reports a damaged file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from losam.tables.parsing.cells import Cell
from losam.tables.sheet import Categories

Row = tuple[int, Sequence[Cell]]  # its line number, and its cells


@dataclass(frozen=True)
class Source:
    """The rows of a file, with what the file itself says about them."""

    rows: Iterator[Row]
    form: str  # for the user: "xlsx, sheet 'Data'"
    checksum: str
    delimiter: str | None = None
    index: Sequence[str] = ()  # columns that the file itself says are row labels
    categories: Categories = field(default_factory=dict)
    coded: bool = False  # its labels are of codes, among which non-answers have been sought
    lines: int = 0  # about as many as its rows, if that is known before they are read


@contextmanager
def readable(kind: str) -> Iterator[None]:
    """Turn the many errors that libraries raise for a damaged file into one message."""
    try:
        yield
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(
            f"not a readable {kind} file ({error}): save it again, or as CSV"
        ) from None
