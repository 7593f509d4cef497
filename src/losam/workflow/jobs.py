"""What each job is told, as JSON. Snakemake reruns a job when this changes.

So it holds the settings that the job reads, and a digest of the code that it uses, and no more.
"""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from losam.ordering.registry import module_of
from losam.workflow.digest import code_digest, files_digest
from losam.workflow.plan import Plan


def data(plan: Plan, wildcards: Any) -> str:
    dataset = plan.datasets[wildcards.dataset]
    files = [dataset.recipe[key] for key in ("table", "truth") if key in dataset.recipe]
    source = dataset.settings["source"]
    if files:
        uses = ["losam.data.benchmark"]
    elif dataset.recipe:
        uses = ["losam.data.sachs"]
    else:
        uses = [f"losam.data.{source if source in ('families', 'measured') else 'simulate'}"]
    uses += ["losam.data.rounding"] * ("digits" in dataset.settings)
    spec = {"name": dataset.name, "settings": dataset.settings, "recipe": dataset.recipe}
    return _job("data", uses, {**spec, "batch": wildcards.batch}, files_digest(files))


def order(plan: Plan, wildcards: Any) -> str:
    entry, built_in = plan.entry(wildcards.method), plan.built_in(wildcards.method)
    params, files, uses, other = entry.get("params", {}), entry.get("sources", []), [], []
    method: dict[str, Any]
    if built_in:
        method, uses = {"method": built_in}, [module_of(built_in)]
    elif "function" in entry:
        method, other = {"function": entry["function"]}, [_function_digest(entry["function"])]
    else:
        method = {"command": [str(word) for word in entry["command"]]}
        files = [*files, *(word for word in method["command"] if _is_script(word))]
    if not built_in:
        uses = ["losam.workflow.external"]
    spec = {**method, "params": params, "time_limit": plan.setting(wildcards.method, "time_limit")}
    return _job("order", uses, spec, [*files_digest(files), *other])


def graph(plan: Plan, wildcards: Any) -> str:
    edges = plan.edges(wildcards.method)
    spec: dict[str, Any] = {"method": wildcards.method, "edges": edges}
    if edges == "cam":
        spec["cutoff"] = plan.setting(wildcards.method, "cutoff")
    uses = {"cam": ["losam.graph.cam"], "likelihood": ["losam.graph.likelihood"], "own": []}
    return _job("graph", uses[edges], {**spec, "time_limit": plan.config["time_limit"]})


def scores(plan: Plan, wildcards: Any) -> str:
    experiment = plan.experiments[wildcards.experiment]
    settings = {name: plan.datasets[name].settings for name in experiment.methods}
    seeds = [experiment.seeds.start, experiment.seeds.stop]
    return _job("scores", [], {"seeds": seeds, "settings": settings})


def figure(plan: Plan, wildcards: Any) -> str:
    spec = plan.figures[wildcards.figure]
    return _job("figure", [f"losam.figures.{spec['kind']}"], {"spec": spec})


def whole(plan: Plan, stage: str, wildcards: Any) -> str:
    """A job over all the runs: `runs`, `verdicts` or `record`."""
    return _job(stage, [], {"config": plan.config} if stage == "record" else {})


def _job(stage: str, uses: list[str], spec: dict[str, Any], other: Any = None) -> str:
    """A stage imports the modules in `uses` by name, so that its digest holds only these."""
    modules = [f"losam.workflow.stages.{stage}", *uses]
    return json.dumps({"modules": modules, "spec": spec, "digest": [code_digest(*modules), other]})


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
