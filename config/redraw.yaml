# What `make redraw` reads.
name: redrawn
scores: results/published/runs.csv
