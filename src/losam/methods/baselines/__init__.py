"""A module for each of other people's methods, with `fit(X, seed)`."""
