"""What a user can say about their file, and how much of one is accepted."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any

from losam.base.messages import option, require_choice, unknown

MAX_ROWS = 5_000_000  # with the next three: what a laptop holds and fits within hours
MAX_COLUMNS = 2000
MAX_CELLS = 500_000_000
MAX_BYTES = 8 * 2**30
MAX_LEVELS = 50  # of a category: any rarer ones are pooled
MAX_LAGS = 24  # each lag adds a copy of every column
# What is adjusted or set aside unless the user keeps it.
ADJUSTMENTS = (
    *("levels", "shocks", "trend", "cycles"),
    *("case", "indicators", "identifiers", "codes", "repeats", "counts", "computed", "outliers"),
)


class UnknownKeyword(TypeError, ValueError):
    """A `TypeError`, as Python makes it, and a `ValueError`, as all other bad input is."""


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
    categorical: Sequence[Any] = ()
    refuse_missing: bool = False
    as_is: bool = False
    intervened: Any = None
    shifted: Any = None
    lags: int = 0
    time: Any = None
    unit: Any = None
    date_format: str | None = None
    counts: Any = None
    not_missing: Sequence[str] = ()
    keep: Sequence[str] = ()
    drop_repeats: bool = False

    def __post_init__(self) -> None:
        for name in ("columns", "exclude", "missing", "categorical", "not_missing", "keep"):
            if isinstance(getattr(self, name), str):
                raise ValueError(f"{name} must be a list, not the text {getattr(self, name)!r}")
        for name in self.kept:
            require_choice(f"value of {option('keep')}", name, ADJUSTMENTS)
        if self.counts is not None and self.lags:
            raise ValueError(
                f"a table of {option('counts')} has no order in time, so no {option('lags')}"
            )
        if not isinstance(self.sheet, str | None):
            raise ValueError(f"{option('sheet')} is the name of one sheet, not {self.sheet!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"{option('decimal')} must be '.' or ',', not {self.decimal!r}")
        if self.header_row is not None and self.header_row < 0:
            raise ValueError(f"{option('header_row')} must be 0 or more, not {self.header_row}")
        if self.drop_missing and self.refuse_missing:
            raise ValueError(
                f"choose one of {option('drop_missing')} and {option('refuse_missing')}"
            )
        if (
            not isinstance(self.lags, Integral)
            or isinstance(self.lags, bool)
            or not 0 <= self.lags <= MAX_LAGS
        ):
            raise ValueError(
                f"{option('lags')} must be a whole number from 0 to the limit of {MAX_LAGS}, not"
                f" {self.lags!r}"
            )
        for role, name in self.roles.items():
            if not isinstance(name, Hashable):
                raise ValueError(f"{option(role)} names one column, not {name!r}")
            if list(self.roles.values()).count(name) > 1:
                raise ValueError(
                    f"column {name!r} is given for {option(role)} and for another option"
                )

    @classmethod
    def of_call(cls, arguments: dict[str, Any]) -> "ReadOptions":
        """The options among a call's arguments. Any that are `misspelt` are refused."""
        if arguments["misspelt"]:
            name = next(iter(arguments["misspelt"]))
            raise UnknownKeyword(*unknown("keyword", name, arguments.keys() - {"misspelt"}).args)
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})

    def adjusts(self, what: str) -> bool:
        """Whether one of `ADJUSTMENTS` is on. `as_is` leaves the fits' robustness to outliers."""
        return what not in self.kept and (what == "outliers" or not self.as_is)

    @property
    def kept(self) -> list[str]:
        """The names in `keep`, which may hold commas."""
        return [part.strip() for item in self.keep for part in str(item).split(",")]

    @property
    def roles(self) -> dict[str, Any]:
        """The columns that describe the rows, and are not variables."""
        roles = "intervened", "shifted", "time", "unit", "counts"
        named = {role: getattr(self, role) for role in roles}
        return {role: name for role, name in named.items() if name is not None}


def refused_by_effect(options: Mapping[str, Any]) -> list[str]:
    """Return the reading options that `effect` refuses. It takes a time only in a panel."""
    names = ["lags", "intervened", "shifted"]
    if options.get("unit") is None:
        names.append("time")
    return [name for name in names if options.get(name) not in (None, getattr(ReadOptions, name))]


def require_rows_within_limit(rows: int) -> None:
    """Raise beyond `MAX_ROWS`."""
    if rows > MAX_ROWS:
        raise ValueError(f"over the limit of {MAX_ROWS:,} rows: use a random sample of them")


def require_cells_within_limit(rows: int, columns: int) -> None:
    """Raise beyond `MAX_ROWS` or `MAX_CELLS`."""
    require_rows_within_limit(rows)
    if rows * columns > MAX_CELLS:
        raise ValueError(f"over the limit of {MAX_CELLS:,} cells: keep fewer rows or columns")


def require_bytes_within_limit(size: int) -> None:
    """Raise beyond `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise ValueError(f"over the limit of {MAX_BYTES // 2**30} GB: keep fewer rows or columns")


def require_columns_within_limit(columns: int) -> None:
    """Raise beyond `MAX_COLUMNS`."""
    if columns > MAX_COLUMNS:
        raise ValueError(
            f"{columns:,} columns is over the limit of {MAX_COLUMNS:,}: choose some with"
            f" {option('columns')}"
        )
