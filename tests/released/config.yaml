# Every key of format 1. The first release, fe174d2, wrote results/stored from it.
format: 1
name: stored
seeds: 2
batch: 2
time_limit: 60
cutoff: 0.01
edges: cam
methods:
  losam: { params: { alpha: 0.05 } }
  strict: { order: losam, cutoff: 0.001, label: Strict }
  refined: { method: losam-refined, edges: likelihood }
  pc: { function: "docs/examples/my_method.py:by_kurtosis", params: { power: 4 }, experiments: [field] }
  broken: { command: ["false", "{data}", "{order}", "{seed}", "{graph}"], params: { graph: 1 }, sources: [], time_limit: 5 }
datasets:
  measured: { table: docs/examples/greenhouse.csv, truth: docs/examples/greenhouse-edges.csv, n: 30, label: Plants }
experiments:
  field:
    title: Field
    data: { d: 3, n: 40, digits: 3, source: families, mechanism: spline, graph: scale-free, violation: none, noise: heavy, density: 1, linear: 0.5 }
    methods: [losam, strict, refined, broken]
  report:
    include: [field]
    seeds: 2
    data: [{ source: measured }]
    methods: [losam]
    figures:
      numbers: { kind: table, by: dataset, where: { source: [families, measured] }, methods: [losam, refined], caption: Stored, paper: None }
      lines: { kind: curves, x: n, statistic: mean, wide: true }
