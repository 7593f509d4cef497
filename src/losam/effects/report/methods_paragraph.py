"""The paragraph on an answer's methods, for a paper."""

from losam.base.messages import counted, listing
from losam.effects.designs.choice import DESIGNS
from losam.effects.nuisance.folds import FOLDS
from losam.effects.record import Record
from losam.effects.report import wording
from losam.effects.tuning import MIN_OBSERVATION_PROBABILITY, MIN_PROPENSITY

BY_COHORTS = (
    "staggered difference-in-differences, with each adoption cohort against the"
    " not-yet-treated units (Callaway and Sant'Anna, 2021)"
)
ESTIMATORS = {
    "weighting": "augmented inverse probability weighting, AIPW (Robins, Rotnitzky and Zhao, 1994)",
    "g-estimation": "g-estimation of a structural mean model (Robins, Mark and Newey, 1992)",
    "callaway-santanna": BY_COHORTS,
    "cohorts": BY_COHORTS,  # as earlier releases stored it
    "two-stage": (
        "two-stage difference-in-differences, which imputes the treated observations from a fit"
        " to those not yet treated (Gardner, 2022)"
    ),
}
REFERENCES = {
    "Agresti and Caffo, 2000": "Am Stat 54:280",
    "Callaway and Sant'Anna, 2021": "J Econom 225:200",
    "Chernozhukov et al., 2018": "Econom J 21:C1",
    "Cinelli and Hazlett, 2020": "J R Stat Soc B 82:39",
    "Deville and Särndal, 1992": "J Am Stat Assoc 87:376",
    "Donald and Lang, 2007": "Rev Econ Stat 89:221",
    "Gardner, 2022": "arXiv:2207.05943",
    "Robins, Mark and Newey, 1992": "Biometrics 48:479",
    "Robins, Rotnitzky and Zhao, 1994": "J Am Stat Assoc 89:846",
    "Rubin and van der Laan, 2007": "Int J Biostat 3(1):4",
    "Sant'Anna and Zhao, 2020": "J Econom 219:101",
    "VanderWeele and Ding, 2017": "Ann Intern Med 167:268",
    "Wooldridge, 2023": "Econom J 26:C31",
}


def methods_text(record: Record) -> str:
    """Return the paragraph. It says only what was done, and ends with the works cited."""
    if not record.method.estimator:
        return "This answer was stored by an earlier losam, which kept no account of its methods."
    if record.inference.reason:
        return f"No effect was estimated. {record.inference.reason}"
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
    whom = "over all observations"
    estimand = "the average treatment effect, ATE"
    population = DESIGNS[record.target.design].population
    if population or record.target.among_treated:
        whom = f"over {population or f'the observations at {second}'}"
        estimand = "the average treatment effect on the treated, ATT"
    scale = record.target.scale.replace("-", " ")
    estimator = ESTIMATORS[record.method.estimator]
    if record.method.estimator == "weighting" and not record.method.adjusted_for:
        estimator = "a crude comparison of the arms"
    sentences = [
        f"We estimated {wording.outcome_words(record)} with {record.target.cause} set to {second}"
        f" and to {first}, {whom}, and their {scale} ({estimand}), by {estimator}.",
        f"We analysed {counted(record.method.rows, 'observation')}, and adjusted for"
        f" {listing(record.method.adjusted_for, most=40) or 'no covariate'}.",
    ]
    if left_out := record.method.left_out:
        counts = "; ".join(f"{count:,} ({reason})" for reason, count in left_out.items())
        sentences.append(f"These rows were not analysed: {counts}.")
        if "not in the random sample" in left_out:
            sentences.append(
                "That sample was stratified by treatment and event, and weighted back."
            )
    if unsettled := sum(column.role == "open" for column in record.columns.roles):
        least, most = (wording.number(record, end) for end in record.timing.bounds)
        sentences.append(
            (
                f"For {counted(unsettled, 'variable')} of unknown timing, whether to adjust was"
                " decided by a causal graph that was learnt from the data. Over other adjustment"
                f" sets, the confidence intervals reach from {least} to {most}"
                f" {wording.shown_unit(record)}"
            ).strip()
            + "."
        )
    return sentences


