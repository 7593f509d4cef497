"""Fresh draws of the kinds of table in tests/cases. Each is a function of a generator."""

import json

import numpy as np
import pandas as pd
from samples import ROOT
from scipy.signal import lfilter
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


def farm(rng, n=800):
    feed, light = rng.uniform(5, 15, n), rng.uniform(6, 12, n)
    size = 1.5 * feed + 2 * light + rng.uniform(-3, 3, n)
    price = 0.6 * size + 2 + rng.uniform(-2, 2, n)
    return pd.DataFrame({"price": price, "feed": feed, "size": size, "light": light})


def detection_limit(rng):
    table = farm(rng)
    return table.assign(size=[f"{x:.2f}" if x > 27 else "<27" for x in table["size"]])


def units_in_cells(rng):
    table = farm(rng)
    return table.assign(size=table["size"].map("{:.2f} kg".format))


def row_numbers(rng):
    return farm(rng).sort_values("price").assign(record_id=np.arange(800) + 1001)


def own_levels_lagged(rng, people=80, visits=10):
    person, visit = np.indices((people, visits)).reshape(2, -1)
    levels = rng.normal(size=(people, 1)) + 0.5 * rng.normal(size=(people, 4))
    smog, pulse, sleep, steps = (levels[person] + rng.uniform(-1, 1, (len(person), 4))).T
    columns = {"smog": smog, "pulse": pulse + 0.8 * smog, "sleep": sleep, "steps": steps}
    return pd.DataFrame({"person": [f"P{k}" for k in person], "visit": visit, **columns})


def own_levels(rng):
    return own_levels_lagged(rng).drop(columns="visit")


def series(rng, shared, when, memory=0.4):
    """Rain acts on the next step's river, and all four have their own multiple of `shared`."""
    rain, river, guests, sales = lfilter([1], [1, -memory], rng.uniform(-1, 1, (4, len(shared))))
    river = river + lfilter([0, 0.7], [1, -memory], rain)
    own = np.c_[rain, river, guests, sales] + np.outer(shared, rng.uniform(1, 2.5, 4))
    return pd.DataFrame(own, columns=["rain", "river", "guests", "sales"]).assign(when=when)


def seasonal(rng, n=480):
    angle = 2 * np.pi * np.arange(n) / 12
    months = pd.period_range("1980-01", periods=n, freq="M").astype(str)
    return series(rng, np.sin(angle) + 0.5 * np.cos(2 * angle), months)


def trending(rng, n=500):
    t = np.arange(n) / n
    return series(rng, 4 * t**2 + np.sin(rng.uniform(3, 12) * t), np.arange(n))


def dummies(rng, n=900):
    soil, rain = rng.integers(4, size=n), rng.uniform(-1.5, 1.5, n)
    crop = np.array([-1, 1, 0, 2.5])[soil] + rain + rng.uniform(-1, 1, n)
    table = {"rain": rain, "crop": crop, "income": 0.8 * crop + rng.uniform(-1, 1, n)}
    soil = np.array(["clay", "loam", "peat", "sand"])[soil]
    return pd.get_dummies(pd.DataFrame(table | {"soil": soil}), drop_first=rng.random() < 0.5)


def dummy_effect(rng, n=1000):
    age = rng.uniform(-1.7, 1.7, n)
    plan = np.digitize(age + rng.logistic(0, 0.5, n), [-0.6, 0.6])
    table = {"age": age, "bill": 2.0 * (plan == 2) + rng.uniform(-1, 1, n)}
    return pd.get_dummies(pd.DataFrame(table | {"plan": np.array(["basic", "plus", "top"])[plan]}))


def frequency_rows(rng, n=2000):
    plan, region = rng.integers(3, size=(2, n))
    use = np.digitize(plan + region + rng.logistic(0, 0.5, n), [1.5, 2.5])
    renew = np.where(rng.random(n) < 0.7, use, rng.integers(3, size=n))
    cases = np.array(["low", "mid", "high"])[np.c_[plan, region, use, renew]]
    return (
        pd.DataFrame(cases, columns=["plan", "region", "use", "renew"]).value_counts().reset_index()
    )


def shares(rng, n=800):
    table = pd.DataFrame(100 * rng.dirichlet([4, 4, 4], n), columns=["sand", "silt", "clay"])
    table["water"] = table.clay / 12 + rng.uniform(-1, 1, n)
    table["crop"] = table.water + rng.uniform(-1.2, 1.2, n)
    return table.round(2).iloc[:, rng.permutation(5)]


def thousands(rng, n=500):
    years = rng.integers(0, 30, n)
    salary = (30_000 + 1500 * years + rng.uniform(-8000, 8000, n)).round()
    return pd.DataFrame({"years": years, "salary": [f"{x:,.0f}" for x in salary]})


def region_na(rng, n=600):
    region, ads = rng.integers(3, size=n), rng.uniform(-1.5, 1.5, n)
    sales = np.array([3, 0, -1])[region] + ads + rng.uniform(-1, 1, n)
    return pd.DataFrame(
        {"region": np.array(["NA", "EU", "APAC"])[region], "ads": ads, "sales": sales}
    )


def dry_days(rng, n=1000):
    rain = rng.gamma(3, 3, n) * (rng.random(n) < 0.5)
    runoff = rain * rng.uniform(0.3, 0.7, n)
    return pd.DataFrame(
        {"rain": rain, "runoff": runoff, "silt": runoff * rng.uniform(1, 2.5, n)}
    ).round(2)


def charm_prices(rng, n=800):
    price = np.where(rng.random(n) < 0.08, 99, rng.integers(4, 45, n)) + 0.99
    return pd.DataFrame({"price": price, "orders": 200 - price + rng.uniform(-12, 12, n)})


def draw(name, seed):
    return globals()[name.replace("-", "_")](np.random.default_rng(seed))
