# What `make join` reads before your own config, which may override it.
name: joined
join: results/published/runs.csv
