format: 1
name: own-methods
seeds: 5

methods:
  kurtosis:
    function: docs/examples/my_method.py:by_kurtosis
    params: { power: 4 }
    time_limit: 60
    label: Kurtosis
  peak:
    command: [python, docs/examples/my_command.py, "{data}", "{order}"]
    label: Peak

experiments:
  trial:
    data: { n: 300, linear: [0, 1] }
    methods: [kurtosis, peak, losam]
    figures:
      trial-curves: { kind: curves, x: linear }
