"""`Findings` as plain versioned data: dicts, lists and arrays, with no class of ours in them."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from losam.base.notices import Kind, Notice, Notices, Severity
from losam.discovery.edges import Edge
from losam.discovery.findings import Finding, Findings
from losam.discovery.stability import Stability
from losam.methods.design import Node
from losam.tables.sheet import Field, Sheet
from losam.tables.table import YES_NO, Table

FORMAT = 3  # in format 1, notices were words alone; in format 2, checks were no notices
RENAMED = {"set_by_hand": "intervened", "wholes": "compositions"}  # of a table's fields


@dataclass
class Check:
    """A checked assumption, as the oldest pickles hold it. Only the migration reads it."""

    name: str
    subject: str
    warning: str | None


def to_plain(findings: Findings) -> dict[str, Any]:
    """A field that is added later must have a default, for data that were stored without it."""
    return {"format": FORMAT, **_plain(findings)}


def from_plain(state: dict[str, Any]) -> Findings:
    """Return the findings that `to_plain` stored, or that an earlier release pickled whole."""
    if "_findings" in state:
        state = {"format": 1, **_plain(state["_findings"])}
    if state["format"] == 1:
        state = _with_notices(state)
    if state["format"] == 2:
        state = _with_checks_as_notices(state)
    if state["format"] != FORMAT:
        raise ValueError(
            f"this discovery has format {state['format']}, but this version of losam reads {FORMAT}"
        )
    sheet = state["table"]["sheet"]
    if "ordered" not in sheet["fields"][0]:
        state = state | {"edges": [_as_shown(edge, state) for edge in state["edges"]]}
    sheet = sheet | {
        "fields": [Field(**field) for field in sheet["fields"]],
        "roles": {role: Field(**field) for role, field in sheet["roles"].items()},
    }
    table: Any = {RENAMED.get(name, name): part for name, part in state["table"].items()}
    table["notices"] = Notices(map(Notice.from_plain, table["notices"]))
    state = state | {
        "table": Table(**table | {"sheet": Sheet(**sheet)}),
        "notices": Notices(map(Notice.from_plain, state["notices"])),
        "nodes": [Node(**node) for node in state["nodes"]],
        "edges": [Edge(**edge) for edge in state["edges"]],
        "review": state.get("review") and [Finding(**row) for row in state["review"]],
        "stability": state["stability"] and Stability(**state["stability"]),
    }
    return Findings(**{f.name: state[f.name] for f in fields(Findings) if f.name in state})


def _with_notices(state: dict[str, Any]) -> dict[str, Any]:
    """A state of format 1 in format 2."""
    advice = state.get("advice", ())

    def notices(notes: list[str], details: list[str], warnings: list[str]) -> Any:
        found = Notices()
        for text in notes:
            kind = Kind.ADVICE if text in advice else Kind.OTHER
            if text in details:
                found.detail(kind, text)
            else:
                found.note(kind, text)
        for text in warnings:
            found.warn(Kind.OTHER, text)
        return _plain(found)

    table = dict(state["table"])
    table["notices"] = notices(
        table.pop("notes"), table.pop("details", []), table.pop("warnings", [])
    )
    later = notices(state["later_notes"], state.get("details", []), [])
    return state | {"format": 2, "table": table, "notices": later}


def _with_checks_as_notices(state: dict[str, Any]) -> dict[str, Any]:
    """Return a state of format 2 in format 3."""
    kinds = {kind.value.replace("_", "-"): kind for kind in Kind}
    checks = [check for check in state["checks"] if check["name"] != "table"]  # it has its own
    failed = [
        Notice(
            kinds.get(check["name"], Kind.OTHER), Severity.WARNING, text, (), check.get("brief", "")
        )
        for check in checks
        if (text := check["warning"])
    ]
    return state | {
        "format": 3,
        "notices": [*state["notices"], *(notice.to_plain() for notice in failed)],
        "passed_checks": [c["subject"] for c in checks if c["subject"] and not c["warning"]],
    }


def _as_shown(edge: dict[str, Any], state: dict[str, Any]) -> dict[str, Any]:
    """An edge from before the notes named levels: it has no slope unless they are yes and no."""
    ends = state["nodes"][edge["cause"]]["variable"], edge["effect"]
    levels = [state["table"]["sheet"]["fields"][k]["labels"] for k in ends]
    signed = all(not labels or [text.casefold() for text in labels] in YES_NO for labels in levels)
    return edge if signed else edge | {"slope": float("nan")}


def _plain(value: Any) -> Any:
    if isinstance(value, Node | Finding):
        return value._asdict()
    if isinstance(value, Notices):
        return [notice.to_plain() for notice in value]
    if is_dataclass(value):
        return {name: _plain(part) for name, part in vars(value).items()}
    if isinstance(value, dict):
        return {key: _plain(part) for key, part in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value
