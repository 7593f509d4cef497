"""The arguments of the `losam` command."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import losam
from losam.effects.options import DESIGN, OPTIONS, QUESTION
from losam.methods.registry import METHODS
from losam.tables.options import ADJUSTMENTS

DISCOVER = """examples:
  losam example > greenhouse.csv
  losam discover greenhouse.csv
  losam discover greenhouse.csv --stability 50 --output greenhouse
  losam discover trial.xlsx --sheet Plots --exclude id,notes --categorical site
  losam discover shops.csv --lags 2 --time week --unit shop
  losam discover trial.csv --roots dose,age --outcomes survival --forbid weight height

The edges go to standard output as CSV, and all else to standard error.
Limits: 5,000,000 rows, 2,000 columns, 8 GB and 24 lags."""
EFFECT = """examples:
  losam effect ward.csv --cause dose --outcome pain --before age,sex --after fever
  losam effect ward.csv --cause dose --outcome pain --after fever --others before -o pain
  losam effect trial.csv --cause arm --outcome died --randomised --duration days --horizon 90
  losam effect states.csv --cause law --outcome crime --unit state --time year

The effect goes to standard output, and all else to standard error."""
NAMES: dict[str, Any] = {"action": "append", "default": [], "metavar": "A,B"}


def with_values_of_change(words: Sequence[str]) -> list[str]:
    """Return the words so that -ve after `--change` is a value: argparse takes one with a space."""
    return [
        f" {word}"
        if "--change" in words[max(k - 2, 0) : k] and re.fullmatch(r"-[^\d.,-]\w+", word)
        else word
        for k, word in enumerate(words)
    ]


def parser() -> argparse.ArgumentParser:
    """The parser of `losam discover`, `losam effect` and `losam example`."""
    shared: dict[str, Any] = {
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,  # or a new option could break a script that abbreviated an old one
    }
    whole = argparse.ArgumentParser(
        "losam",
        description="Causes and effects in a table.",
        epilog=f"{DISCOVER}\n\n{EFFECT}",
        **shared,
    )
    commands = whole.add_subparsers(required=True, metavar="COMMAND", dest="command")
    discover, effect = (
        commands.add_parser(name, help=purpose, description=purpose, epilog=examples, **shared)
        for name, purpose, examples in (
            ("discover", "find which columns cause which", DISCOVER),
            ("effect", "estimate what changing one column does to another", EFFECT),
        )
    )
    # As Python 3.13 has it: -1e3, -1,5 and -5% are values too, and no options.
    vars(effect)["_negative_number_matcher"] = re.compile(r"-\.?\d")
    commands.add_parser("example", help="print a simulated table")
    for command in whole, discover, effect:
        command.add_argument("--version", action="version", version=f"losam {losam.__version__}")

    # fmt: off
    add = discover.add_argument
    add("--method", default="losam-refined", metavar="NAME",
        help=f"default losam-refined; one of {', '.join(METHODS)}")
    add("--graph", type=Path, metavar="FILE",
        help="check your own DAG: a CSV of edges, GraphML, dagitty or DOT. Its review is printed")
    add("--stability", type=int, nargs="?", const=50, default=0, metavar="N",
        help="refit on N random halves of the rows (50 if N is left out)")

    add = discover.add_argument_group("experiments, units and time").add_argument
    add("--intervened", metavar="COLUMN",
        help="its cells name the variables under a hard intervention")
    add("--shifted", metavar="COLUMN", help="the same, for soft (shift) interventions")
    add("--lags", type=int, default=0, metavar="N", help="let the last N steps be causes")
    add("--time", metavar="COLUMN", help="numbers or dates: trends and cycles are allowed for")
    add("--unit", metavar="COLUMN", help="each row's unit, whose fixed effect is removed")

    groups = {title: effect.add_argument_group(title) for title in (QUESTION, DESIGN)}
    for option in OPTIONS:
        flags = "--" + option.name.replace("_", "-"), *option.metadata["aliases"]
        groups[option.metadata["group"]].add_argument(*flags, **option.metadata["flag"])
    add = groups[DESIGN].add_argument
    add("--unit", metavar="COLUMN", help="for cluster-robust standard errors")
    add("--time", metavar="COLUMN",
        help="with --unit: a panel, for difference-in-differences or fixed effects")
    # These are parsed only so that their refusal can say why.
    add("--lags", type=int, default=0, help=argparse.SUPPRESS)
    add("--intervened", help=argparse.SUPPRESS)
    add("--shifted", help=argparse.SUPPRESS)
    # fmt: on
    _add_shared(discover)
    _add_shared(effect)
    return whole


def _add_shared(command: argparse.ArgumentParser) -> None:
    # fmt: off
    add = command.add_argument
    add("file", metavar="FILE",
        help="CSV, TSV, aligned text, xlsx, Parquet, Stata or SPSS, perhaps zipped; - for stdin")
    add("-o", "--output", type=Path, metavar="FOLDER", help="also write a page, pictures and files")
    add("--overwrite", action="store_true", help="replace an earlier run's files in FOLDER")
    add("-v", "--verbose", action="store_true", help="print every note and warning in full")
    add("--seed", type=int, default=0, help="default 0")
    add("-j", "--jobs", type=int, default=-1, metavar="N", help="cores; default all")

    edge: dict[str, Any] = NAMES | {"nargs": 2, "metavar": ("CAUSE", "EFFECT")}
    add = command.add_argument_group("prior knowledge (each may be repeated)").add_argument
    add("--roots", **NAMES, help="nothing in the table causes these")
    add("--outcomes", **NAMES, help="these cause nothing in the table")
    add("--tier", **NAMES, help="earliest first: a later tier never causes an earlier one")
    add("--require", **edge, help="an edge that must be there")
    add("--forbid", **edge, help="an edge that must not be there")

    add = command.add_argument_group("reading the file").add_argument
    add("--columns", **NAMES, help="use only these")
    add("--exclude", **NAMES, help="leave these out")
    add("--categorical", **NAMES, help="the numbers in these are codes, with no order")
    add("--drop-missing", action="store_true", help="drop rows with a missing value")
    add("--refuse-missing", action="store_true", help="stop at a missing value")
    add("--drop-repeats", action="store_true", help="count identical rows once")
    add("--missing", action="append", default=[], metavar="TEXT",
        help="one more spelling of a missing value; COLUMN=TEXT for one column")
    add("--not-missing", action="append", default=[], metavar="TEXT",
        help="a true value, such as NA or 99; COLUMN=TEXT for one column")
    add("--counts", metavar="COLUMN", help="frequency weights: each row is so many cases")
    add("--keep", **NAMES, help=f"turn off these adjustments: {', '.join(ADJUSTMENTS)}")
    add("--as-is", action="store_true", help="keep all of those but outliers")
    add("--number-repeats", action="store_true", help="rename repeated names as x, x (2), ...")
    add("--header-row", type=int, metavar="N", help="the line with the names; 0 if there is none")
    add("--sheet", metavar="NAME", help="of an xlsx workbook")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--delimiter", metavar="CHAR", help="one character, 'tab' or 'space'")
    add("--date-format", metavar="FORMAT", help="such as %%d/%%m/%%Y, if the dates are ambiguous")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    # fmt: on
