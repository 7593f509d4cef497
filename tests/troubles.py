"""Fresh draws of the kinds of table in tests/cases. Each is a function of a generator."""

import json

import numpy as np
import pandas as pd
from samples import ROOT
from scipy.special import expit

CASES = ROOT / "tests/cases"
EDGES = {
    name.removesuffix(".csv"): {tuple(edge) for edge in edges}
    for name, edges in json.loads((CASES / "edges.json").read_text()).items()
}


def abc(rng, n=600):
    a = rng.uniform(7, 13, n)
    b = 0.8 * a + rng.uniform(-1.5, 1.5, n)
    c = 20 + 3 * np.cos(b - 8) + rng.uniform(-1.5, 1.5, n)
    return pd.DataFrame({"c": c, "a": a, "b": b, "other": rng.uniform(4, 6, n)})


def binary_outcome(rng, n=1000):
    usage, tenure = rng.uniform(2, 8, n), rng.gamma(3, 4, n)
    bill = 20 + 4 * usage + rng.uniform(-8, 8, n)
    left = rng.random(n) < expit(0.15 * (bill - 40) - 0.2 * (tenure - 12))
    return pd.DataFrame({"left": 1 * left, "bill": bill, "usage": usage, "tenure": tenure})


def counts(rng, n=1000):
    rain = rng.uniform(-1.5, 1.5, n)
    weeds = rng.poisson(np.exp(0.3 + 0.6 * rain))
    return pd.DataFrame({"weeds": weeds, "rain": rain, "bugs": rng.poisson(0.5 + 0.8 * weeds)})


def floor(rng):
    table = abc(rng, 1000)
    return table.assign(c=table.c.clip(lower=table.c.quantile(1 / 3)))


def typo(rng):
    table = abc(rng)
    table.loc[rng.integers(len(table)), "b"] *= 100
    return table


def zero_row(rng, code=0):
    table = pd.DataFrame(rng.uniform([7, 47, 19, 4], [13, 53, 21, 8], (300, 4)), columns=[*"abcd"])
    table["e"] = 0.7 * table.a + rng.uniform(-1.5, 1.5, 300)
    table.loc[rng.integers(300)] = code
    return table


def sentinel_row(rng):
    return zero_row(rng, -999)


def sentinel_cells(rng):
    return abc(rng).mask(rng.random((600, 4)) < 0.03, -999)


def repeated_rows(rng):
    return pd.concat([abc(rng, 200)] * 5).sample(frac=1, random_state=rng)


def text_category(rng, n=900):
    soil = rng.integers(3, size=n)
    water = np.array([3.5, 2, 6])[soil] + rng.uniform(-1.5, 1.5, n)
    growth = 3 * np.sqrt(water) + rng.uniform(-1, 1, n)
    grade = np.where(rng.random(n) < expit(2 * (growth - 6)), "sold", "unsold")
    soil = np.array(["sand", "clay", "loam"])[soil]
    return pd.DataFrame({"grade": grade, "growth": growth, "soil": soil, "water": water})


def pooled_sites(rng):
    table, site = abc(rng, 900), rng.integers(3, size=900)
    table["c"] += np.array([-5, 0, 7])[site]
    table["other"] += np.array([-2, 0, 3])[site]
    return table.assign(site=np.array(["south", "north", "east"])[site])


def set_by_hand(rng, n=1200):
    which, noise = rng.choice(["", "a", "b"], n), rng.normal(size=(3, n))
    a = np.where(which == "a", 1.5, 1) * noise[0]
    b = np.where(which == "b", 2 * noise[1], 0.8 * a + noise[1])
    return pd.DataFrame({"c": noise[2] - 0.8 * b, "b": b, "a": a, "set": which})


def panel(rng, shops=40, weeks=30):
    ads, sales, noise = *np.zeros((2, shops, weeks + 5)), rng.uniform(-1, 1, (3, shops, weeks + 5))
    for t in range(1, weeks + 5):
        ads[:, t] = 0.6 * ads[:, t - 1] + noise[0, :, t]
        sales[:, t] = 0.4 * sales[:, t - 1] + 0.7 * ads[:, t - 1] + noise[1, :, t]
    series = {"ads": ads, "sales": sales, "returns": 0.6 * sales + noise[2]}
    shop, week = np.indices((shops, weeks)).reshape(2, -1)
    table = {"shop": [f"shop {k}" for k in shop], "week": week}
    table |= {name: values[:, 5:].ravel() for name, values in series.items()}
    return pd.DataFrame(table).sample(frac=1, random_state=rng)


def draw(name, seed):
    return globals()[name.replace("-", "_")](np.random.default_rng(seed))
