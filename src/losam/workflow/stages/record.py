"""Record what made the results: the commit, config, package versions and hardware."""

import json
import platform
import re
import subprocess
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

import psutil

from losam.figures.text_tables import html_page, html_table
from losam.files import write_text
from losam.workflow.store import write_json


def run(inputs: list[Path], outputs: list[Path], config: dict[str, Any]) -> None:
    machine = {
        "commit": _commit(),
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": psutil.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
    }
    packages = dict(sorted((d.name.lower(), d.version) for d in distributions()))
    write_json(outputs[0], {**machine, "packages": packages, "config": config}, indent=1)
    tables = [
        html_table(["Run", ""], machine.items()),
        html_table(["Package", "Version"], packages.items()),
        html_table(["Config", ""], [(key, json.dumps(value)) for key, value in config.items()]),
    ]
    write_text(outputs[1], html_page("Hardware, packages and config", "".join(tables)))


def _commit() -> str:
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
        here = Path(__file__).parent
        done = subprocess.run(command, cwd=here, capture_output=True, text=True, check=True)
        return done.stdout.strip()
    return "unknown"


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor()
