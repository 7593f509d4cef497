"""Run Snakemake behind a progress bar. All that it prints goes to a file."""

import inspect
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from tqdm import tqdm

from losam.evaluation.runner import events
from losam.evaluation.runner.arguments import merged
from losam.evaluation.runner.outcome import summary

LOG = Path("results/snakemake.log")
QUESTIONS = re.compile(
    r"-[a-zA-Z]?n[a-z]{0,2}|-[hlSD]|--dry-?run|--help|--version|--list.*|--(detailed-)?summary"
    r"|--(d3)?dag|--(rule|file)graph|--lint"
)
COPY_REPORT = "LOSAM_COPY_REPORT"  # where `make report` wants a copy of the report
MAX_ERROR_LINES = 18
POLL_SECONDS = 0.2


@dataclass
class Run:
    """What a run has told the console."""

    folder: Path | None = None
    failed_logs: list[Path] = field(default_factory=list)
    tenths_shown: int = 0


def main(arguments: list[str], plugins: Path) -> int:
    """Run Snakemake, show its progress in brief, and return its exit status."""
    with tempfile.TemporaryDirectory() as aside:
        try:
            command = [sys.executable, "-m", "snakemake", *merged(arguments, Path(aside))]
        except ValueError as error:
            print(f"config: {error}", file=sys.stderr)
            return 2
        if any(map(QUESTIONS.fullmatch, arguments)):  # its output is the answer
            return subprocess.run(command).returncode
        code, run = _follow(command, Path(aside, "events"), plugins)
    if code:
        print(*(line[:400] for line in _errors(run)), sep="\n")
    elif run.folder:
        print(*summary(run.folder), sep="\n")
        if (copy := os.environ.get(COPY_REPORT)) and (run.folder / "report.html").exists():
            shutil.copy(run.folder / "report.html", copy)
    print(f"{'The run stopped. ' if code else ''}The full log is {LOG}")
    return code


def _follow(command: list[str], events_path: Path, plugins: Path) -> tuple[int, Run]:
    """Run the command, and return its exit status and what it told."""
    environment = os.environ | {events.VARIABLE: str(events_path)}
    if _plugin_fits() and "--logger" not in command:
        command = [*command, "--logger", "losam"]
        paths = [str(plugins), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment["PYTHONPATH"] = os.pathsep.join(paths)
    run = Run()
    LOG.parent.mkdir(exist_ok=True)
    with (
        LOG.open("w") as log,
        events_path.open("w+", encoding="utf-8") as sent,
        subprocess.Popen(command, env=environment, stdout=log, stderr=subprocess.STDOUT) as process,
        tqdm(unit="job", disable=not sys.stderr.isatty(), leave=False) as bar,
    ):
        while process.returncode is None:
            # After Ctrl-C, Snakemake has had it too, and is tidying up.
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(POLL_SECONDS)
            for event in events.received(sent):
                _note(event, run, bar)
    return process.returncode, run


def _plugin_fits() -> bool:
    """Return whether our logger plugin suits this Snakemake. If not, there is no progress bar."""
    try:
        plugin = import_module("losam.evaluation.runner.logger_plugin")
    except ImportError:
        return False
    return not inspect.isabstract(plugin.LogHandler)


def _note(event: dict[str, Any], run: Run, bar: Any) -> None:
    if "folder" in event:
        run.folder = Path(event["folder"])
    run.failed_logs += map(Path, event.get("failed_logs", []))
    if not (total := event.get("total")):
        return
    bar.total = total
    bar.update(event["done"] - bar.n)
    if bar.disable and (tenths := 10 * event["done"] // total) > run.tenths_shown:
        run.tenths_shown = tenths
        print(f"[{'#' * tenths:<10}] {event['done']} of {total} jobs", flush=True)


def _errors(run: Run) -> list[str]:
    """Return the last line of each failed job's log, or else the end of Snakemake's output."""
    logs: dict[str, Path] = {}
    for path in filter(Path.is_file, run.failed_logs):
        logs.setdefault(path.read_text(errors="replace").strip().rpartition("\n")[2], path)
    lines = [line for words, path in logs.items() for line in (words, f"  (from {path})")]
    output = [line for line in LOG.read_text(errors="replace").splitlines() if line.strip()]
    return lines[:MAX_ERROR_LINES] or output[-MAX_ERROR_LINES:]
