"""Score-based structure learning: a decomposable score, and a search for the DAG with the least."""
