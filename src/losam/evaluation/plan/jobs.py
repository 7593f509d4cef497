"""What each job is told, as JSON. Snakemake reruns a job when this changes.

So it holds the settings that the job reads, and a digest of the code that it uses, and no more.
"""

import json
from typing import Any

from losam.evaluation.figures.labelling import labelled
from losam.evaluation.plan.config import Config
from losam.evaluation.plan.digest import SOURCE_ROOT, code_digest, files_digest
from losam.evaluation.plan.downloads import origin_of
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.plan.fingerprints import fingerprints
from losam.evaluation.plan.methods import Methods
from losam.evaluation.plan.sweeps import with_sweeps_expanded
from losam.methods.pruning import registry as rules
from losam.methods.registry import lookup, module_of


def data(plan: Plan, wildcards: Any) -> str:
    """The job of the `data` stage."""
    dataset = plan.datasets[wildcards.dataset]
    spec = {**dataset.recipe, "batch": wildcards.batch}
    return _job("data", [dataset.module], spec, dataset.users_code)


def download(plan: Plan, wildcards: Any) -> str:
    """The job of the `download` stage."""
    return _job("download", [], origin_of(wildcards.download, plan.config))


def order(plan: Plan, wildcards: Any) -> str:
    """The job of the `order` stage."""
    spec = plan.methods.ordering(wildcards.method)
    spec["time_limit"] = plan.methods.setting(wildcards.method, "time_limit")
    other: list[Any] = plan.methods.users_code(wildcards.method)
    if "method" not in spec:
        return _job("order", ["losam.evaluation.external"], spec, other)
    method = lookup(spec["method"])
    uses = [module_of(spec["method"])]
    if method.takes_any_table and plan.datasets[wildcards.dataset].source.has_shifts:
        spec["told_of_shifts"] = True
        uses.append("losam.evaluation.shifted")
    return _job("order", uses, spec, [*other, method.behaviour])


def graph(plan: Plan, wildcards: Any) -> str:
    """The job of the `graph` stage."""
    spec = {"method": wildcards.method, **plan.methods.pruning(wildcards.method)}
    uses = [] if spec["edges"] == "own" else [rules.module_of(spec["edges"])]
    return _job("graph", uses, {**spec, "time_limit": plan.config["time_limit"]})


def scores(plan: Plan, wildcards: Any) -> str:
    """The job of the `scores` stage."""
    experiment = plan.scored[wildcards.experiment]
    settings = {name: plan.datasets[name].settings for name in experiment.methods}
    seeds = [experiment.seeds.start, experiment.seeds.stop]
    spec: dict[str, Any] = {"seeds": seeds, "settings": settings}
    spec["with_arrows"] = [name for name in settings if plan.datasets[name].source.lists_arrows]
    uses = []
    if plan.stored:
        uses = ["losam.evaluation.metrics.joining"]
        spec["borrowed"] = plan.borrowed_in(wildcards.experiment)
        spec["machines"] = ["here", "published"] if "join" in plan.config else [None, "earlier"]
    fingerprint = fingerprints(plan)[f"scores/{wildcards.experiment}"]
    return _job("scores", uses, spec, fingerprint=fingerprint)


def figure(plan: Plan, wildcards: Any) -> str:
    """The job of the `figure` stage."""
    spec = labelled(plan, wildcards.figure)
    uses = [f"losam.evaluation.figures.{spec['kind']}"]
    fingerprint = fingerprints(plan)[f"figures/{wildcards.figure}"]
    return _job("figure", uses, {"spec": spec}, fingerprint=fingerprint)


def theorems(plan: Plan, wildcards: Any) -> str:
    """The job of the `theorems` stage."""
    return _job("theorems", [], {"study": wildcards.study, **plan.config["theorems"]})


def theorem_figures(plan: Plan, wildcards: Any) -> str:
    """The job of the `theorem_figures` stage."""
    return _job("theorem_figures", [], {})


def runs(plan: Plan, wildcards: Any) -> str:
    """The job of the `runs` stage."""
    return _job("runs", [], {}, fingerprint=fingerprints(plan)["runs"])


def verdicts(plan: Plan, paper: Config, wildcards: Any) -> str:
    """The job of the `verdicts` stage."""
    return _job(
        "verdicts",
        [],
        {"altered": _altered(plan, paper)},
        fingerprint=fingerprints(plan)["verdicts"],
    )


def record(plan: Plan, wildcards: Any) -> str:
    """The job of the `record` stage."""
    spec = {"config": plan.as_written, "definitions": plan.definitions, "digests": plan.digests}
    return _job("record", [], spec)


def report(plan: Plan, paper: Config, wildcards: Any) -> str:
    """The job of the `report` stage."""
    figures = {
        name: {"title": plan.experiments[spec["experiment"]].title}
        | {key: spec.get(key, "") for key in ("kind", "caption", "paper", "seeds", "claims")}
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
                if name in plan.wanted and method in plan.own_methods(name)
            ],
        }
        for method in dict.fromkeys(m for name in plan.wanted for m in plan.own_methods(name))
    ]
    spec = {"figures": figures, "altered": _altered(plan, paper), "joined": joined}
    style = files_digest([str(SOURCE_ROOT / "losam/evaluation/figures/report.css")])
    spec["theorems"] = list(plan.theorem_counts())
    return _job("report", [], spec, style, fingerprints(plan)["report"])


def _altered(plan: Plan, paper: Config) -> list[str]:
    """The methods that this config runs otherwise than the paper's does."""

    theirs = Methods(with_sweeps_expanded({"edges": "cam"} | paper))
    used = plan.definitions["methods"]
    return [m for m in used if plan.methods.asked_of(m) != theirs.asked_of(m)]


def _job(
    stage: str, uses: list[str], spec: dict[str, Any], other: Any = None, fingerprint: str = ""
) -> str:
    """A stage imports the modules in `uses` by name, so that its digest holds only these."""
    digest = code_digest(f"losam.evaluation.stages.{stage}", *uses)
    job = {"uses": uses, "spec": spec, "digest": [digest, other], "fingerprint": fingerprint}
    return json.dumps(job)
