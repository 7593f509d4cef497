"""The files that one discovery is saved as."""

import platform
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import losam
from losam.base.spreadsheets import csv_text
from losam.discovery.findings import Findings
from losam.discovery.report import FILES
from losam.discovery.report.graph_text import dagitty, dot, graphml
from losam.discovery.report.page import page
from losam.discovery.report.pictures import graph_picture, review_picture
from losam.report.commands import Rerun, without_folders
from losam.report.folder import RECORD, record_bytes, require_writable, write_files
from losam.report.fonts import font_notice

FORMAT = 1


def save(findings: Findings, folder: Path, overwrite: bool) -> list[str]:
    """Write every file, or none. Returns what the user should be told about them."""
    require_writable(folder, overwrite, FILES)
    source = findings.settings.get("file")
    rerun = Rerun.of(source, folder)
    findings = replace(findings, settings=without_folders(findings.settings))
    names = findings.labels
    svg, png = graph_picture(findings)
    positions: list[list[Any]] = [[place, names[k]] for place, k in enumerate(findings.order, 1)]
    tables = {"edges": findings.edge_rows(names), "order": [["position", "column"], *positions]}
    if findings.stability:
        tables["stability"] = findings.stability_rows(names)
    if findings.confounded:
        tables["confounded"] = findings.confounded_rows(names)
    pictures = {"graph.svg": svg, "graph.png": png}
    if findings.review is not None:
        tables["review"] = findings.review_rows(names)
        pictures["review.svg"] = review_picture(findings)
    # The byte-order mark makes Excel read the names as UTF-8; pure ASCII needs none.
    encoding = "utf-8" if all(map(str.isascii, names)) else "utf-8-sig"
    contents = {f"{name}.csv": csv_text(rows).encode(encoding) for name, rows in tables.items()} | {
        "graph.graphml": graphml(findings),
        "graph.dot": dot(findings).encode(),
        "graph.dagitty": dagitty(findings).encode(),
        **pictures,
        "report.html": page(findings, pictures, rerun).encode(),
    }
    contents[RECORD] = record_bytes(_record(findings), list(contents))
    write_files(folder, contents, FILES, source)
    return list(filter(None, [font_notice(names)]))


def _record(findings: Findings) -> dict[str, Any]:
    table = findings.table
    names = findings.labels
    versions = {"losam": losam.__version__, "python": platform.python_version()}
    read = {"sha256": table.checksum, "form": table.form, "rows": len(table.values)}
    return {
        "format": FORMAT,
        "input": read | {"columns": names, "notes": findings.notes[1:]},
        "settings": findings.settings,
        "versions": versions | {name: version(name) for name in ("numba", "numpy", "scipy")},
        "order": [names[k] for k in findings.order],
        "edges": findings.edge_records(names),
        "warnings": findings.warnings,
        "confounded": findings.confounded_rows(names)[1:],
        "review": [[None if x != x else x for x in row] for row in findings.review_rows(names)[1:]],
        "models": {names[j]: words for j, words in findings.models.items()},
    }
