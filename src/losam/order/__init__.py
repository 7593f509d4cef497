"""Ordering methods: one module each, listed in `registry`."""
