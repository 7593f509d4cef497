"""Mean ± standard deviation of each metric, beside the paper's printed values where it has any."""

from pathlib import Path

import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.figures import printed
from losam.evaluation.figures.selection import METRICS, RANDOM_A_TOP, Spec, labels, panels
from losam.evaluation.figures.summary import summarise, write_numbers

# The best results of others that we know of, for each data set.
BESTS: dict[tuple[str, ...], dict[str, dict[str, float]]] = {
    ("sachs-observational-n853",): {"OCDaf": {"shd_once": 10.4}},
}


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the table of `spec`, and the numbers behind, beside `stem`."""
    with_paper = set(runs["dataset"]) == {"sachs"}
    real = set(runs["source"]) <= set(spec["sources"])
    # Papers on real data count a reversal once. Earlier releases did not store that count.
    once = real and not with_paper and runs["shd_once"].notna().any()
    metrics = METRICS | ({"shd_once": "SHD, reversals once"} if once else {})
    rows = []
    numbers = []
    for title, part in panels(runs, spec):
        summary = summarise(part, ["method"], list(metrics))
        names = labels(part, spec)
        lead = [title] if "by" in spec else []
        for method, group in summary.groupby("method", sort=False):
            cells = [plus_minus(row["mean"], row["sd"]) for _, row in group.iterrows()]
            if with_paper:
                in_paper = printed.SACHS.get(method, [(float("nan"),) * 2] * 3)
                cells += [plus_minus(*pair) for pair in in_paper]
                summary.loc[group.index, ["paper_mean", "paper_sd"]] = in_paper
            rows.append([*lead, names[method], *cells])
        if real:  # what predicting no edge at all would score
            shd = part["true_edges"].mean()
            scores = {"f1": "0.00", "shd": f"{shd:.2f}", "shd_once": f"{shd:.2f}"}
            cells = [scores.get(metric, "") for metric in metrics]
            if with_paper:
                cells += [""] * len(METRICS)
            rows.append([*lead, "Empty graph", *cells])
            empty = pd.DataFrame({"method": "empty", "metric": ["f1", "shd"], "mean": [0, shd]})
            summary = pd.concat([summary, empty])
        for name, best in BESTS.get(tuple(part["dataset"].unique()), {}).items() if once else ():
            rows.append(
                [*lead, f"Published: {name}", *(str(best.get(metric, "")) for metric in metrics)]
            )
        numbers.append(summary.assign(panel=title))

    sources = ", ".join(spec["sources"][source] for source in runs["source"].unique() if real)
    header = ["Data", "Method"] if "by" in spec else [sources if real else "Method"]
    header += [*metrics.values(), *(f"{name} (paper)" for name in METRICS.values() if with_paper)]
    caption = f"{spec['caption']} Mean ± standard deviation. SHD counts a reversed edge twice."
    caption += f" A random order has an A_top of {RANDOM_A_TOP:.2f} on average."
    write_tables(stem, caption, header, rows)
    write_numbers(stem.with_suffix(".csv"), pd.concat(numbers).assign(data=sources))


def plus_minus(centre: float, spread: float, digits: int = 2) -> str:
    """ "centre ± spread", or the centre alone if the spread is unknown."""
    if pd.isna(centre):
        return ""
    return f"{centre:.{digits}f}" + ("" if pd.isna(spread) else f" ± {spread:.{digits}f}")
