"""The search for the cheapest graph. It is handed a scorer, and knows nothing of its fits."""
