format: 1
name: own-data
seeds: 3

datasets:
  greenhouse:
    table: docs/examples/greenhouse.csv
    truth: docs/examples/greenhouse-edges.csv
    n: 250
    label: Greenhouse

experiments:
  plants:
    data: { source: greenhouse }
    methods: [losam-refined, losam, direct-lingam]
    figures:
      plants-table: { kind: table }
