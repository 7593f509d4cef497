"""The files that a discovery is saved as: the page, its pictures and the exports."""

FILES = (
    *("edges.csv", "order.csv", "stability.csv", "confounded.csv", "graph.graphml", "graph.dot"),
    *("graph.dagitty", "graph.svg", "graph.png", "record.json", "report.html"),
    *("review.csv", "review.svg"),
)
