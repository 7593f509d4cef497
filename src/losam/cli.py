"""The `losam` command. Heavy imports wait until the arguments and the file have been accepted."""

import argparse
import os
import sys
from collections.abc import Sequence
from dataclasses import fields
from itertools import chain
from pathlib import Path
from typing import Any

import losam
from losam.base.messages import on_command_line
from losam.methods.registry import METHODS, lookup
from losam.tables.options import ADJUSTMENTS, ReadOptions

EXAMPLES = """examples:
  losam example > greenhouse.csv
  losam discover greenhouse.csv
  losam discover greenhouse.csv --stability 50 --output greenhouse
  losam discover trial.xlsx --sheet Plots --exclude id,notes --categorical site
  losam discover shops.csv --lags 2 --time week --unit shop
  losam discover trial.csv --roots dose,age --outcomes survival --forbid weight height

The edges go to standard output as CSV (cause,effect,...), and all else to standard error.
Limits: 5,000,000 rows, 2,000 columns, 8 GB and 24 lags."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `losam` command, and return its exit status."""
    args = _parser().parse_args(arguments)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    spoken = on_command_line.set(True)
    try:
        args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        _say("losam: interrupted")
        return 130
    except MemoryError:
        _say("losam: error: out of memory. Use fewer rows, or fewer columns with --columns")
        return 1
    except (ValueError, OSError, ImportError) as error:
        where = getattr(error, "filename", None)
        _say(f"losam: error: {f'{where}: {error.args[1]}' if where else error}")
        return 1
    finally:
        on_command_line.reset(spoken)
    return 0


def _say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr)


def _example(args: argparse.Namespace) -> None:
    from losam.discovery.example import example_csv

    sys.stdout.write(example_csv())


def _discover(args: argparse.Namespace) -> None:
    from losam.base.checks import checked_seed
    from losam.base.spreadsheets import csv_text
    from losam.discovery.report.folder import require_writable
    from losam.tables.table import read_table

    lookup(args.method)
    seed = checked_seed(args.seed)
    if args.output:
        require_writable(args.output, args.overwrite)
    options = ReadOptions(
        **{field.name: getattr(args, field.name) for field in fields(ReadOptions)}
    )
    table = read_table(args.file, options, _named(args))
    knowledge = _knowledge(args, table.names)
    from losam.numerics.compiled import on_compile

    on_compile.append(lambda: _say("note: compiling for this machine, which happens once"))
    from losam.discovery.analysis import Request, analyse
    from losam.discovery.report.terminal import full_account, summary

    request = Request(options, args.method, knowledge, args.stability, seed, args.file)
    found = analyse(table, request, args.jobs, verbose=True)
    _say(*(full_account if args.verbose else summary)(found))
    try:
        sys.stdout.write(csv_text(found.edge_rows(table.names)))
    finally:  # the folder is written even if nobody reads the output
        if args.output:
            from losam.discovery.report.export import save

            for notice in save(found, args.output, args.overwrite):
                _say(f"warning: {notice}")
            _say(f"wrote {args.output / 'report.html'}, and the files beside it")


def _named(args: argparse.Namespace) -> set[str]:
    """Every column that the prior knowledge might mean."""
    given = [*args.roots, *args.outcomes, *args.tier, *chain(*args.require, *args.forbid)]
    parts = [item.split(",") for item in given]  # and a name may hold commas itself
    spans = [(own, i, j) for own in parts for i in range(len(own)) for j in range(i + 1, i + 5)]
    return {*given, *(",".join(own[i:j]).strip() for own, i, j in spans)}


def _knowledge(args: argparse.Namespace, names: list[str]) -> Any:
    from losam.tables.parsing.choosing import split_names

    if not (args.roots or args.outcomes or args.tier or args.require or args.forbid):
        return None
    return losam.Knowledge(
        roots=split_names(args.roots, names),
        outcomes=split_names(args.outcomes, names),
        tiers=[split_names([tier], names) for tier in args.tier],
        required=args.require,
        forbidden=args.forbid,
    )


