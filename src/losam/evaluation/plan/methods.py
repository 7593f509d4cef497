"""What a config says of each method: what runs, with which parameters and which pruning."""

from typing import Any

from losam.evaluation.plan.digest import code_digest, files_digest, function_digest, is_file
from losam.methods.pruning import registry as rules
from losam.methods.registry import METHODS, module_of


class Methods:
    """The built-in methods and a config's own, whose sweeps are already expanded."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._config = config

    def entry(self, method: str) -> dict[str, Any]:
        return self._config["methods"].get(method, {})

    def setting(self, method: str, key: str) -> Any:
        """Return a method's own `edges`, `cutoff` or `time_limit`, or else the config's."""
        return self.entry(method).get(key, self._config[key])

    def owner(self, method: str) -> str:
        """Return the method whose orders this one uses: itself, unless it only prunes."""
        return self.entry(method).get("order", method)

    def built_in(self, method: str) -> str | None:
        """Return the name of the built-in method that finds its orders, if one does."""
        entry = self.entry(owner := self.owner(method))
        name = entry.get("method", owner)
        return None if {"function", "command"} & entry.keys() or name not in METHODS else name

    def edges(self, method: str) -> str:
        """Return its edge rule, or `own` where a built-in method's graph is kept."""
        built_in = self.built_in(method)
        asked = self.entry(method).get("edges")
        if built_in and METHODS[built_in].own_edges:
            same = asked == "likelihood" and METHODS[built_in].takes_knowledge
            return "own" if same or not asked else str(asked)
        return str(self.setting(method, "edges"))

    def pruning(self, method: str) -> dict[str, Any]:
        """Return how its orders become graphs. With `keep_own`, a graph that it gives is kept."""
        edges = self.edges(method)
        has_rule = bool(self.built_in(method)) or "edges" in self.entry(method)
        pruning = {"edges": edges, "keep_own": edges == "own" or not has_rule}
        if edges != "own" and rules.RULES[edges].takes_cutoff:
            pruning["cutoff"] = self.setting(method, "cutoff")
        return pruning

    def ordering(self, method: str) -> dict[str, Any]:
        """Return what finds its orders: a built-in method, a function, a command or the truth."""
        entry = self.entry(self.owner(method))
        what: dict[str, Any] = {"oracle": True}
        if built_in := self.built_in(method):
            what = {"method": built_in}
        elif "function" in entry:
            what = {"function": entry["function"]}
        elif "command" in entry:
            what = {"command": [str(word) for word in entry["command"]]}
        return what | {"params": entry.get("params", {})}

    def is_users(self, method: str) -> bool:
        """Return whether its orders come from a user's function or command."""
        return not self.ordering(method).keys().isdisjoint({"function", "command"})

    def users_code(self, method: str) -> list[str]:
        """Return a digest of each file of the user's own that its orders depend on."""
        ordering = self.ordering(method)
        params = ordering["params"]
        words = [*ordering.get("command", []), *(v for v in params.values() if isinstance(v, str))]
        files = [*self.entry(self.owner(method)).get("sources", []), *filter(is_file, words)]
        functions = [ordering["function"]] if "function" in ordering else []
        regressor = params.get("regressor") if "method" in ordering else None
        # scikit-learn's version is in the digest of LoSAM's own code.
        if isinstance(regressor, dict) and not regressor["class"].startswith("sklearn."):
            module, _, name = regressor["class"].replace(":", ".").rpartition(".")
            functions.append(f"{module}:{name}")
        return [*files_digest(files), *map(function_digest, functions)]

    def asked_of(self, method: str) -> dict[str, Any]:
        """Return everything in the config that decides its scores."""
        return self.ordering(method) | self.pruning(method)

    def revisions(self, method: str) -> list[int]:
        """Return the revisions of the built-in method and of the edge rule that it uses."""
        built_in, edges = self.built_in(method), self.edges(method)
        return [
            METHODS[built_in].revision if built_in else 1,
            1 if edges == "own" else rules.RULES[edges].cost.revision,
        ]

    def definition(self, method: str) -> dict[str, Any]:
        """Return everything that decides its scores on given data, as `record.json` stores it."""
        revisions = self.revisions(method)
        return self.asked_of(method) | {"revisions": revisions, "code": self.users_code(method)}

    def code_digest(self, method: str) -> str:
        """Return a digest of all our code, and every package, that its scores pass through."""
        modules = [f"losam.evaluation.stages.{stage}" for stage in ("order", "graph", "scores")]
        if built_in := self.built_in(method):
            modules.append(module_of(built_in))
            modules += ["losam.evaluation.shifted"] * METHODS[built_in].takes_any_table
        if (edges := self.edges(method)) != "own":
            modules.append(rules.module_of(edges))
        return code_digest(*modules, *["losam.evaluation.external"] * self.is_users(method))

    def joining(self, experiment: str | None = None) -> list[str]:
        """Return the methods that name this experiment, or any, as one that they join."""
        return [
            name
            for name, entry in self._config["methods"].items()
            if "experiments" in entry and experiment in (None, *entry["experiments"])
        ]
