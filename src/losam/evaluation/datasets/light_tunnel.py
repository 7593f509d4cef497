"""The light tunnel (Gamella, Peters and Bühlmann, Nat. Mach. Intell. 2025; CC BY 4.0)."""

import zipfile
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from losam.evaluation.datasets.sample import Sample

COLOURS = ("red", "green", "blue")
PLACES = (1, 2, 3)
SENSORS = {k: (f"ir_{k}", f"vis_{k}") for k in PLACES}
# From the apparatus. The source lights every sensor; two polarisers stand before the last pair, and
# each has a sensor for its angle; and two LEDs sit beside each pair.
EDGES = [
    *product(COLOURS, ["current", *(sensor for pair in SENSORS.values() for sensor in pair)]),
    *((f"pol_{k}", effect) for k in (1, 2) for effect in (f"angle_{k}", *SENSORS[3])),
    *((f"l_{k}{led}", sensor) for k in PLACES for led in (1, 2) for sensor in SENSORS[k]),
]
NAMES = sorted({name for edge in EDGES for name in edge})


def light_tunnel_sample(rng: np.random.Generator, path: Path, version: str, n: int) -> Sample:
    """`reference`: its 10,000 rows. `shifts`: with the files that each shift one variable."""
    return _load(path, version).subsample(rng, n).shuffled(rng)


@cache
def _load(archive: Path, version: str) -> Sample:
    parts = []
    shifts = []
    with zipfile.ZipFile(archive) as files:
        for number, path in enumerate(sorted(files.namelist()), 1):
            name = Path(path).stem.removeprefix("uniform_")
            shifted = np.equal(NAMES, name.rpartition("_")[0])
            if name == "reference" or (version == "shifts" and shifted.any()):
                parts.append(pd.read_csv(files.open(path))[NAMES].to_numpy(float))
                shifts.append(np.tile(number * shifted, (len(parts[-1]), 1)))
    truth = np.array([[(a, b) in EDGES for b in NAMES] for a in NAMES], np.int64)
    return Sample(
        np.vstack(parts), truth, shifts=np.vstack(shifts) if version == "shifts" else None
    )
