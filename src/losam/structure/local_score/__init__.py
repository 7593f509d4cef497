"""Local scores: the penalised negative log likelihood of one variable, given its parents."""
