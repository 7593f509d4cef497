# Loaded by itself, and it overrides --profile key by key: keep cluster settings out of here.
rerun-incomplete: true
keep-going: true
show-failed-logs: true
scheduler: greedy # the default solver costs more than most jobs do
