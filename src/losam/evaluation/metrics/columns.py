"""The columns of runs.csv, which docs/workflow.md describes. The Snakefile reads this."""

KEY = ["dataset", "method", "seed"]
SETTINGS = [
    *("source", "d", "n", "density", "linear", "noise"),
    *("mechanism", "graph", "violation", "digits", "edge_rule"),
]
SYMBOLS = {"linear": "p", "density": "k"}  # of settings, as the paper writes them
METRICS = [
    *("a_top", "f1", "shd", "precision", "recall", "sid"),
    *("root_precision", "root_recall", "root_f1", "found_edges"),
]
LOWER_IS_BETTER = ("shd", "shd_once", "sid")
SECONDS = ["order_seconds", "graph_seconds"]
# Absent from the files of earlier releases.
LATER = ["kind", "shd_once", "certainty", "machine", "weight", "arrows"]
LATER += ["treatment_arrows", "false_links", "standardise"]
COLUMNS = [
    *(*KEY, "status", "reason", *METRICS, *SECONDS, *SETTINGS),
    *("true_edges", "sortability", "draws", "order", "format", *LATER),
]
TEXT = [
    *("dataset", "method", "status", "reason", "source", "noise"),
    *("mechanism", "graph", "violation", "edge_rule", "order", "kind", "machine", "arrows"),
    "treatment_arrows",
]
