"""The runs of a stored `runs.csv`, and which of them a config may take in place of fitting.

A run may be borrowed only if its data set, method, parameters and pruning are all what the config
asks for. The `record.json` beside the scores says what they were.
"""

import csv
import json
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from losam.evaluation.plan.config import ConfigError
from losam.evaluation.plan.methods import Methods

Definitions = dict[str, dict[str, Any]]  # of the "methods" and the "datasets", by name
# Records of format 1 had no definitions at first. These two made them with revision 2 of a method.
AT_REVISION_2 = ("c573d362a9e65607f5c21c030455b4e4242b029c", "1c1c2fa")


class StoredScores:
    """A `runs.csv` of any release, with its record if that lies beside it."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        beside = self._path.with_name("record.json")
        try:
            self._record = json.loads(beside.read_text("utf-8")) if beside.exists() else {}
        except ValueError as error:
            raise ConfigError("", f"{beside} is damaged ({error}): restore or delete it") from None

    @cached_property
    def runs(self) -> dict[tuple[str, str, int], dict[str, str]]:
        """Each run's row, by its data set, method and seed."""
        try:
            with self._path.open(encoding="utf-8-sig", newline="") as file:
                rows = csv.DictReader(file, restval="")
                runs = {(row["dataset"], row["method"], int(row["seed"])): row for row in rows}
        except (KeyError, ValueError):
            raise ConfigError("", f"{self._path} is not a runs.csv, or is damaged") from None
        if len(runs) < self._record.get("runs", 0):
            raise ConfigError(
                "",
                f"{self._path} holds {len(runs):,} runs, but the record.json beside it counts"
                f" {self._record['runs']:,}. Restore the file, which was cut short",
            )
        return runs

    @cached_property
    def datasets(self) -> set[str]:
        return {dataset for dataset, _, _ in self.runs}

    def holds(self, dataset: str, method: str, seeds: Iterable[int], time_limit: float) -> bool:
        """Return whether it has all these runs, each finished within the time limit."""
        rows = (self.runs.get((dataset, method, seed)) for seed in seeds)
        return all(
            row is not None
            and row["status"] == "ok"
            and bool(row["format"])  # the line is whole
            and float(row["order_seconds"] or 0) <= time_limit
            and not (row.get("machine") == "published" and "definitions" not in self._record)
            for row in rows
        )

    def defines(self, kind: str, name: str, definition: dict[str, Any]) -> bool:
        """Return whether its runs of a method, or on a data set, were made by this definition."""
        return self._definitions[kind].get(name) == json.loads(json.dumps(definition))

    def digest(self, kind: str, name: str) -> str | None:
        """Return the digest of the code that made its runs of a method, or on a data set."""
        return self._record.get("digests", {}).get(kind, {}).get(name)

    @cached_property
    def _definitions(self) -> Definitions:
        if "definitions" in self._record:
            return self._record["definitions"]
        if "config" not in self._record or "scores" in self._record["config"]:
            return {"methods": {}, "datasets": {}}
        return self._implied_by(self._record["config"])

    def _implied_by(self, config: dict[str, Any]) -> Definitions:
        """Return the definitions that an earlier release's config implies.

        Such a record has no digest of the user's own files, so nothing that used one is defined.
        """
        methods = Methods(config)
        revision = 2 if str(self._record.get("commit")).startswith(AT_REVISION_2) else 1
        own_sources = {*config.get("datasets", {}), *config.get("simulators", {})}
        return {
            "methods": {
                name: methods.asked_of(name)
                | {"revisions": [min(r, revision) for r in methods.revisions(name)], "code": []}
                for name in {method for _, method, _ in self.runs}
                if not methods.is_users(name)
            },
            "datasets": {
                row["dataset"]: {} for row in self.runs.values() if row["source"] not in own_sources
            },
        }
