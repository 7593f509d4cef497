"""The `losam` command. Heavy imports wait until the arguments and the file have been accepted."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import losam
from losam.arguments import parser, with_values_of_change
from losam.base.messages import on_command_line
from losam.base.notices import Severity
from losam.base.progress import on_compile, report_progress
from losam.effects.options import options_in
from losam.methods.registry import lookup
from losam.tables.options import ReadOptions


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `losam` command, and return its exit status."""
    args = parser().parse_args(
        with_values_of_change(sys.argv[1:] if arguments is None else arguments)
    )
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    spoken = on_command_line.set(True)
    try:
        {"discover": _discover, "effect": _effect, "example": _example}[args.command](args)
        sys.stdout.flush()
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (KeyboardInterrupt, SystemError) as error:
        if not _is_interrupt(error):
            raise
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
        for worker in multiprocessing.active_children() if arguments is None else ():
            worker.terminate()  # or the exit would wait for a search that nobody needs
    return 0


def _is_interrupt(error: BaseException | None) -> bool:
    """Whether Ctrl-C is behind it: as a kernel returns, numba wraps that in a `SystemError`."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__
    return error is not None


def _say(*lines: str) -> None:
    print(*lines, sep="\n", file=sys.stderr)


def _example(args: argparse.Namespace) -> None:
    from losam.discovery.example import example_csv

    sys.stdout.write(example_csv())


def _discover(args: argparse.Namespace) -> None:
    from losam.base.checks import checked_seed
    from losam.base.spreadsheets import csv_text
    from losam.discovery.given_graph import graph_of
    from losam.discovery.report import FILES
    from losam.report.folder import require_writable
    from losam.tables.graph_input import table_for_graph

    lookup(args.method)
    seed = checked_seed(args.seed)
    if args.output:
        require_writable(args.output, args.overwrite, FILES)
    options = ReadOptions.of_call(vars(args) | {"misspelt": ()})
    graph = args.graph and graph_of(args.graph)
    table = table_for_graph(args.file, options, {*_named(args), *(graph or ())})
    knowledge = _knowledge(args, table.names)
    _announce_compiling()
    from losam.discovery.analysis import Request, analyse
    from losam.discovery.report.terminal import full_account, summary

    is_beside = args.graph and args.graph.resolve().parent == Path(args.file).resolve().parent
    request = Request(
        options,
        args.method,
        knowledge,
        args.stability,
        seed,
        args.file,
        graph,
        args.graph.name if is_beside else None,
    )
    found = analyse(table, request, args.jobs, verbose=True)
    _say(*(full_account if args.verbose else summary)(found))
    try:
        rows = found.edge_rows if found.review is None else found.review_rows
        sys.stdout.write(csv_text(rows(table.names)))
    finally:  # the folder is written even if nobody reads the output
        if args.output:
            from losam.discovery.report.export import save

            for notice in save(found, args.output, args.overwrite):
                _say(f"warning: {notice}")
            _say(f"wrote {args.output / 'report.html'}, and the files beside it")


def _effect(args: argparse.Namespace) -> None:
    from losam.base.checks import checked_seed
    from losam.effects.analysis import answer
    from losam.effects.data.reading import read_source
    from losam.effects.data.request import Request
    from losam.effects.data.typed_values import change_in_words
    from losam.effects.report import export
    from losam.effects.report.summary import account
    from losam.report.folder import require_writable
    from losam.report.progress import progress_shown
    from losam.tables.parsing.choosing import split_names
    from losam.tables.parsing.source import rereadable

    seed = checked_seed(args.seed)
    if args.output:
        require_writable(args.output, args.overwrite, export.FILES)
    options = ReadOptions.of_call(vars(args) | {"misspelt": ()})
    # Lists of columns are split once the names, which may hold commas, are known.
    typed = {"change": args.change and change_in_words(args.change)}
    request = Request(**options_in(vars(args) | typed), seed=seed, reading=options, file=args.file)
    named = {*request.named, *_named(args, *args.before, *args.after)}
    _announce_compiling()
    with progress_shown(True), rereadable(args.file) as data:
        report_progress("reading the table")
        source = read_source(data, request, named)
        names = [*source.table.sheet.all_names, *source.table.names]
        request = replace(
            request,
            before=split_names(args.before, names),
            after=split_names(args.after, names),
            cluster=split_names(args.cluster, names),
            knowledge=_knowledge(args, source.table.names),
        )
        record = answer(source, request, args.jobs)
    notes = record.notes if args.verbose else record.notices.texts(Severity.NOTE)
    for line in (*(f"warning: {text}" for text in record.other_warnings), *notes):
        _say(line)
    try:
        print(*account(record, len(record.timing.questions) if args.verbose else 5), sep="\n")
    finally:
        if args.output:
            export.save(record, args.output, args.overwrite)
            _say(f"wrote {args.output / 'report.html'}, and the files beside it")


def _announce_compiling() -> None:
    on_compile.append(lambda: _say("note: compiling for this machine, which happens once"))


def _named(args: argparse.Namespace, *more: str) -> set[str]:
    """Every column that the prior knowledge, or these other lists, might mean."""
    given = [*more, *args.roots, *args.outcomes, *args.tier, *chain(*args.require, *args.forbid)]
    parts = [item.split(",") for item in given]  # and a name may hold commas itself
    spans = [
        (pieces, i, j) for pieces in parts for i in range(len(pieces)) for j in range(i + 1, i + 5)
    ]
    return {*given, *(",".join(pieces[i:j]).strip() for pieces, i, j in spans)}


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
