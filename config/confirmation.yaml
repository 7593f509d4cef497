# The comparisons of claims 4, 5, 6 and 9 that 30 seeds leave open, on seeds 1000 to 1299.
format: 1
name: confirmation
seeds: 300

experiments:
  confirm-gain:
    first_seed: 1000
    data: { n: [300, 400, 500, 600, 700, 800, 900, 1000] }
    methods: [losam, nhts, resit, nogam, direct-lingam, rand-sort]
  confirm-score: { first_seed: 1000, data: { n: [300, 400, 800] }, methods: [losam, score] }
  confirm-cam:
    first_seed: 1000
    data: [{ n: [300, 400, 600, 800] }, { density: 2, linear: [0.25, 0.5, 0.75] }, { noise: gaussian, linear: 0 }]
    methods: [losam, cam]
  confirm-sachs:
    first_seed: 1000
    data: { source: sachs }
    methods: [losam, nhts, resit, cam, direct-lingam, rand-sort, var-sort]
