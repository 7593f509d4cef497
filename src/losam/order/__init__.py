"""A module for each method, and nothing else. `losam.ordering.registry` lists them."""
