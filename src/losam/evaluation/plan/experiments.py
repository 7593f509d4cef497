"""What a config asks for: data sets, runs and figures. The Snakefile imports it: keep it light."""

import csv
import re
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from pathlib import Path
from typing import Any

from losam.base.messages import counted, unknown
from losam.evaluation.plan.batches import plan_batches, seeds_of
from losam.evaluation.plan.config import Config, ConfigError
from losam.evaluation.plan.downloads import files_for
from losam.evaluation.plan.methods import Methods
from losam.evaluation.plan.settings import Dataset, expand
from losam.evaluation.plan.sweeps import with_sweeps_expanded
from losam.methods.registry import METHODS

PLOTS = ("pdf", "png", "csv")
TABLES = ("csv", "md", "tex", "html")
ENDINGS = {"curves": PLOTS, "boxes": PLOTS, "table": TABLES, "runtime": TABLES, "lead": TABLES}
ENDINGS |= {"tradeoff": PLOTS, "decided": PLOTS, "directions": TABLES, "pairs": TABLES}
ENDINGS |= {"differences": PLOTS}
HEADLINE_CELLS = 10 * 1000  # larger tables get smaller batches, so that jobs take alike
PAPER_NUMBER = re.compile(r"(Figure|Table) \d+")
STUDIES = {  # of the theorems, with the files that show each
    "regressions": PLOTS,
    "roots": TABLES,
    "correctness": TABLES,
    "growth": TABLES,
    "counterexample": PLOTS,
}
RESERVED = {"all", "paper", "data", "order", "graph", "scores", "runs", "verdicts", "record"}


@dataclass(frozen=True)
class Experiment:
    """Which methods run on which data sets, with which seeds."""

    title: str
    seeds: range
    methods: dict[str, list[str]]  # for each of its data sets


