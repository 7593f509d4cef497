"""How jobs are run: the warm server, the isolation of seeds, and the console."""
