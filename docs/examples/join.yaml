methods:
  kurtosis:
    function: docs/examples/my_method.py:by_kurtosis
    label: Kurtosis
    experiments: [sparse, sachs]
