"""The paragraph on an answer's methods, for a paper."""

from losam.base.messages import counted, listing
from losam.effects.designs.choice import DESIGNS
from losam.effects.nuisance.folds import FOLDS
from losam.effects.record import Record
from losam.effects.report import wording
from losam.effects.tuning import MIN_OBSERVATION_PROBABILITY, MIN_PROPENSITY

ESTIMATORS = {
    "weighting": "augmented inverse probability weighting (Robins, Rotnitzky and Zhao, 1994)",
    "g-estimation": "g-estimation of a structural mean model (Robins, Mark and Newey, 1992)",
    "cohorts": (
        "difference-in-differences, with each cohort of adopters against the units that had not"
        " adopted yet (Callaway and Sant'Anna, 2021)"
    ),
}
REFERENCES = {
    "Agresti and Caffo, 2000": "Am Stat 54:280",
    "Callaway and Sant'Anna, 2021": "J Econom 225:200",
    "Chernozhukov et al., 2018": "Econom J 21:C1",
    "Cinelli and Hazlett, 2020": "J R Stat Soc B 82:39",
    "Deville and Särndal, 1992": "J Am Stat Assoc 87:376",
    "Robins, Mark and Newey, 1992": "Biometrics 48:479",
    "Robins, Rotnitzky and Zhao, 1994": "J Am Stat Assoc 89:846",
    "Rubin and van der Laan, 2007": "Int J Biostat 3(1):4",
    "Sant'Anna and Zhao, 2020": "J Econom 219:101",
    "VanderWeele and Ding, 2017": "Ann Intern Med 167:268",
}


def methods_text(record: Record) -> str:
    """It says only what was done for this answer, and ends with the works that it cites."""
    if not record.method.estimator:
        return "This answer was stored by an earlier losam, which kept no account of its methods."
    parts = [
        *_estimand(record),
        *_fits(record),
        *_design(record),
        *_inference(record),
        wording.assumption(record, with_remark=False),
        f"We used losam {record.method.version}, with seed {record.settings['seed']}.",
    ]
    text = " ".join(parts)
    cited = [f"{work}, {place}" for work, place in REFERENCES.items() if f"({work})" in text]
    return f"{text} References: {'; '.join(cited)}." if cited else text


def _estimand(record: Record) -> list[str]:
    first, second = record.target.change
    whom = "over all rows"
    if DESIGNS[record.target.design].population:
        whom = "over the units and times under the policy"
    elif record.target.among_treated:
        whom = f"over the rows at {second}"
    scale = record.target.scale.replace("-", " ")
    estimator = ESTIMATORS[record.method.estimator]
    if record.method.estimator == "weighting" and not record.method.adjusted_for:
        estimator = "a plain comparison of the groups"
    sentences = [
        f"We estimated {wording.outcome_words(record)} with {record.target.cause} set to {second}"
        f" and to {first}, {whom}, and their {scale}, by {estimator}.",
        f"We compared {counted(record.method.rows, 'row')}, and adjusted for"
        f" {listing(record.method.adjusted_for, most=40) or 'no column'}.",
    ]
    if unsettled := sum(column.role == "open" for column in record.columns.roles):
        least, most = (wording.number(record, end) for end in record.timing.bounds)
        sentences.append(
            f"For {counted(unsettled, 'column')}, whether to adjust was guessed from a causal graph"
            f" that was learnt from the data. Over other choices, the intervals reach from {least}"
            f" to {most} {wording.shown_unit(record)}".strip()
            + "."
        )
    return sentences


def _fits(record: Record) -> list[str]:
    if record.method.estimator == "cohorts":
        if not record.method.adjusted_for:
            return []
        return [
            "The controls' changes were fitted by ridge regression on those columns, with their"
            " odds of adopting as weights in cohorts that were large enough (Sant'Anna and Zhao,"
            " 2020)."
        ]
    sentences = []
    is_trial = DESIGNS[record.target.design].randomised and record.method.estimator == "weighting"
    if record.method.adjusted_for:
        learner = record.settings["learner"] or (
            "a stack of ridge or logistic regressions on lines, splines and products, and by"
            " gradient-boosted trees where those improved on it"
        )
        fitted = "The outcome was" if is_trial else "The cause and the outcome were"
        sentences.append(
            f"{fitted} predicted by {' '.join(learner.split())}, with {FOLDS}-fold"
            " cross-fitting (Chernozhukov et al., 2018)."
        )
    if is_trial:
        sentences.append("The propensity was each arm's share of the rows.")
    elif record.method.estimator == "weighting" and record.method.adjusted_for:
        clipping = (
            f"Propensities were clipped at {MIN_PROPENSITY:g}, or lower for a level with under a"
            " quarter of the rows, and the weights were normalised"
        )
        if not record.settings["learner"]:
            clipping += " and calibrated (Deville and Särndal, 1992)"
        sentences.append(f"{clipping}.")
    elif record.method.estimator == "g-estimation":
        terms = "effect modifiers" if record.tables.levels else "spline and effect modifiers"
        sentences.append(f"The model's {terms} were chosen by score tests.")
    return sentences


def _design(record: Record) -> list[str]:
    settings = record.settings
    sentences = []
    if record.method.within:
        sentences.append(
            f"Rows were compared within each {' and each '.join(map(str, record.method.within))}."
        )
    if settings["weights"] is not None:
        sentences.append(f"Every fit and mean was weighted by {settings['weights']}.")
    if record.target.horizon:
        sentences.append(
            "Censoring was met by a doubly robust transformation of the outcome (Rubin and van der"
            " Laan, 2007), from proportional hazards of the event and of being lost. The chance of"
            f" being followed was clipped at {MIN_OBSERVATION_PROBABILITY:g}."
        )
    if record.method.reweighted:
        sentences.append(
            "Complete rows were weighted by the inverse of their chance of being complete, clipped"
            f" at {MIN_OBSERVATION_PROBABILITY:g}, which assumes that values are missing at random."
        )
    if record.tables.groups:
        sentences.append(
            f"The analysis was repeated within groups of {settings['by']}, which were compared by"
            " Wald's test."
        )
    return sentences


def _inference(record: Record) -> list[str]:
    interval = "The 95% interval comes from the influence function"
    if (unit := record.settings["reading"]["unit"]) is not None:
        interval += f", clustered by {unit}"
    if record.target.scale != "difference":
        interval += ", by the delta method on the log scale"
    elif record.target.risk_of and record.tables.levels and record.method.estimator != "cohorts":
        interval += ", with pseudo-events (Agresti and Caffo, 2000)"
    sentences = [f"{interval}."]
    if record.sensitivity.e_values:
        sentences.append("We give E-values for hidden confounding (VanderWeele and Ding, 2017).")
    elif record.sensitivity.robustness is not None:
        sentences.append("We bounded hidden confounding by partial R² (Cinelli and Hazlett, 2020).")
    return sentences
