"""Put the verdicts and every figure on one page."""

from pathlib import Path
from typing import Any

from losam.base.files import write_text
from losam.evaluation.figures.report import comparison_page, report_page
from losam.evaluation.metrics.claims import judge_claims
from losam.evaluation.metrics.runs import read_runs
from losam.evaluation.store import read_json


def run(
    inputs: list[Path],
    outputs: list[Path],
    figures: dict[str, Any],
    altered: list[str],
    joined: list[dict[str, Any]],
    theorems: list[str],
) -> None:
    """Write the reviewer's report."""
    runs = read_runs(inputs[0])
    record = read_json(inputs[1])
    folder = outputs[0].parent
    if "join" in record["config"]:
        page = comparison_page(runs, record, figures, folder, joined)
    else:
        claims = judge_claims(runs, altered)
        page = report_page(claims, runs, record, figures, folder, joined, theorems)
    write_text(outputs[0], page)
