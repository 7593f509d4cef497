"""Snakemake finds a logger plugin by its package's name. The make targets put this on the path."""

from losam.evaluation.runner.logger_plugin import LogHandler

__all__ = ["LogHandler"]
