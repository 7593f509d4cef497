"""From a config to experiments, and to each job's settings, resources and digest."""
