"""What each job is told, as JSON. Snakemake reruns a job when this changes.

So it holds the settings that the job reads, and a digest of the code that it uses, and no more.
"""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from losam.evaluation.figures.labelling import labelled
from losam.evaluation.plan.config import Config
from losam.evaluation.plan.digest import SOURCE_ROOT, code_digest, files_digest
from losam.evaluation.plan.downloads import origin_of
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.plan.sweeps import with_sweeps_expanded
from losam.methods.pruning import registry as rules
from losam.methods.registry import lookup, module_of


def data(plan: Plan, wildcards: Any) -> str:
    """The job of the `data` stage."""
    dataset = plan.datasets[wildcards.dataset]
    other = files_digest(dataset.source.files)
    if function := dataset.source.arguments.get("function"):
        other.append(_function_digest(function))
    module = dataset.recipe["function"].partition(":")[0]
    return _job("data", [module], {**dataset.recipe, "batch": wildcards.batch}, other)


def download(plan: Plan, wildcards: Any) -> str:
    """The job of the `download` stage."""
    return _job("download", [], origin_of(wildcards.download, plan.config))


def order(plan: Plan, wildcards: Any) -> str:
    """The job of the `order` stage."""
    entry = plan.methods.entry(wildcards.method)
    built_in = plan.methods.built_in(wildcards.method)
    params = entry.get("params", {})
    files = entry.get("sources", [])
    uses = []
    other = []
    method: dict[str, Any]
    if built_in:
        method = {"method": built_in}
        uses = [module_of(built_in)]
        if lookup(built_in).takes_any_table and plan.datasets[wildcards.dataset].source.has_shifts:
            method["told_of_shifts"] = True
            uses.append("losam.evaluation.shifted")
    elif "function" in entry:
        method = {"function": entry["function"]}
        other = [_function_digest(entry["function"])]
    elif "command" not in entry:
        method = {"oracle": True}
    else:
        method = {"command": [str(word) for word in entry["command"]]}
        files = [*files, *(word for word in method["command"] if _is_script(word))]
    if not built_in:
        uses = ["losam.evaluation.external"]
    spec = {
        **method,
        "params": params,
        "time_limit": plan.methods.setting(wildcards.method, "time_limit"),
    }
    return _job("order", uses, spec, [*files_digest(files), *other])


def graph(plan: Plan, wildcards: Any) -> str:
    """The job of the `graph` stage."""
    edges = plan.methods.edges(wildcards.method)
    spec: dict[str, Any] = {"method": wildcards.method, "edges": edges}
    spec["keep_own"] = edges == "own" or not (
        plan.methods.built_in(wildcards.method) or "edges" in plan.methods.entry(wildcards.method)
    )
    if edges != "own" and rules.RULES[edges].takes_cutoff:
        spec["cutoff"] = plan.methods.setting(wildcards.method, "cutoff")
    uses = [] if edges == "own" else [rules.module_of(edges)]
    return _job("graph", uses, {**spec, "time_limit": plan.config["time_limit"]})


def scores(plan: Plan, wildcards: Any) -> str:
    """The job of the `scores` stage."""
    experiment = plan.scored[wildcards.experiment]
    settings = {name: plan.datasets[name].settings for name in experiment.methods}
    seeds = [experiment.seeds.start, experiment.seeds.stop]
    spec: dict[str, Any] = {"seeds": seeds, "settings": settings}
    spec["with_arrows"] = [name for name in settings if plan.datasets[name].source.lists_arrows]
    if plan.borrowed():
        spec["borrowed"] = {
            d: [m for m in methods if not plan.is_fitted(m, d, experiment.seeds)]
            for d, methods in experiment.methods.items()
        }
        spec["machines"] = ["here", "published"] if "join" in plan.config else [None, "earlier"]
    return _job("scores", ["losam.evaluation.metrics.joining"] if plan.borrowed() else [], spec)