def _panel_fits(record: Record) -> list[str]:
    estimator = record.method.estimator
    sentences = [] if estimator == "cohorts" else ["We used the diff-diff library."]
    if estimator == "two-stage" and record.target.scale == "ratio":
        sentences.append(
            "The outcome was divided by its fit from a Poisson regression with unit and period"
            " effects (Wooldridge, 2023)."
        )
    if record.method.adjusted_for and estimator == "two-stage":
        sentences.append(
            "That fit was linear in the covariates, and let trends depend on their first values."
        )
    elif record.method.adjusted_for:
        sentences.append(
            "The controls' changes were regressed on the covariates and, if the cohorts were large"
            " enough, weighted by their odds of adoption (Sant'Anna and Zhao, 2020)."
        )
    return sentences


def _fits(record: Record) -> list[str]:
    if DESIGNS[record.target.design].population:
        return _panel_fits(record)
    sentences = []
    is_trial = DESIGNS[record.target.design].randomised and record.method.estimator == "weighting"
    if record.method.adjusted_for:
        learner = record.settings["learner"] or (
            "a stack of ridge or logistic regressions on linear terms, splines and interactions,"
            " and by gradient-boosted trees where those improved on it"
        )
        fitted = "The outcome was" if is_trial else "The treatment and the outcome were"
        sentences.append(
            f"{fitted} predicted by {' '.join(learner.split())}, with {FOLDS}-fold"
            " cross-fitting (Chernozhukov et al., 2018)."
        )
    if is_trial:
        sentences.append("The propensity score was each arm's proportion of the sample.")
    elif record.method.estimator == "weighting" and record.method.adjusted_for:
        clipping = (
            f"Propensity scores were truncated at {MIN_PROPENSITY:g}, or lower for an arm with"
            " under a quarter of the observations, and the weights were normalised"
        )
        if not record.settings["learner"]:
            clipping += " and calibrated (Deville and Särndal, 1992)"
        sentences.append(f"{clipping}.")
    elif record.method.estimator == "g-estimation":
        terms = [] if record.tables.levels else ["spline"]
        terms += [] if record.method.within else ["effect modifiers"]
        if terms:
            sentences.append(f"Score tests chose the model's {' and '.join(terms)}.")
    return sentences


def _design(record: Record) -> list[str]:
    settings = record.settings
    sentences = []
    if record.method.within:
        sentences.append(
            f"We included fixed effects for {' and '.join(map(str, record.method.within))}."
        )
    if settings["weights"] is not None:
        if record.method.learner_took_weights:
            sentences.append(f"Every fit and mean was weighted by {settings['weights']}.")
        else:
            sentences.append(
                f"Every mean was weighted by {settings['weights']}. The learner takes no weights,"
                " so its fits were not."
            )
    is_crude = record.tables.levels and not (record.method.adjusted_for or record.method.within)
    if record.target.horizon and is_crude:
        sentences.append("Right-censoring was handled by the Kaplan-Meier estimator in each arm.")
    elif record.target.horizon:
        sentences.append(
            "Right-censoring was handled by a doubly robust transformation (Rubin and van der"
            " Laan, 2007), with proportional-hazards models for the event and for censoring. The"
            " probability of remaining uncensored was truncated at"
            f" {MIN_OBSERVATION_PROBABILITY:g}."
        )
    if record.method.reweighted:
        sentences.append(
            "Complete cases were weighted by the inverse of their probability of being complete,"
            " with large weights truncated, which assumes that values are missing at random."
        )
    if record.tables.groups:
        sentences.append(
            f"The analysis was repeated within subgroups of {settings['by']}, which were compared"
            " by a Wald test."
        )
    return sentences


def _inference(record: Record) -> list[str]:
    interval = "The 95% confidence interval comes from the influence function"
    if columns := record.method.clustered_by:
        interval += f", clustered by {' and '.join(map(str, columns))}"
    if record.target.scale != "difference":
        interval += ", by the delta method on the log scale"
    elif (
        record.target.risk_of
        and record.tables.levels
        and not DESIGNS[record.target.design].population
    ):
        interval += ", with pseudo-events (Agresti and Caffo, 2000)"
    sentences = [f"{interval}."]
    if record.inference.is_floored:
        sentences.append(
            "As few clusters or events carry the comparison, it was widened to that of a"
            " random-effects model with equal variances (Donald and Lang, 2007)."
        )
    if record.sensitivity.e_values:
        sentences.append(
            "We report E-values for unmeasured confounding (VanderWeele and Ding, 2017)."
        )
    elif record.sensitivity.robustness is not None:
        sentences.append(
            "We assessed sensitivity to unmeasured confounding by partial R² (Cinelli and"
            " Hazlett, 2020)."
        )
    return sentences
