"""What a config asks for: data sets, runs and figures. The Snakefile imports it: keep it light."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from pathlib import Path
from typing import Any

from losam.base.messages import counted, unknown
from losam.evaluation.plan.batches import plan_batches, seeds_of
from losam.evaluation.plan.config import PUBLISHED, Config, ConfigError
from losam.evaluation.plan.digest import code_digest
from losam.evaluation.plan.downloads import files_for
from losam.evaluation.plan.methods import Methods
from losam.evaluation.plan.settings import Dataset, expand
from losam.evaluation.plan.stored_scores import Definitions, StoredScores
from losam.evaluation.plan.sweeps import with_sweeps_expanded
from losam.methods.registry import METHODS

PLOTS = ("pdf", "png", "csv")
TABLES = ("csv", "md", "tex", "html")
ENDINGS = {"curves": PLOTS, "boxes": PLOTS, "table": TABLES, "runtime": TABLES, "lead": TABLES}
ENDINGS |= {"tradeoff": PLOTS, "decided": PLOTS, "directions": TABLES, "pairs": TABLES}
ENDINGS |= {"differences": PLOTS, "paired": TABLES}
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
        for name in self.experiments:
            for figure, spec in self._default_figures(name).items():
                if figure not in {*self.experiments, *self.figures}:
                    self.figures[figure] = self._figure(name, figure, spec)
        order = list(self.experiments)
        self.figures = dict(
            sorted(self.figures.items(), key=lambda item: order.index(item[1]["experiment"]))
        )
        known = [*METHODS, *config["methods"], *self.datasets]
        for key in ("refit", "keep_anyway"):
            if strangers := [name for name in config.get(key, []) if name not in known]:
                raise ConfigError(key, unknown("method or data set", strangers[0], known))

    # What is fitted here, and what is borrowed

    @cached_property
    def stored(self) -> StoredScores | None:
        """The scores that the config draws from, joins or updates."""
        path = next((self.config[key] for key in PUBLISHED if key in self.config), None)
        return StoredScores(path) if path else None

    @cached_property
    def definitions(self) -> Definitions:
        """What decides the scores of each method and data set in any experiment."""
        used = {m for e in self.experiments.values() for names in e.methods.values() for m in names}
        return {
            "methods": {method: self.methods.definition(method) for method in sorted(used)},
            "datasets": {name: dataset.definition for name, dataset in self.datasets.items()},
        }

    @cached_property
    def digests(self) -> Definitions:
        """A digest of the code behind each method and data set."""
        return {
            "methods": {
                name: self.methods.code_digest(name) for name in self.definitions["methods"]
            },
            "datasets": {
                name: code_digest("losam.evaluation.stages.data", dataset.module)
                for name, dataset in self.datasets.items()
            },
        }

    def is_borrowed(self, dataset: str, method: str, seeds: list[int]) -> bool:
        """Return whether stored scores hold these very runs, so that they need no fit."""
        if not self.stored or not {method, dataset}.isdisjoint(self.config.get("refit", [])):
            return False
        if "update" in self.config and not self._is_unchanged(dataset, method):
            return False
        time_limit = self.methods.setting(self.methods.owner(method), "time_limit")
        return (
            self.stored.defines("methods", method, self.definitions["methods"][method])
            and self.stored.defines("datasets", dataset, self.definitions["datasets"][dataset])
            and self.stored.holds(dataset, method, seeds, time_limit)
        )

    def _is_unchanged(self, dataset: str, method: str) -> bool:
        """Return whether today's code is that of the stored runs, or the config vouches for it."""
        assert self.stored
        return method in self.config.get("keep_anyway", []) or all(
            self.stored.digest(kind, name) == self.digests[kind][name]
            for kind, name in (("methods", method), ("datasets", dataset))
        )

    # What the default target builds

    @cached_property
    def wanted(self) -> list[str]:
        """Experiments that are `on_request` wait for one, or for scores to be drawn from."""
        requested = [] if "scores" in self.config else self.config.get("requested", [])
        if "join" in self.config:
            return [e for e in self.experiments if e in requested or self.methods.joining(e)]
        entries = self.config["experiments"]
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

    def _has_scored_data(self, name: str) -> bool:
        """Scores of an earlier release may lack an experiment's data sets."""
        if not self.stored or "scores" not in self.config:
            return True
        return not self.stored.datasets.isdisjoint(self.experiments[name].methods)

    def _is_scored(self, name: str) -> bool:
        if not self.stored or "scores" not in self.config:
            return False
        first, methods = self.experiments[name].seeds.start, self.experiments[name].methods
        return all((d, m, first) in self.stored.runs for d in methods for m in methods[d])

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

    def borrowed_in(self, name: str) -> dict[str, dict[str, list[str]]]:
        """Return, for each data set and batch of a file of scores, the methods that are
        borrowed."""
        wanted = self.scored[name]
        return {
            dataset: {
                batch: [m for m in methods if self.is_borrowed(dataset, m, seeds)]
                for batch in self.batches[dataset]
                if (seeds := [seed for seed in seeds_of(batch) if seed in wanted.seeds])
            }
            for dataset, methods in wanted.methods.items()
        }

    def score_inputs(self, name: str) -> list[str]:
        """Return each batch of data, followed by the graphs fitted to it, and any stored scores."""
        files = []
        for dataset, batches in self.borrowed_in(name).items():
            for batch, borrowed in batches.items():
                files.append(f"{self.folder}/data/{dataset}/{batch}.npz")
                files += [
                    f"{self.folder}/graph/{dataset}/{method}/{batch}.json"
                    for method in self.scored[name].methods[dataset]
                    if method not in borrowed
                ]
        return files + [self.config[key] for key in ("join", "update") if key in self.config]

    def downloads(self, dataset: str) -> list[str]:
        return files_for(self.datasets[dataset].source)

    def scores(self, name: str) -> str:
        """The file with the scores of an experiment or a figure."""
        if name not in self.scored:
            name = self.figures[name]["experiment"]
        return self.config.get("scores", f"{self.folder}/scores/{name}.csv")

    def theorem_counts(self) -> dict[str, str]:
        """Each study's file of counts. Published scores have theirs beside them, or lack some."""
        if "theorems" not in self.config or "join" in self.config:
            return {}
        published = self.config.get("scores")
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

    def own_methods(self, name: str) -> list[str]:
        """Return an experiment's methods that joined it, or that are the user's own code."""
        listed = dict.fromkeys(
            m for names in self.experiments[name].methods.values() for m in names
        )
        return [m for m in listed if m in self.methods.joining(name) or self.methods.is_users(m)]

    def _default_figures(self, name: str) -> dict[str, Config]:
        """Return what a user's own method gets in each of its experiments without asking."""
        experiment = self.experiments[name]
        if not self.own_methods(name) or all(len(m) < 2 for m in experiment.methods.values()):
            return {}
        # A mean over data sets is fair only among the methods that ran on them all.
        first, *others = experiment.methods.values()
        shared = [method for method in first if all(method in methods for methods in others)]
        title = experiment.title.removesuffix(".")
        pooled: Config = {"methods": shared}
        pooled["caption"] = (
            f"{title}, over its {len(others) + 1} data sets." if others else f"{title}."
        )
        figures = {
            f"{name}-accuracy": {"kind": "table", **pooled},
            f"{name}-paired": {"kind": "paired", **pooled},
        }
        each = {"by": "dataset", "caption": f"{title}, by data set."} if others else pooled
        if others:
            figures[f"{name}-accuracy-by-data"] = {"kind": "table", **each}
            figures[f"{name}-paired-by-data"] = {"kind": "paired", **each}
        if not self.config["experiments"][name].get("figures"):
            figures[f"{name}-boxes"] = {"kind": "boxes", "wide": True, **each}
        return figures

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
