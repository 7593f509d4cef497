"""One question about a table to its answer: roles, estimators, bounds and the page."""
