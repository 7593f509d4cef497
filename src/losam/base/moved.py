"""Modules that released pickles name, and where their classes are now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "losam.data.tables.sheet": "losam.tables.sheet",
    "losam.data.tables.table": "losam.tables.table",
    "losam.discovery.design": "losam.methods.design",
    "losam.graph.knowledge": "losam.base.knowledge",
}


class MovedModules:
    """A finder and loader for those names, and for the packages that they were in."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        """It is asked last, so it never hides a module that exists."""
        known = any(f"{old}.".startswith(f"{name}.") for old in MOVED)
        return ModuleSpec(name, self, is_package=name not in MOVED) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default, empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        """Forward every name to its new home."""
        if new := MOVED.get(module.__name__):
            vars(module)["__getattr__"] = lambda name: getattr(import_module(new), name)


def install() -> None:
    """Make the old names importable."""
    sys.meta_path.append(MovedModules())