class Plan:
    """A checked config, expanded into the data sets, runs and figures that it asks for."""

    def __init__(self, config: Config) -> None:
        self.as_written = config
        self.config = config = with_sweeps_expanded(config)
        self.methods = Methods(config)
        self.folder = f"results/{config['name']}"
        self.datasets: dict[str, Dataset] = {}
        self.experiments: dict[str, Experiment] = {}
        self.figures: dict[str, Config] = {}
        for name, entry in config["experiments"].items():
            self._claim_target(name, f"experiments.{name}")
            self.experiments[name] = self._experiment(name, entry)
            for figure, spec in entry.get("figures", {}).items():
                self._claim_target(figure, f"experiments.{name}.figures")
                self.figures[figure] = self._figure(name, figure, spec)
        known = [*METHODS, *config["methods"], *self.datasets]
        if strangers := [name for name in config.get("refit", []) if name not in known]:
            raise ConfigError("refit", unknown("method or data set", strangers[0], known))

    def is_fitted(self, method: str, dataset: str, seeds: range) -> bool:
        """Beside published scores, only what joins or updates them is."""
        if "update" in self.config:
            asked = not {method, dataset}.isdisjoint(self.config.get("refit", []))
            return asked or any((dataset, method, str(seed)) not in self._scored for seed in seeds)
        return "join" not in self.config or "experiments" in self.methods.entry(method)

    # What the default target builds

    @cached_property
    def wanted(self) -> list[str]:
        """Experiments that are `on_request` wait for one, or for scores to be drawn from."""
        if "join" in self.config:
            return [name for name in self.experiments if self.methods.joining(name)]
        entries = self.config["experiments"]
        requested = [] if "scores" in self.config else self.config.get("requested", [])
        return [
            name
            for name in self.experiments
            if self._is_scored(name)
            or (self._has_scored_data(name) and not entries[name].get("on_request"))
            or name in requested
        ]

    @cached_property
    def wanted_figures(self) -> list[str]:
        return [name for name, spec in self.figures.items() if spec["experiment"] in self.wanted]

    @cached_property
    def _scored(self) -> set[tuple[str, ...]]:
        path = self.config.get("scores") or self.config["update"]
        with Path(path).open(encoding="utf-8", newline="") as file:
            return {tuple(row[:3]) for row in csv.reader(file)}

    def _has_scored_data(self, name: str) -> bool:
        """Scores of an earlier release may lack an experiment's data sets."""
        if "scores" not in self.config:
            return True
        return not {dataset for dataset, *_ in self._scored}.isdisjoint(
            self.experiments[name].methods
        )

    def _is_scored(self, name: str) -> bool:
        first = str(self.experiments[name].seeds.start)
        methods = self.experiments[name].methods
        return "scores" in self.config and all(
            (d, m, first) in self._scored for d in methods for m in methods[d]
        )

    # Files

    @cached_property
    def batches(self) -> dict[str, list[str]]:
        planned = {}
        for name, dataset in self.datasets.items():
            spans = {e.seeds for e in self.experiments.values() if name in e.methods}
            cells = prod(dataset.size)
            size = max(1, self.config["batch"] * HEADLINE_CELLS // max(cells, HEADLINE_CELLS))
            planned[name] = plan_batches(Path(self.folder, "data", name), spans, size)
        return planned

    @cached_property
    def scored(self) -> dict[str, Experiment]:
        """What has a file of scores: each experiment, and each figure that shows part of one."""
        scored = dict(self.experiments)
        for figure, spec in self.figures.items():
            whole = self.experiments[spec["experiment"]]
            shown = {
                dataset: [method for method in methods if method in spec["methods"]]
                for dataset, methods in spec["datasets"].items()
            }
            if shown != whole.methods:
                scored[figure] = replace(whole, methods=shown)
        return scored

    def wanted_scores(self) -> list[str]:
        return [name for name in (*self.wanted, *self.wanted_figures) if name in self.scored]

    def score_inputs(self, name: str) -> list[str]:
        files = []
        wanted = self.scored[name]
        for dataset, methods in wanted.methods.items():
            for batch in self.batches[dataset]:
                if any(seed in wanted.seeds for seed in seeds_of(batch)):
                    files.append(f"{self.folder}/data/{dataset}/{batch}.npz")
                    files += [
                        f"{self.folder}/graph/{dataset}/{m}/{batch}.json"
                        for m in methods
                        if self.is_fitted(m, dataset, wanted.seeds)
                    ]
        return files + self.borrowed()

    def joined(self) -> list[str]:
        return [self.config["join"]] if "join" in self.config else []

    def borrowed(self) -> list[str]:
        return [self.config["update"]] if "update" in self.config else self.joined()

    def downloads(self, dataset: str) -> list[str]:
        return files_for(self.datasets[dataset].source)

    def scores(self, name: str) -> str:
        """The file with the scores of an experiment or a figure."""
        if name not in self.scored:
            name = self.figures[name]["experiment"]
        return self.config.get("scores", f"{self.folder}/scores/{name}.csv")

    def theorem_counts(self) -> dict[str, str]:
        """Each study's file of counts. Published scores have theirs beside them, or lack some."""
        if "theorems" not in self.config:
            return {}
        published = self.config.get("scores") or self.config.get("join")
        folder = Path(published).parent if published else Path(self.folder)
        files = {study: folder / f"theorems/{study}-counts.csv" for study in STUDIES}
        return {study: str(path) for study, path in files.items() if not published or path.exists()}

    def theorem_figures(self) -> list[str]:
        return [
            f"{self.folder}/theorems/{study}.{ending}"
            for study in self.theorem_counts()
            for ending in STUDIES[study]
        ]

    def runs(self) -> str:
        return self.config.get("scores", f"{self.folder}/runs.csv")

    def figure_files(self, figure: str) -> list[str]:
        endings = ENDINGS[self.figures[figure]["kind"]]
        return [f"{self.folder}/figures/{figure}.{ending}" for ending in endings]

    def targets(self) -> dict[str, list[str]]:
        """The files of each experiment and figure, and as `paper`, of all that are not `beyond`.

        Targets such as `figure-4` and `theorems` give way to any that the config names so.
        """
        targets = {name: [self.scores(name)] for name in self.experiments}
        for figure, spec in self.figures.items():
            targets[figure] = self.figure_files(figure)
            targets[spec["experiment"]] += targets[figure]
        in_paper = [
            name
            for name in self.wanted
            if not name.startswith("beyond")
            and not self.config["experiments"][name].get("on_request")
        ]
        targets["paper"] = [file for name in in_paper for file in targets[name]]
        others: dict[str, list[str]] = {}
        for figure, spec in self.figures.items():
            number = spec.get("paper", "")
            if PAPER_NUMBER.fullmatch(number) and self._has_scored_data(spec["experiment"]):
                others.setdefault(number.lower().replace(" ", "-"), []).extend(targets[figure])
        if self.theorem_figures():
            others["theorems"] = self.theorem_figures()
        return others | targets

    def figures_matching(self, endings: tuple[str, ...]) -> str:
        """A wildcard constraint for the figures that are written with these endings."""
        names = [name for name, spec in self.figures.items() if ENDINGS[spec["kind"]] == endings]
        return "|".join(map(re.escape, names)) or "(?!)"

    # Reading the config

    def _claim_target(self, name: str, where: str) -> None:
        if name in {*RESERVED, "plot", "table", *self.experiments, *self.figures}:
            raise ConfigError(where, f"the name {name!r} is already a target")

    def _experiment(self, name: str, entry: Config) -> Experiment:
        methods: dict[str, list[str]] = {}
        for other in entry.get("include", []):
            for dataset, included in self.experiments[other].methods.items():
                methods.setdefault(dataset, []).extend(included)
        try:
            for new in expand(entry.get("data", []), self.config):
                if self.datasets.setdefault(new.name, new) != new:
                    raise ValueError(f"two different data sets would be named {new.name!r}")
                methods.setdefault(new.name, [])
        except ValueError as error:
            raise ConfigError(f"experiments.{name}.data", error) from None
        listed = [*entry["methods"], *self.methods.joining(name)]
        methods = {
            key: list(dict.fromkeys([*listed, *included])) for key, included in methods.items()
        }
        first = entry.get("first_seed", 0)
        seeds = range(first, first + (self.config | entry)["seeds"])
        for dataset in methods:
            if (unit := self.datasets[dataset].source.unit) and seeds.stop > unit[0]:
                raise ConfigError(
                    f"experiments.{name}.seeds",
                    f"{dataset} has {counted(*unit)}, one for each seed from 0, so it has no"
                    f" seed {seeds[-1]}",
                )
        return Experiment(entry.get("title", name), seeds, methods)

    def _figure(self, experiment: str, name: str, spec: Config) -> Config:
        """Return the spec with its data sets and methods spelt out."""
        where = f"experiments.{experiment}.figures.{name}"
        wanted = self.experiments[experiment]
        datasets = [d for d in wanted.methods if self._selected(d, spec.get("where", {}))]
        if not datasets:
            raise ConfigError(where, "`where` matches none of the experiment's data sets")
        if spec["kind"] == "curves" and "x" not in spec:
            raise ConfigError(where, "curves need `x`")
        for key in ("x", "by"):
            if key in spec and any(self._setting(d, spec[key]) is None for d in datasets):
                raise ConfigError(where, f"not all of its data sets have a value of {spec[key]!r}")
        available = list(dict.fromkeys(m for d in datasets for m in wanted.methods[d]))
        methods = list(
            dict.fromkeys([*spec.get("methods", available), *self.methods.joining(experiment)])
        )
        for method in methods:
            if method not in available:
                raise ConfigError(where, unknown("method of this experiment", method, available))
        return spec | {
            "experiment": experiment,
            "caption": spec.get("caption", wanted.title),
            "seeds": [wanted.seeds.start, wanted.seeds.stop],
            "datasets": {d: wanted.methods[d] for d in datasets},
            "methods": methods,
        }

    def leaks_order(self, experiment: str) -> bool:
        """Whether the column order of any of its data sets gives the answer away."""
        return any(
            self.datasets[d].source.leaks_order for d in self.experiments[experiment].methods
        )

    def _setting(self, dataset: str, key: str) -> Any:
        return dataset if key == "dataset" else self.datasets[dataset].settings.get(key)

    def _selected(self, dataset: str, where: Config) -> bool:
        return all(
            self._setting(dataset, key) in (value if isinstance(value, list) else [value])
            for key, value in where.items()
        )
