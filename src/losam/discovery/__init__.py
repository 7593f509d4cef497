"""From one table to a graph that its owner can judge."""
