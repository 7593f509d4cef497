# The config of a workflow that snakedeploy has deployed. It amends paper.yaml key by key, and so
# runs the whole paper as it stands. README.md explains the keys.
seeds: 30
