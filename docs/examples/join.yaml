name: kurtosis
seeds: 10 # leave this out for the paper's 30

methods:
  kurtosis:
    function: docs/examples/my_method.py:by_kurtosis
    label: Kurtosis
    experiments: [sparse, sachs-raw, hubs]

experiments:
  sparse: # one of the paper's, with a further figure
    figures:
      my-curves: { kind: curves, x: linear, by: noise, methods: [losam, direct-lingam, cam], metrics: [a_top, f1] }
  hubs: # a new setting, in which every method is fitted here
    title: Scale-free graphs with Student-t noise
    data: { graph: scale-free-in, noise: student-t }
    methods: [losam, direct-lingam, cam]
