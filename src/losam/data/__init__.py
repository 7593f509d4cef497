"""Where data come from: simulators, the Sachs files and users' tables."""
