"""Simulators and real benchmarks. Each gives a `sample.Sample`."""
