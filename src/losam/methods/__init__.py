"""Causal discovery methods. `registry` lists them, and each returns a `result.Ordering`."""
