"""The statistical thresholds of `effect`, each defined once.

`ALPHA_` is the significance level of a test. Settings of the learners, and limits on time and
memory, stand beside the code that they govern.
"""

# What a comparison needs
MIN_ROWS_PER_LEVEL = 10  # of a discrete treatment
MIN_ROWS_PER_TRIAL_ARM = 5  # a trial fits no propensity, so fewer will do
MIN_WITHIN_VARIANCE = 1e-6  # fraction of the treatment's variance within fixed effects
# Where a treatment switches off, difference-in-differences must keep this fraction of each arm:
MIN_COMPARABLE_FRACTION = 0.5
MIN_CELL_CLUSTERS = 20  # units times periods, to cluster by where the units are too few

# Truncation, which trades a little bias for much variance
MIN_PROPENSITY = 0.01  # for a level with a quarter of the rows or more
MIN_OBSERVATION_PROBABILITY = 0.02  # of being a complete case, or of remaining uncensored
MAX_LEVERAGE = 0.9  # of one observation, in the HC3 correction of its residual

# Selecting the structural mean model
ALPHA_SPLINE_SIZE = 0.02  # a lower level gives narrower intervals, and more bias
ALPHA_VARYING_CURVATURE = 0.01  # over all the candidate modifiers
MIN_MODIFIER_Z = 2.5  # of the score test for an effect modifier

# Small-sample inference
MIN_SANDWICH_CLUSTERS = 20  # effective clusters: with fewer, the sandwich variance is too small
MIN_EVENTS_PER_ARM = 5  # with fewer, an arm's outcomes cannot show their own variance

# Positivity (overlap). An observation violates it beyond one of these:
EXTREME_PROPENSITY = 0.025
EXTREME_UNCENSORED_PROBABILITY = 0.05  # of being followed to the horizon
# There is no estimate beyond this fraction of the observations, or this R² of the treatment:
MAX_TOLERATED_VIOLATIONS = 0.2
MAX_TOLERATED_TREATMENT_R2 = 0.995
MAX_TOLERATED_FOLLOW_UP_VIOLATIONS = 0.5  # for the others, a model of the hazard takes over
MAX_TOLERATED_AUTOCORRELATION = 0.4  # nor beyond this one, at which the variance is over double
# A warning is given beyond these fractions of the observations:
MAX_POSITIVITY_VIOLATIONS = 0.05
MAX_FOLLOW_UP_VIOLATIONS = 0.1
MAX_COMPLETENESS_VIOLATIONS = 0.05
# And beyond these:
MAX_TREATMENT_R2 = 0.9  # of the treatment on the covariates
MIN_AT_RISK_AT_HORIZON = 10  # in each arm

# Precision: a warning is given beyond these
MIN_SAMPLE_SIZE = 100
MIN_ROWS_PER_COVARIATE = 10
MIN_CLUSTERS = 20
MIN_EFFECTIVE_CLUSTERS = 6  # with fewer, the interval rests on a model of equal variances
MIN_EVENTS_CONTINUOUS = 10  # in all, for a continuous treatment
MAX_VARIANCE_FROM_ONE_ROW = 0.4  # fraction of the estimate's variance
MAX_AUTOCORRELATION = 0.15  # of the influence function between neighbouring rows
MIN_AUTOCORRELATION_Z = 3.5

# Missing covariates. Complete cases are weighted if they number this fraction of the rows,
MIN_COMPLETE_FRACTION = 0.1
COMPLETE_CASES_RANGE = (50, 1000)  # though never fewer than the first, and the second will do,
MAX_INAPPLICABLE_FRACTION = 0.1  # and if no more than this fraction could never have the value.
ALPHA_OUTCOME_PREDICTS_GAPS = 0.02  # for the outcome to join the model of completeness

# Diagnostics of missingness
MIN_INCOMPLETE_FRACTION = 0.02  # below this, weighting and missing indicators cannot differ much
ALPHA_DIFFERENTIAL_MISSINGNESS = 0.01  # between the arms
MAX_MISSINGNESS_DISAGREEMENT = 2.0  # standard errors, between weighting and missing indicators

# Two readings of the table agree within so many standard errors, and this ratio of those
MAX_READINGS_DISAGREEMENT = 1.0
MAX_READINGS_ERROR_RATIO = 1.7

# Diagnostics of a design
ALPHA_BASELINE_IMBALANCE = 0.001  # in a trial
ALPHA_PRE_TRENDS = 0.001  # of each of two tests: of a linear trend, and at any one event time
ALPHA_WEAK_PRE_TRENDS = 0.02  # too weak to withhold the estimate, but worth a look
ALPHA_MATCHED_ON_OUTCOME = 1e-6  # of the test that outcomes are too alike in number across units
MIN_SELDOM_SWITCHING = 0.7  # fraction of the switching units that do so at most twice
ALPHA_EARLIER_EVENTS = 0.001  # a sign of undeclared follow-up: rows with the event end sooner
ALPHA_DYNAMIC_EFFECT = 0.01  # of the test that it grows or fades, under two-way fixed effects
MIN_PERSISTENCE = 0.6  # of a treatment from one period to the next, to suggest a panel's policy
ALPHA_CLUSTERED_ASSIGNMENT = 1e-4  # that the units of each level are treated alike by chance
ALPHA_RANK_PREDICTS = 0.01  # the treatment, and the outcome: a numbering is then a covariate
ALPHA_INTERVAL_ROWS = 1e-6  # that only each subject's last row has an event by chance
ALPHA_MEANINGFUL_BLANKS = 0.001  # that one kind of row is blank more often than another,
MAX_BLANKS_DIFFERENCE = 0.1  # and by more than this fraction of its rows
