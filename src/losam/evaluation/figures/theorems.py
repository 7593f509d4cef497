"""The counts of each study of the theorems, beside what the paper says of them."""

from pathlib import Path

import numpy as np
import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.figures import counterexample
from losam.evaluation.figures.style import PAGE, canvas, look
from losam.evaluation.figures.summary import write_numbers
from losam.methods.registry import METHODS

REGRESSIONS = (
    "Regressions in the sort, by their number of covariates k, on complete graphs of 10 variables"
    " with nonlinear mechanisms. Markers are means, and the lines are the paper's d − k for LoSAM"
    " and NHTS, and k + 1 for RESIT and NoGAM, up to k = d − 2. Our LoSAM fits nothing for the last"
    " variable. NoGAM also regresses each score on a residual, which the paper does not count. A"
    " fit that takes several variables for roots skips the smallest k."
)
SORTS = {
    "losam-printed-every-pair": "LoSAM (printed), Algorithm 2 in full",
    "losam-printed": "LoSAM (printed), our lazy sort",
    "losam": "LoSAM, our lazy sort",
}
MECHANISMS = {0: "nonlinear", 0.5: "half linear", 1: "linear"}


def draw(counts: pd.DataFrame, stem: Path) -> None:
    """Write the figure or table of the study that `stem` names, and the numbers behind."""
    studies = {
        "regressions": _regressions,
        "roots": _roots,
        "correctness": _correctness,
        "growth": _growth,
        "counterexample": counterexample.draw,
    }
    counts = counts.assign(answers=np.where(counts["n"].isna(), "oracle", "fits"))
    write_numbers(stem.with_suffix(".csv"), studies[stem.name](counts, stem))


def _regressions(counts: pd.DataFrame, stem: Path) -> pd.DataFrame:
    d = int(counts["d"].max())
    long = counts.assign(regressions=counts["regressions"].str.split()).explode("regressions")
    long = long.assign(k=long.groupby(level=0).cumcount() + 1).astype({"regressions": int})
    groups = long.groupby(["answers", "method", "k"], sort=False)["regressions"]
    numbers = groups.agg(["mean", "min", "max"]).reset_index()
    titles = {"oracle": "Answered by the oracle", "fits": f"Fitted to {counts['n'].max():g} rows"}
    top = d + 2
    methods = list(numbers["method"].unique())
    with canvas(stem, PAGE, 2.6) as figure:
        axes = figure.subplots(1, 2, sharey=True)
        for ax, (answers, title) in zip(axes, titles.items(), strict=True):
            k = np.arange(1, d - 1)
            ax.plot(k, d - k, color="#999999", lw=0.8, label="d − k")
            ax.plot(k, k + 1, color="#999999", lw=0.8, ls="--", label="k + 1")
            panel = numbers[numbers["answers"] == answers]
            for method, line in panel.groupby("method", sort=False):
                aside = 0.13 * (methods.index(method) % 3 - 1)  # or the markers would coincide
                style = look({"place": list(METHODS).index(method)}, 4)
                means = line["mean"].clip(upper=top)
                ax.plot(line["k"] + aside, means, ls="", label=METHODS[method].label, **style)
                for beyond in line[line["mean"] > top].itertuples():
                    ax.text(beyond.k + 0.25, top, f"{beyond.mean:.0f}, off the scale", va="center")
            ax.set(title=title, xlabel="Covariates, k", xticks=range(1, d), ylim=(-0.6, top + 0.6))
            ax.grid(axis="y")
        axes[0].set_ylabel("Regressions")
        handles, names = axes[1].get_legend_handles_labels()
        figure.legend(handles, names, loc="outside upper center", ncols=len(names), frameon=False)
    return numbers


def _roots(counts: pd.DataFrame, stem: Path) -> pd.DataFrame:
    counts = counts.assign(above=counts["root_covariates"] > counts["paper_root_covariates"])
    numbers = (
        counts.groupby(["method", "linear", "answers"], sort=False)
        .agg(
            most=("root_covariates", "max"),
            paper=("paper_root_covariates", "max"),
            above=("above", "sum"),
            graphs=("above", "size"),
        )
        .reset_index()
        .sort_values("method", key=lambda names: pd.factorize(names)[0], kind="stable")
    )
    rows = [
        [
            METHODS[row.method].label,
            MECHANISMS[row.linear],
            row.answers,
            row.most,
            row.paper,
            f"{row.above} of {row.graphs}",
        ]
        for row in numbers.itertuples()
    ]
    header = [
        "Method",
        "Mechanisms",
        "Answers",
        "Most covariates",
        "The paper's",
        "Graphs above it",
    ]
    caption = (
        "The most covariates in any regression of root finding, on ER2 graphs of 10 variables. The"
        " paper's theorem is of the printed algorithm with exact answers. Its figure for NHTS"
        " depends on the graph, and its proof shows that to be a lower bound. RESIT and NoGAM start"
        " with d − 1 covariates, where the theorem has d − 2."
    )
    write_tables(stem, caption, header, rows)
    return numbers


def _correctness(counts: pd.DataFrame, stem: Path) -> pd.DataFrame:
    numbers = (
        counts.groupby(["method", "linear"], sort=False)
        .agg(graphs=("seed", "size"), roots=("right_roots", "sum"), order=("valid_order", "sum"))
        .reset_index()
        .sort_values("method", key=lambda names: pd.factorize(names)[0], kind="stable")
    )
    rows = [
        [METHODS[row.method].label, MECHANISMS[row.linear], row.graphs, row.roots, row.order]
        for row in numbers.itertuples()
    ]
    caption = (
        f"Given exact answers, on ER1 and ER2 graphs of {counts['d'].min()} to {counts['d'].max()}"
        " variables with generic mechanisms. The paper proves LoSAM correct, and shows NHTS to"
        " fail on linear mechanisms."
    )
    header = ["Method", "Mechanisms", "Graphs", "With the right roots", "With a valid order"]
    write_tables(stem, caption, header, rows)
    return numbers


def _growth(counts: pd.DataFrame, stem: Path) -> pd.DataFrame:
    by_oracle = counts["answers"] == "oracle"
    counts = counts.assign(
        varied=np.where(by_oracle, "d", "n"), size=counts["d"].where(by_oracle, counts["n"])
    )
    keys = ["varied", "graph", "answers", "method"]
    numbers = counts.groupby([*keys, "size"], sort=False)["tests"].mean().reset_index()
    rows = []
    for (varied, graph, answers, method), line in numbers.groupby(keys, sort=False):
        power = np.polyfit(np.log(line["size"]), np.log(line["tests"]), 1)[0]
        sizes = ", ".join(f"{size:g}" for size in line["size"])
        tests = ", ".join(f"{mean:.0f}" for mean in line["tests"])
        rows.append([SORTS[method], graph, answers, f"{varied} = {sizes}", tests, f"{power:.1f}"])
    caption = (
        "The mean number of independence tests and estimates of mutual information, with half the"
        " mechanisms linear. The paper bounds the time by d³n², which is d³ tests of n² each: so"
        " the count may grow as d³, and should not grow with n. Algorithm 2 tests every pair of"
        " residuals in each round. Our lazy sort stops at the first valid candidate."
    )
    write_tables(stem, caption, ["Method", "Graph", "Answers", "Sizes", "Tests", "Power"], rows)
    return numbers
