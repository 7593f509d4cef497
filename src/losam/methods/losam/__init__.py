"""LoSAM (Hiremath, Ghosal and Gan, UAI 2025), for x_j = f_j(parents) + ε_j, f_j linear or not.

`roots` is the paper's Algorithm 1 and `sorting` its Algorithm 2. `as_printed` joins them as its
Algorithm 3 does, and `as_run` as the authors' scripts do. They put their questions to `evidence`,
which answers with the regression, independence test and mutual information in `parts`.
"""
