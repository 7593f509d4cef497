"""A method's paired difference from each other method, with its confidence interval."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from losam.base.latex import Best
from losam.base.text_tables import write_tables
from losam.evaluation.figures.phrases import in_own_units
from losam.evaluation.figures.selection import Spec, metrics_of, panels
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.columns import LOWER_IS_BETTER
from losam.evaluation.metrics.paired import Difference, differences, mean_difference


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the table of the user's methods, or else of the first, against all the others."""
    names = {method: style["label"] for method, style in spec["methods"].items()}
    subjects = [m for m, style in spec["methods"].items() if style["joined"]] or list(names)[:1]
    metrics = metrics_of(spec)
    rows = []
    numbers = []
    for title, part in panels(runs, spec):
        pairs = [(m, other) for m in subjects for other in part["method"].unique() if other != m]
        for method, other in pairs:
            leads = {k: mean_difference(differences(part, method, other, k)) for k in metrics}
            failed = int(part.loc[part["method"].isin([method, other]), "failed"].sum())
            row_names = [title] * ("by" in spec) + [names[method]] * (len(subjects) > 1)
            cells = [f"{failed} failed" if failed else _cell(d, k) for k, d in leads.items()]
            rows.append([*row_names, names[other], *cells])
            numbers += [
                {"panel": title, "method": method, "against": other, "metric": metric}
                | asdict(in_own_units(lead, metric))
                for metric, lead in leads.items()
            ]
    header = ["Data"] * ("by" in spec) + ["Method"] * (len(subjects) > 1)
    subject = names[subjects[0]] if len(subjects) == 1 else "Each method"
    caption = (
        f"{spec['caption']} {subject} minus each other method on the same data: the mean"
        " difference, with its 95% confidence interval, not corrected for multiple comparisons."
        " Bold marks an interval wholly in its favour. A negative SHD means fewer errors."
    )
    write_tables(stem, caption, [*header, "Against", *metrics.values()], rows)
    write_numbers(stem.with_suffix(".csv"), pd.DataFrame(numbers))


def _cell(lead: Difference, metric: str) -> str:
    if not lead.pairs:
        return ""
    d = in_own_units(lead, metric)
    decimals = 1 if metric in LOWER_IS_BETTER else 2
    mean, low, high = (
        f"{x + 0.0:+.{decimals}f}".replace("-", "−") for x in (d.mean, d.low, d.high)
    )
    if lead.pairs == 1:
        return mean
    text = f"{mean} [{low}, {high}]"
    return Best(text) if lead.low > 0 else text
