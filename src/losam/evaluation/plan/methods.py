"""What a config says of each method: what runs, with which parameters and which pruning."""

from typing import Any

from losam.methods.registry import METHODS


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

    def joining(self, experiment: str | None = None) -> list[str]:
        """Return the methods that name this experiment, or any, as one that they join."""
        return [
            name
            for name, entry in self._config["methods"].items()
            if "experiments" in entry and experiment in (None, *entry["experiments"])
        ]
