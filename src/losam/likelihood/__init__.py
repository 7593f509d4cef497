"""The scorers that the search is handed: what a variable costs, given its parents."""
