"""Run Snakemake behind a progress bar. All that it prints goes to a file."""

import os
import re
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path

from tqdm import tqdm

from losam.evaluation.runner.outcome import summary
from losam.evaluation.runner.session import FOLDER_NOTE

LOG = Path("results/snakemake.log")
PROGRESS = re.compile(r"(\d+) of (\d+) steps")
TOTAL = re.compile(r"total\s+(\d+)$")
QUESTIONS = re.compile(r"-n|-h|--dry-?run|--help|--list.*|--summary|--dag|--rulegraph")
FAILED = re.compile(r">(\S+\.log) 2>&1' returned")
LAST_LINES = 18  # of Snakemake's output, shown after a failure


def main(arguments: list[str]) -> int:
    """Run Snakemake, show its progress in brief, and return its exit status."""
    command = [sys.executable, "-m", "snakemake", *arguments]
    if any(map(QUESTIONS.fullmatch, arguments)):  # its output is the answer
        return subprocess.run(command).returncode
    LOG.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as aside:
        note = Path(aside, "folder")
        code, last = _follow(command, os.environ | {FOLDER_NOTE: str(note)})
        if code:
            print(*(line[:400] for line in last), sep="\n")
        elif note.exists():
            print(*summary(Path(note.read_text())), sep="\n")
    print(f"{'The run stopped. ' if code else ''}The full log is {LOG}")
    return code


def _follow(command: list[str], environment: dict[str, str]) -> tuple[int, list[str]]:
    """Its exit code, and the lines that say most about a failure."""
    terminal = sys.stderr.isatty()
    tenths = 0
    last: deque[str] = deque(maxlen=LAST_LINES)
    errors: dict[str, str] = {}
    with (
        LOG.open("w", encoding="utf-8", buffering=1) as log,
        subprocess.Popen(
            command,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process,
        tqdm(unit="job", disable=not terminal, leave=False) as bar,
    ):
        while process.stdout:
            try:
                line = process.stdout.readline()
            except KeyboardInterrupt:  # Snakemake has had it too, and is tidying up
                continue
            if not line:
                break
            log.write(line)
            if line.strip():
                last.append(line.rstrip())
            if (failed := FAILED.search(line)) and Path(failed[1]).is_file():
                words = Path(failed[1]).read_text(errors="replace").strip().rpartition("\n")[2]
                errors.setdefault(words, failed[1])
            if found := TOTAL.match(line):
                bar.reset(int(found[1]))
            elif found := PROGRESS.search(line):
                done, bar.total = map(int, found.groups())
                bar.update(done - bar.n)
                if not terminal and 10 * done // bar.total > tenths:
                    tenths = 10 * done // bar.total
                    print(f"[{'#' * tenths:<10}] {done} of {bar.total} jobs", flush=True)
    told = [line for words, path in errors.items() for line in (words, f"  (from {path})")]
    return process.returncode, told[:LAST_LINES] or list(last)
