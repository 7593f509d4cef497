# A few minutes on a laptop: every quick method and kind of figure, with few seeds.
format: 1
name: quick
seeds: 3
theorems: { seeds: 1 }

experiments:
  sparse:
    title: Sparse graphs
    data: { n: 300, linear: [0, 0.5, 1] }
    methods: [losam, losam-printed, losam-refined, likelihood-refined, random-refined, additive-refined, direct-lingam, resit,
              score, nogam, caps, cam, nhts, dagma, var-sort, r2-sort, kurtosis-sort, rand-sort, column-order,
              das, listen, flop, pc, ges, boss]
    figures:
      sparse-tradeoff: { kind: tradeoff, caption: "Accuracy against time, on ER1 graphs with 300 rows." }
      sparse-curves:
        { kind: curves, x: linear, caption: "ER1 graphs with 300 rows." }
      sparse-boxes: { kind: boxes, caption: "ER1 graphs with 300 rows, over all three shares. Markers are means." }
      sparse-runtime: { kind: runtime, x: linear, caption: "ER1 graphs with 300 rows." }
      sparse-differences:
        { kind: differences, methods: [cam, losam, losam-printed, losam-refined], caption: "ER1 graphs with 300 rows." }
      sparse-paired: { kind: paired, methods: [losam, direct-lingam, cam], caption: "ER1 graphs with 300 rows, over all three shares." }
      sparse-lead: { kind: lead, methods: [losam-refined, losam, direct-lingam, cam], caption: "ER1 graphs with 300 rows." }

  sachs:
    title: Sachs
    seeds: 30
    data: { source: sachs }
    methods: [losam, direct-lingam, var-sort, r2-sort, rand-sort]
    figures:
      sachs-table:
        { kind: table, paper: Table 2, caption: "Standardised subsamples of 300 from all 7466 rows, against cdt's 18 edges." }

  pairs:
    title: Tübingen pairs
    seeds: 20
    data: { source: tuebingen, n: 300 }
    methods: [losam-refined, losam, direct-lingam]
    figures:
      pairs-decided: { kind: decided, caption: "The first 20 pairs, with at most 300 rows each, the surest first." }
      pairs-table: { kind: pairs, caption: "The first 20 pairs." }
      pairs-directions: { kind: directions, caption: "The first 20 pairs, unweighted." }
