"""From bytes to columns: `source` gives rows, `header` the names, and `fields` the values."""
