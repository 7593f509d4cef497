"""What a user can say about their file, and how much of one is accepted."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

MAX_ROWS = 5_000_000
MAX_COLUMNS = 500
MAX_BYTES = 8 * 2**30


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each is a flag of `losam discover`, and a keyword of `losam.discover`."""

    columns: Sequence[Any] = ()
    exclude: Sequence[Any] = ()
    drop_missing: bool = False
    missing: Sequence[str] = ()
    number_repeats: bool = False
    header_row: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name in ("columns", "exclude", "missing"):
            if isinstance(getattr(self, name), str):
                raise ValueError(f"{name} must be a list, not the text {getattr(self, name)!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"--decimal must be '.' or ',', not {self.decimal!r}")
        if self.header_row is not None and self.header_row < 0:
            raise ValueError(f"--header-row must be 0 or more, not {self.header_row}")


def require_rows_within_limit(rows: int) -> None:
    if rows > MAX_ROWS:
        raise ValueError(f"over the limit of {MAX_ROWS:,} rows: use a random sample of them")


def require_bytes_within_limit(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"over the limit of {MAX_BYTES // 2**30} GB: keep fewer rows or columns")


def require_columns_within_limit(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise ValueError(
            f"{columns:,} columns is over the limit of {MAX_COLUMNS}: choose some with --columns"
        )
