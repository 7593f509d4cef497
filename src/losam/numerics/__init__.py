"""Tests, estimators and regressions on plain arrays. Nothing here knows of graphs."""
