format: 1
name: own-methods
seeds: 5

methods:
  kurtosis:
    function: docs/examples/my_method.py:by_kurtosis
    params: { power: 4 }
    time_limit: 60
    label: Kurtosis
  links:
    function: docs/examples/my_method.py:by_partial_correlation
    label: Links
  peak:
    command: [python, docs/examples/my_command.py, "{data}", "{order}"]
    label: Peak

simulators:
  chain:
    function: docs/examples/my_simulator.py:chain
    settings: { d: 5, n: 300, steepness: 1 }

experiments:
  trial:
    data: { source: chain, steepness: [0.5, 2] }
    methods: [kurtosis, links, peak, losam]
    figures:
      trial-curves: { kind: curves, x: steepness }
