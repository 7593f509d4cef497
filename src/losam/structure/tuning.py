"""The tuned constants of the refined method, each with what it trades off.

Those of single kernels stand beside them, in `losam.numerics`.
"""

# The penalty, in units of log n. A parent costs 1.
EDF_PENALTY = 0.15  # for each effective degree of freedom: more favours lines over curves
NON_GAUSSIAN_PENALTY = 1.0  # less lets a wrong direction buy a non-Gaussian density
WIDTH_PENALTY = 1.5  # nats more for a parent, times log(d / 10): false edges against weak ones

# Which noise models compete for a column
MAX_ORDINAL_VALUES = 10  # so few get an ordered probit, which cannot see the noise's shape
HEAVY_TIE = 0.1  # as does this share of rows on one value: dequantising it would invent noise
RARE_LEVEL = 0.01  # share of the rows under which levels are pooled: detail against time
LIMIT_SHARE = 0.01  # of the rows on an end value for a Tobit model: less takes ties for limits
LIMIT_EXCESS = 4  # and so many times the rows on the values next to it
SKEWED = 0.02  # nats a row that a Gaussianising transform must gain: less tries more fits
VERY_SKEWED = 0.2  # the same gain, from which curves of a parent are drawn on that scale
MIN_ROWS = 15  # for any fit: fewer scores more families of incomplete data, more noisily
OUTLIER_LEVEL = 0.001  # of the test that another column explains far values: more keeps more

# Noise models
TRANSFORM_KNOTS = 6  # of the post-nonlinear spline: more fit sharper bends, backwards too
TRANSFORM_POINTS = 100  # quantiles at which its slope is fitted: accuracy against time
MIN_TRANSFORM_GAIN = 6.0  # in nats under Gaussian noise, to be scored: less is slower
SCALE_BUMPS = 5  # in the log scale as a curve of the mean: bias against variance
SCALE_RIDGE = 1.0  # on those bumps: more falls back on a constant scale sooner
SCALE_GAIN = 8.0  # nats that a varying scale must promise to be fitted: less is slower
SCALE_CLIP = 5.0  # times its expected size at which a residual is clipped: less is more robust
ROBUST_FROM = 8.0  # median absolute residuals from which a robust refit is tried: less is slower
ROBUST_TAIL = 9.0  # their square at which a row has half its weight: efficiency against robustness
THRESHOLD_KNOTS = 4  # of the spline through a probit's thresholds: bias against variance
LOGIT_RIDGE = 0.003  # keeps odds finite where a cause settles a category: more biases them

# Regression bases
SINGLE_BUMPS = (6, 14, 36)  # tried for a lone parent: more sizes fit finer curves, more slowly
ADDITIVE_BUMPS = (8,)  # the same for each of several parents
PARENT_SCALE_BUMPS = 4  # the same for each parent in the log scale
REFIT_WITHIN = 0.05  # nats a row by which a fit may trail and still be refitted: more is slower
INCOMPLETE = 0.02  # share of a column missing, from which scores are paired: less is slower
PLAIN_REFIT_REACH = 4  # times that for the plainest model, whose scale can mimic a transform
SCORE_TEST_GAIN = 0.8  # nats for each added function, for a discrete model to fit it: the same

# Projection pursuit: each of these buys a closer fit with time
UNITS_AT_ONCE = 4  # sigmoid units added in a round of training
MAX_UNITS = 16  # in all
MAX_PARAMETERS = 160  # in all
MAX_INPUTS = 8  # parents and their levels, past which a family stays additive
FIRST_STEPS = 6  # of Levenberg-Marquardt in the first round
LATER_STEPS = 8  # in each later round
MAX_ROUNDS = 7  # for one family
FIRST_GAIN_SHARE = 0.3  # of a first fit's gain over a line that training is expected to add
NEGLIGIBLE_GAIN = 0.01  # nats a row under which a round is the last
BOTH_PURSUITS = 0.1  # nats a row that curves gain, from which a transform is doubted
INTERACTION_GAIN = 3.0  # nats in a score test, from which a family is pursued at once
WARM_START_WITHIN = 0.05  # nats a row by which a family may trail the one whose pursuit it takes

# The search. Signals are in standard deviations: a lower one finds fainter parents, more slowly.
WIDTH_ALLOWANCE = 0.6  # taken off each, times log(d / 10)
NARROW = 50  # columns up to which all predecessors are tried as linear parents: more is slower
SINGLE_PARENTS = 4  # strongest pairs scored first for each variable: a better start against time
PAIR_SIGNAL = 2.5  # to score a variable as another's only parent
SIGNAL = 3.0  # to try it as one more parent
FAINT_SIGNAL = 1.5  # to try it at a local optimum
SWAP_SIGNAL = 0.5  # to try it in place of a parent that is its neighbour
FAINT_TRIES = 2  # such tries for a variable: more find more, and more by chance
CANDIDATES = 5  # strongest signals considered for a variable: recall against time
ADDITIONS_AT_ONCE = 2  # of those scored in one step: fewer steps against wasted fits
SMALL_FAMILY = 4  # parents up to which swaps and joint additions are tried: the same
ELIMINATION_T2 = 1.6  # the squared t that keeps a parent, in units of log n: less proposes more
LINEAR_NEIGHBOURS = 10  # whose subsets all get a linear score: each one more doubles the time
LINEAR_PERTURBATIONS = 15  # for each variable under that score: optimality against time
MAX_PARENTS = 20  # of one variable: dense graphs against time
CLOSE_REVERSAL = 0.4  # nats a row within which a reversal is tried with other parents: the same
PERTURBATIONS = 4  # of the best order for each variable: optimality against time
STEP_SIZE = 0.3  # new families for each variable in a step on a wide table: steps against waste
BUDGET = 100  # proposals for each variable, past which edges are only removed or reversed: the same
START_ROWS = 250  # that LoSAM's first order is found on: a better start against time
START_COLUMNS = 20  # up to which it is found at all: the same
SAMPLE_ROWS = 2000  # of a long table that are searched first: sure directions against time
MIN_SAMPLE = 750  # of those rows, where fits are wide: the same
THREADED_CELLS = 4000  # rows times mean levels for threads: smaller fits queue for Python's lock
SPARSE_WORK = 5.0  # the mean of (1 + parents)² up to which all the rows are used: more is slower
LONG_BUDGET = 6  # proposals for each variable on all its rows, where faint parents never run out
SURE_DIFFERENCE = 25.0  # nats in that sample that fix a direction: less is faster, and keeps errors


# Edge probabilities and hidden causes
EVIDENCE_ROWS = 1500  # past which rows add no certainty: as many as the curve was fitted on
TESTED_ROWS = 1000  # of the residuals' tests: with more, flaws too small to matter would show
RESIDUAL_LEVEL = 0.01  # shared out over the pairs of residuals: hidden causes against false alarms
CAUSE_LEVEL = 1e-5  # and over the edges: stricter, as a slightly wrong curve shows there too
FITS_UP_TO = 2.5  # times its mean, the statistic up to which an edge's model is taken to fit
CLOSE_CALL = 0.05  # nats a row over its reversal, under which an edge is tested more loosely
CLOSE_CALL_LEVEL = 0.1  # at this level, shared out: the same trade
HIDDEN_GAIN = 10.0  # nats by which a hidden cause must beat an edge: less drops more true edges
HIDDEN_FIRST_LOOK = 1.0  # times the edge's squared error, up to which that is tried: more is slower
HIDDEN_DEPENDENCE = 2.0  # times its mean, the edge's statistic from which any gain will do
