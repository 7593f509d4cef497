"""A package imports only from the packages below it, and no import forms a cycle."""

import ast
from importlib.util import find_spec

import networkx as nx
from samples import ROOT

# From the top. The packages of one floor do not import each other.
FLOORS = ["cli", "arguments api estimator", "effects", "evaluation discovery", "report"]
FLOORS += ["methods", "tables", "structure", "numerics", "base"]
FLOOR = {package: k for k, packages in enumerate(FLOORS) for package in packages.split()}
EFFECTS_FLOORS = ["run", "result", "analysis", "report", "diagnostics", "adjustment", "study"]
EFFECTS_FLOORS += ["designs", "data", "estimators", "nuisance", "diagnosis"]
EFFECTS_FLOORS += ["record", "options", "tuning"]
FILES = {
    ".".join(path.relative_to(ROOT / "src").with_suffix("").parts): path
    for path in (ROOT / "src/losam").rglob("*.py")
    if path.stem != "__init__"
}


def named_in(node):
    """The modules that a statement imports, or that a string names."""
    if isinstance(node, ast.ImportFrom):
        return [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


IMPORTS = {
    (module, name)
    for module, path in FILES.items()
    if module != "losam.base.moved"
    for node in ast.walk(ast.parse(path.read_bytes()))
    for name in named_in(node)
    if name in FILES
}


def package(module):
    return module.split(".")[1]


def test_imports_go_down():
    assert ("losam.cli", "losam.discovery.analysis") in IMPORTS
    upward = [
        (a, b)
        for a, b in IMPORTS
        if package(a) != package(b) and FLOOR[package(a)] >= FLOOR[package(b)]
    ]
    assert upward == []
    assert ("effects", "evaluation") not in {(package(a), package(b)) for a, b in IMPORTS}


def test_the_folders_of_effects_import_downwards():
    floor = {
        module: EFFECTS_FLOORS.index(module.split(".")[2])
        for module in FILES
        if package(module) == "effects"
    }
    inside = [(a, b) for a, b in IMPORTS if a in floor and b in floor]
    assert ("losam.effects.designs.choice", "losam.effects.designs.trial") in inside
    assert [(a, b) for a, b in inside if floor[a] > floor[b]] == []


def test_only_the_chooser_names_a_design():
    chooser = "losam.effects.designs.choice"
    designs = {b for a, b in IMPORTS if a == chooser and ".designs." in b}
    designs.remove("losam.effects.designs.base")
    assert len(designs) == 4
    assert {a for a, b in IMPORTS if b in designs} == {chooser}


def test_discovery_knows_nothing_of_the_search():
    assert not [
        (a, b) for a, b in IMPORTS if (package(a), package(b)) == ("discovery", "structure")
    ]


def test_no_cycle():
    assert list(nx.simple_cycles(nx.DiGraph(IMPORTS))) == []


def test_each_rule_says_what_it_makes_and_names_its_stage():
    rules = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    named = {part.partition('"')[0] for part in rules.split('run_stage("')[1:]}
    assert named == {module for module in FILES if ".stages." in module}
    assert all(map(find_spec, named))
    for rule in rules.split("\nrule ")[1:]:
        assert rule.splitlines()[1].startswith('    """'), rule.splitlines()[0]