def _parser() -> argparse.ArgumentParser:
    shared: dict[str, Any] = {
        "epilog": EXAMPLES,
        "formatter_class": argparse.RawDescriptionHelpFormatter,
        "allow_abbrev": False,  # or a new option could break a script that abbreviated an old one
    }
    parser = argparse.ArgumentParser("losam", description="Causal discovery in a table.", **shared)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    purpose = "find which columns cause which"
    command = commands.add_parser("discover", help=purpose, description=purpose, **shared)
    command.set_defaults(run=_discover)
    commands.add_parser("example", help="print a simulated table").set_defaults(run=_example)
    for either in parser, command:
        either.add_argument("--version", action="version", version=f"losam {losam.__version__}")

    # fmt: off
    add = command.add_argument
    add("file", metavar="FILE",
        help="CSV, TSV, aligned text, xlsx, Parquet, Stata or SPSS, perhaps zipped; - for stdin")
    add("--method", default="losam-refined", metavar="NAME",
        help=f"default losam-refined; one of {', '.join(METHODS)}")
    add("--stability", type=int, nargs="?", const=50, default=0, metavar="N",
        help="refit on N random halves of the rows (50 if N is left out)")
    add("-o", "--output", type=Path, metavar="FOLDER", help="also write a page, pictures and files")
    add("--overwrite", action="store_true", help="replace an earlier run's files in FOLDER")
    add("-v", "--verbose", action="store_true", help="print every note and warning in full")
    add("--seed", type=int, default=0, help="default 0")
    add("-j", "--jobs", type=int, default=1, metavar="N", help="cores; default 1, and -1 for all")

    names: dict[str, Any] = {"action": "append", "default": [], "metavar": "A,B"}
    edge: dict[str, Any] = names | {"nargs": 2, "metavar": ("CAUSE", "EFFECT")}
    add = command.add_argument_group("prior knowledge (each may be repeated)").add_argument
    add("--roots", **names, help="nothing in the table causes these")
    add("--outcomes", **names, help="these cause nothing in the table")
    add("--tier", **names, help="earliest first: a later tier never causes an earlier one")
    add("--require", **edge, help="an edge that must be there")
    add("--forbid", **edge, help="an edge that must not be there")

    add = command.add_argument_group("experiments, units and time").add_argument
    add("--intervened", metavar="COLUMN", help="its cells name the variables that were set by hand")
    add("--shifted", metavar="COLUMN", help="the same, for variables that were only pushed")
    add("--lags", type=int, default=0, metavar="N", help="let the last N steps be causes")
    add("--time", metavar="COLUMN", help="numbers or dates: trends and cycles are allowed for")
    add("--unit", metavar="COLUMN", help="whose each row is: units' own levels are allowed for")
    add("--date-format", metavar="FORMAT", help="such as %%d/%%m/%%Y, if the dates are ambiguous")

    add = command.add_argument_group("reading the file").add_argument
    add("--columns", **names, help="use only these")
    add("--exclude", **names, help="leave these out")
    add("--categorical", **names, help="the numbers in these are codes, with no order")
    add("--drop-missing", action="store_true", help="drop rows with a missing value")
    add("--refuse-missing", action="store_true", help="stop at a missing value")
    add("--missing", action="append", default=[], metavar="TEXT",
        help="one more spelling of a missing value; COLUMN=TEXT for one column")
    add("--not-missing", action="append", default=[], metavar="TEXT",
        help="a true value, such as NA or 99; COLUMN=TEXT for one column")
    add("--counts", metavar="COLUMN", help="each row stands for so many cases")
    add("--keep", **names, help=f"turn off these adjustments: {', '.join(ADJUSTMENTS)}")
    add("--as-is", action="store_true", help="keep all of those but outliers")
    add("--number-repeats", action="store_true", help="rename repeated names as x, x (2), ...")
    add("--header-row", type=int, metavar="N", help="the line with the names; 0 if there is none")
    add("--sheet", metavar="NAME", help="of an xlsx workbook")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--delimiter", metavar="CHAR", help="one character, 'tab' or 'space'")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    # fmt: on
    return parser
