"""The options of `effect`. This one list gives the flags, the request and the rerun command.

The command's parser reads it, so it imports nothing heavy.
"""

# ruff: noqa: RUF009 - `_option` returns a dataclass field

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

QUESTION = "the question"
DESIGN = "how the study was done"


def _option(default: Any, group: str, description: str, *aliases: str, **flag: Any) -> Any:
    """Return a field, with the keywords of argparse's `add_argument` for its flag."""
    if "action" not in flag:
        flag.setdefault("metavar", "COLUMN")
    flag |= {"required": True} if default is MISSING else {"default": default}
    metadata = {"group": group, "aliases": aliases, "flag": flag | {"help": description}}
    return field(default=default, metadata=metadata)


def _columns(description: str, group: str = QUESTION) -> Any:
    option = _option((), group, description, action="append", metavar="A,B")
    option.metadata["flag"]["default"] = []  # argparse appends to a copy of it
    return option


@dataclass(frozen=True, kw_only=True)
class EffectOptions:
    """Each field is a keyword of `losam.effect`, and a flag of `losam effect`."""

    cause: Any = _option(MISSING, QUESTION, "the treatment: binary, categorical or continuous")
    outcome: Any = _option(MISSING, QUESTION, "continuous or binary")
    event: Any = _option(
        None, QUESTION, "the value of the outcome that counts as the event", metavar="VALUE"
    )
    before: Sequence[Any] = _columns("pre-treatment covariates, which are adjusted for")
    after: Sequence[Any] = _columns("post-treatment variables, which are left out")
    others: str = _option(
        "open",
        QUESTION,
        "of every column that is not named: before, after, or open (the default) to try both",
        metavar="ROLE",
    )
    change: Any = _option(
        None,
        QUESTION,
        "the two treatment values to compare. By default the quartiles of a continuous treatment;"
        " for levels, from the one labelled as the control, or else the first of two or the"
        " commonest of more, to the commonest other",
        nargs="+",
        metavar=("FROM", "TO"),
    )
    among: str = _option(
        "all", QUESTION, "all for the ATE, or treated for the ATT of the rows at TO", metavar="WHO"
    )
    scale: str = _option("difference", QUESTION, "difference, ratio or odds-ratio", metavar="NAME")
    by: Any = _option(None, QUESTION, "subgroups: its levels, or the tertiles of a number")
    ignore_checks: bool = _option(
        False,
        QUESTION,
        "give an estimate that a check withholds, with a warning",
        action="store_true",
    )
    randomised: bool = _option(
        False, DESIGN, "the treatment was randomised", "--randomized", action="store_true"
    )
    cluster: Sequence[Any] = _columns(
        "standard errors are clustered by these columns' combinations; by default by --unit", DESIGN
    )
    weights: Any = _option(None, DESIGN, "sampling weights")
    duration: Any = _option(
        None, DESIGN, "time to event or to censoring; the outcome says which of them ended it"
    )
    horizon: Any = _option(None, DESIGN, "with --duration: the risk by this time", metavar="TIME")


OPTIONS = fields(EffectOptions)


def options_in(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return these options from among the arguments of a call or a command."""
    return {option.name: arguments[option.name] for option in OPTIONS}


def given_options(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of a record's options that are not at their defaults."""
    return {
        option.name: settings[option.name]
        for option in OPTIONS
        if not _is_default(settings.get(option.name, option.default), option.default)
    }


def _is_default(value: Any, default: Any) -> bool:
    if isinstance(value, list | tuple) and default == ():
        return not value
    return value is default or (isinstance(value, str | bool) and value == default)
