"""Record what made the results: the commit, config, package versions and hardware."""

import json
import platform
import subprocess
from contextlib import suppress
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from losam.base.files import write_text
from losam.base.text_tables import html_page, html_table
from losam.evaluation.metrics.runs import read_runs
from losam.evaluation.runner.hardware import processor
from losam.evaluation.store import read_json, write_json


def run(
    inputs: list[Path],
    outputs: list[Path],
    config: dict[str, Any],
    definitions: dict[str, Any],
    digests: dict[str, Any],
) -> None:
    """Record the hardware, the packages, the config, and what defined each method and data set."""
    machine = {
        "commit": _commit(),
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": processor(),
        "cores": psutil.cpu_count(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
    }
    packages = dict(sorted((d.name.lower(), d.version) for d in distributions()))
    record: dict[str, Any] = {**machine, "packages": packages, "config": config}
    runs = read_runs(inputs[0])
    record["runs"] = len(runs)
    if "scores" not in config:  # which were made elsewhere, perhaps by other definitions
        record["definitions"] = definitions
    if not config.keys() & {"scores", "join"}:
        vouched = config.get("keep_anyway", [])
        methods = {name: d for name, d in digests["methods"].items() if name not in vouched}
        record["digests"] = digests | {"methods": methods}
    if scores := config.get("scores") or config.get("join") or config.get("update"):
        # The published fits were made elsewhere, and their own record says where.
        beside = Path(scores).with_name("record.json")
        their_record = read_json(beside) if beside.exists() else {}
        record["published"] = {key: their_record.get(key, "unknown") for key in machine}
        if earlier := their_record.get("earlier", []):
            record["earlier"] = earlier
        if "update" in config:
            kept = set(runs["method"][runs["machine"] == "earlier"])
            record["earlier"] = _origins(kept, read_runs(scores), record.pop("published"), earlier)
        if "scores" in config:
            record |= {
                **record.pop("published"),
                "packages": their_record.get("packages", {}),
                "drawn_on": machine,
            }
    write_json(outputs[0], record, indent=1)
    titles = {"published": "The published fits", "drawn_on": "The drawing"}
    tables = [
        html_table(["The fits", ""], [(key, record[key]) for key in machine]),
        *(
            html_table([title, ""], record[key].items())
            for key, title in titles.items()
            if key in record
        ),
        *(html_table(["Earlier fits", ""], one.items()) for one in record.get("earlier", [])),
        html_table(["Package", "Version"], record["packages"].items()),
        html_table(["Config", ""], [(key, json.dumps(value)) for key, value in config.items()]),
    ]
    write_text(outputs[1], html_page("Hardware, packages and config", "".join(tables)))


def _origins(
    kept: set[str], stored: pd.DataFrame, latest: dict[str, Any], earlier: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    """Return the commits that fitted the kept methods' stored runs, each with those methods."""
    is_older = stored["machine"] == "earlier"
    origins = [latest | {"methods": sorted(kept & set(stored["method"][~is_older]))}]
    older = kept & set(stored["method"][is_older])
    origins += [
        one | {"methods": sorted(older & set(one.get("methods", older)))} for one in earlier
    ]
    return [origin for origin in origins if origin["methods"]]


def _commit() -> str:
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
        here = Path(__file__).parent
        done = subprocess.run(command, cwd=here, capture_output=True, text=True, check=True)
        return done.stdout.strip()
    return "unknown"
