"""A simulated greenhouse, for trying the command. Its true edges are known."""

import numpy as np

from losam.base.spreadsheets import csv_text

EDGES = {
    ("sunlight", "temperature"),
    ("temperature", "soil moisture"),
    ("watering", "soil moisture"),
    ("soil moisture", "growth"),
    ("sunlight", "growth"),
    ("temperature", "pests"),
    ("growth", "harvest"),
    ("pests", "harvest"),
}


def example_csv(seed: int = 0, n: int = 1000) -> str:
    """The simulated greenhouse table, as CSV text."""
    rng = np.random.default_rng(seed)
    sunlight = rng.uniform(2, 14, n)
    watering = rng.gamma(4, 2, n)
    temperature = 12 + 1.1 * sunlight + rng.uniform(-4, 4, n)
    moisture = 45 + 1.8 * watering - 0.9 * temperature + rng.laplace(0, 2.5, n)
    growth = 8 * np.exp(-(((moisture - 42) / 12) ** 2)) + 3 * np.log(sunlight) + rng.normal(0, 1, n)
    pests = 25 / (1 + np.exp((24 - temperature) / 2)) + rng.gamma(2, 2, n)
    harvest = 40 + 5 * growth - 0.9 * pests + rng.uniform(-9, 9, n)
    table = {
        "growth": growth,
        "harvest": harvest,
        "pests": pests,
        "soil moisture": moisture,
        "sunlight": sunlight,
        "temperature": temperature,
        "watering": watering,
    }
    return csv_text([list(table), *np.column_stack(list(table.values())).round(2).tolist()])
