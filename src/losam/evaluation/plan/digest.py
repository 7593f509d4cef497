"""Fingerprints of the code that a job really uses, so that an edit reruns those jobs and no other.

Imports are followed by reading the source, never by running it. Comments, docstrings and
formatting do not count.
"""

import ast
import sys
from collections.abc import Iterable
from functools import cache
from hashlib import file_digest, sha256
from importlib.metadata import PackageNotFoundError, packages_distributions, version
from importlib.util import find_spec
from pathlib import Path

SOURCE_ROOT = Path(__file__).parents[3]
# These only route to other modules or word errors. Counting them would rerun every fit whenever a
# method is added or a message is mended. What a registry says of one method is in that method's
# job.
IGNORED = {
    "losam",
    "losam.base.messages",
    "losam.methods.registry",
    "losam.methods.pruning.registry",
}


@cache
def code_digest(*modules: str, root: Path = SOURCE_ROOT) -> str:
    """Return a digest of these modules, their imports under `root`, and package versions."""
    found: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name in found or name in IGNORED:
            continue
        homes = [root, SOURCE_ROOT] if name.startswith("losam.") else [root]
        candidates = [
            home / (name.replace(".", "/") + end)
            for home in homes
            for end in (".py", "/__init__.py")
        ]
        package = name.partition(".")[0]
        if path := next(filter(Path.is_file, candidates), None):
            found[name], imported = _read(path, name)
            waiting += imported
        elif package != "losam" and package not in sys.stdlib_module_names:
            found[package] = package_version(package)
    return sha256(repr(sorted(found.items())).encode()).hexdigest()[:16]


def files_digest(paths: Iterable[str]) -> list[str]:
    """A digest of each file's content."""
    return [_file_digest(Path(path)) for path in paths]


def is_file(word: str) -> bool:
    """Return whether a word of a command, or a parameter's value, names a file."""
    try:
        return Path(word).is_file()
    except OSError:  # too long to be a path
        return False


def function_digest(function: str) -> str:
    """Return the digest of the code behind `file.py:name` or `package.module:name`."""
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


@cache
def package_version(package: str) -> str:
    """Return the version of every distribution that provides this import name."""
    try:
        return ",".join(map(version, sorted(set(_providers().get(package, [package])))))
    except (PackageNotFoundError, ValueError):
        return ""


_providers = cache(packages_distributions)


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()[:16]


@cache
def _read(path: Path, name: str) -> tuple[str, list[str]]:
    """A module's fingerprint, and the names that it imports, `optional("...")` included."""
    try:
        tree = ast.parse(path.read_bytes())
    except SyntaxError:  # its runs will fail, and say why
        return _file_digest(path), []
    imported = []
    tree.body = [node for node in tree.body if not _is_for_type_checkers(node)]
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                imported += [alias.name for alias in names]
            case ast.ImportFrom(module, names, level):
                parts = name.split(".")
                if path.stem == "__init__":
                    parts.append("__init__")
                base = ".".join(filter(None, [*(parts[:-level] if level else []), module]))
                imported += [base, *(f"{base}.{alias.name}".lstrip(".") for alias in names)]
            case ast.Call(ast.Name("optional"), [ast.Constant(str(module))]):
                imported.append(module)
            case ast.Module() | ast.ClassDef() | ast.FunctionDef() if ast.get_docstring(node):
                del node.body[0]
    return sha256(ast.dump(tree).encode()).hexdigest(), list(filter(None, imported))


def _is_for_type_checkers(node: ast.stmt) -> bool:
    return (
        isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING" and not node.orelse
    )