def figure(plan: Plan, wildcards: Any) -> str:
    """The job of the `figure` stage."""
    spec = labelled(plan, wildcards.figure)
    return _job("figure", [f"losam.evaluation.figures.{spec['kind']}"], {"spec": spec})


def theorems(plan: Plan, wildcards: Any) -> str:
    """The job of the `theorems` stage."""
    return _job("theorems", [], {"study": wildcards.study, **plan.config["theorems"]})


def theorem_figures(plan: Plan, wildcards: Any) -> str:
    """The job of the `theorem_figures` stage."""
    return _job("theorem_figures", [], {})


def runs(plan: Plan, wildcards: Any) -> str:
    """The job of the `runs` stage."""
    return _job("runs", [], {})


def verdicts(plan: Plan, paper: Config, wildcards: Any) -> str:
    """The job of the `verdicts` stage."""
    return _job("verdicts", [], {"altered": _altered(plan, paper)})


def record(plan: Plan, wildcards: Any) -> str:
    """The job of the `record` stage."""
    return _job("record", [], {"config": plan.as_written})


def report(plan: Plan, paper: Config, wildcards: Any) -> str:
    """The job of the `report` stage."""
    figures = {
        name: {"title": plan.experiments[spec["experiment"]].title}
        | {
            key: spec.get(key, "")
            for key in ("kind", "caption", "paper", "seeds", "claims", "replicates")
        }
        for name in plan.wanted_figures
        for spec in [labelled(plan, name)]
    }
    joined = [
        {
            "method": method,
            "label": plan.methods.entry(method).get("label", method),
            "experiments": [
                {
                    "title": experiment.title,
                    "seeds": [experiment.seeds.start, experiment.seeds.stop],
                    "runs": experiment.methods,
                    "leaks_order": plan.leaks_order(name),
                }
                for name, experiment in plan.experiments.items()
                if name in plan.methods.entry(method)["experiments"]
            ],
        }
        for method in plan.methods.joining()
    ]
    spec = {"figures": figures, "altered": _altered(plan, paper), "joined": joined}
    style = files_digest([str(SOURCE_ROOT / "losam/evaluation/figures/report.css")])
    return _job("report", [], spec | {"theorems": list(plan.theorem_counts())}, style)


def _altered(plan: Plan, paper: Config) -> list[str]:
    """The methods that this config runs otherwise than the paper's does."""

    def essence(config: Config, method: str) -> Config:
        defaults = {"cutoff": config["cutoff"], "edges": config.get("edges", "cam")}
        entry = defaults | config["methods"].get(method, {})
        return {
            k: v
            for k, v in entry.items()
            if k not in ("label", "experiments", "time_limit", "sources")
        }

    paper = with_sweeps_expanded(paper)
    used = {m for e in plan.experiments.values() for methods in e.methods.values() for m in methods}
    return sorted(m for m in used if essence(plan.config, m) != essence(paper, m))


def _job(stage: str, uses: list[str], spec: dict[str, Any], other: Any = None) -> str:
    """A stage imports the modules in `uses` by name, so that its digest holds only these."""
    digest = code_digest(f"losam.evaluation.stages.{stage}", *uses)
    return json.dumps({"uses": uses, "spec": spec, "digest": [digest, other]})


def _is_script(word: str) -> bool:
    try:
        return Path(word).is_file()
    except OSError:  # too long to be a path
        return False


def _function_digest(function: str) -> str:
    module = function.rpartition(":")[0]
    if module.endswith(".py"):
        return code_digest(Path(module).stem, root=Path(module).absolute().parent)
    found = find_spec(module.partition(".")[0])  # of a top-level name, so nothing is imported
    home = Path.cwd()
    if found:
        home = Path(next(iter(found.submodule_search_locations or [found.origin or ""]))).parent
    if home.name in ("site-packages", "dist-packages"):  # released code: its version will do
        return code_digest(module)
    return code_digest(module, root=home)
