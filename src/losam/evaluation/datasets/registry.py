"""Every source of data: one entry here, and one module with the function that draws a sample.

The Snakefile reads this, so it imports no such module. docs/data.md defines each source.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

from losam.evaluation.datasets import tier_tables, trial_files

GITHUB = "https://raw.githubusercontent.com"
RAW = "-raw"  # ends the name of an unstandardised data set


class Download(NamedTuple):
    """Public files that a source reads: one file, or a folder of them."""

    key: str  # of the config, which may name a local copy
    path: str  # of the file or the folder, among the downloads
    files: Mapping[str, tuple[str, str]]  # each file's URL and MD5 sum, by its path there


@dataclass(frozen=True)
class Source:
    """What is known of a source without importing it.

    Its `function` is called with a random generator, and with `arguments` and a data set's settings
    as keywords. It is also given `number`, the seed, if there is a `unit`, and `path` if there is
    a `download`. It returns a `Sample`.
    """

    label: str
    function: str  # module:name, in this package
    defaults: Mapping[str, Any]  # its settings
    arguments: Mapping[str, Any] = field(default_factory=dict)
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # of its text settings
    is_real: bool = True
    unnamed: tuple[str, ...] = ()  # settings that a name omits while they have their default
    variables: int = 10  # of real data, to size its jobs; a guess if the tables differ
    max_rows: int | None = None
    unit: tuple[int, str] | None = None  # so many tables, one for each seed, and what they are
    download: Download | None = None
    files: tuple[str, ...] = ()  # other than code, whose change draws the data again
    has_shifts: bool = False  # its samples say which variable was intervened on in each row
    lists_arrows: bool = False  # each edge's direction is scored too
    leaks_order: bool = False  # the order of its columns gives the answer away


PAPER_DEFAULTS = {"d": 10, "n": 1000, "density": 1, "linear": 0.5, "noise": "uniform"}
PAPER_NOISES = ("uniform", "laplace", "gaussian")
FAMILY_NOISES = (*PAPER_NOISES, "skewed", "heavy")
MORE_NOISES = ("student-t", "exponential", "gumbel")
GRAPHS = ("erdos-renyi", "scale-free", "scale-free-in")
MEASURED_KINDS = (
    *("spread", "log-normal", "warped", "yes-no", "ratings", "counts", "floor", "mix", "plain"),
    *("gross", "weak", "unscaled", "hidden", "gaussian-network", "sigmoid-spread", "gaps"),
)
LIGHT_TUNNEL = Download(
    "light_tunnel",
    "light-tunnel.zip",
    {
        "light-tunnel.zip": (
            "https://causalchamber.s3.eu-central-1.amazonaws.com"
            "/downloadables/lt_interventions_standard_v1.zip",
            "476664d024f88e8b7640998bb5e9ee33",
        )
    },
)
SYNTREN = Download(
    "syntren",
    "syntren_p20.zip",
    {
        "syntren_p20.zip": (
            f"{GITHUB}/kurowasan/GraN-DAG/d86ab59325730d742d67b4a1c964bde5145a9b9c"
            "/data/syntren_p20.zip",
            "e3c737968b4bf25e663e2be0ebdb66c7",
        )
    },
)
TIERS = Download(
    "tiers",
    "tiers",
    {
        f"tiers/{table['file']}": (
            f"{GITHUB}/{table['repository']}/{table['commit']}/{quote(table['path'])}",
            table["md5"],
        )
        for table in tier_tables.TABLES.values()
    },
)
TRIALS = Download(
    "trials",
    "trials",
    {
        f"trials/{name}": (f"{GITHUB}/{trial_files.FOLDER}/{name}", md5)
        for name, md5 in trial_files.TRIALS.items()
    },
)


def _papers_simulator(label: str, simulator: str) -> Source:
    return Source(
        label,
        "simulate:simulate",
        PAPER_DEFAULTS | {"graph": "erdos-renyi"},
        {"simulator": simulator},
        {"noise": (*PAPER_NOISES, *MORE_NOISES), "graph": GRAPHS},
        is_real=False,
        unnamed=("graph",),
    )


def _sachs(label: str, version: str, n: int, max_rows: int) -> Source:
    return Source(
        label,
        "sachs:sachs_subsample",
        {"n": n},
        {"version": version},
        max_rows=max_rows,
        has_shifts=version == "interventions",
        leaks_order=True,
    )


def _light_tunnel(label: str, version: str) -> Source:
    return Source(
        label,
        "light_tunnel:light_tunnel_sample",
        {"n": 1000},
        {"version": version},
        variables=20,
        max_rows=10_000 if version == "reference" else None,
        download=LIGHT_TUNNEL,
        has_shifts=version == "shifts",
    )


SOURCES = {
    "scripts": _papers_simulator("Scripts' simulator", "scripts"),
    "printed": _papers_simulator("Printed simulator", "printed"),
    "families": Source(
        "Families",
        "mechanism_classes:simulate_mechanism_class",
        PAPER_DEFAULTS | {"mechanism": "gp", "graph": "erdos-renyi", "violation": "none"},
        choices={
            "noise": (*FAMILY_NOISES, *MORE_NOISES),
            "mechanism": ("gp", "spline", "interaction"),
            "graph": GRAPHS,
            "violation": ("none", "confounder", "heteroscedastic"),
        },
        is_real=False,
    ),
    "measured": Source(
        "Mixed types",
        "measured:simulate_measured",
        PAPER_DEFAULTS | {"kind": "mix", "density": 1.5, "noise": "varied"},
        choices={"noise": (*FAMILY_NOISES, "varied"), "kind": MEASURED_KINDS},
        is_real=False,
    ),
    "sachs": _sachs("Sachs (pooled, 18 edges)", "pooled", 300, 7466),
    "sachs-observational": _sachs("Sachs (observational, 17 edges)", "observational", 300, 853),
    "sachs-interventions": _sachs("Sachs (with interventions)", "interventions", 7466, 7466),
    "light-tunnel": _light_tunnel("Light tunnel", "reference"),
    "light-tunnel-shifts": _light_tunnel("Light tunnel (with shifts)", "shifts"),
    "tuebingen": Source(
        "Tübingen pairs",
        "tuebingen:tuebingen_pair",
        {"n": 1000},
        variables=2,
        unit=(99, "pair"),
        lists_arrows=True,
    ),
    "tiers": Source(
        "Tables with tiers",
        "tiers:tier_sample",
        {"n": 1500},
        unit=(len(tier_tables.TABLES), "table"),
        download=TIERS,
        files=(str(tier_tables.LISTING),),
        lists_arrows=True,
    ),
    "trials": Source(
        "Randomised trials",
        "trials:trial_sample",
        {"n": 1500},
        unit=(len(trial_files.TRIALS), "trial"),
        download=TRIALS,
        lists_arrows=True,
    ),
    "syntren": Source(
        "SynTReN",
        "syntren:syntren_sample",
        {"n": 500},
        variables=20,
        max_rows=500,
        unit=(10, "network"),
        download=SYNTREN,
        lists_arrows=True,
    ),
}
DOWNLOADS = {source.download.key: source.download for source in SOURCES.values() if source.download}


def users_table(name: str, entry: Mapping[str, Any]) -> Source:
    """Return the source that an entry of the config's `datasets` describes."""
    return Source(
        entry.get("label", name),
        "benchmark:own_sample",
        {"n": entry.get("n")},
        {"table": entry["table"], "truth": entry["truth"]},
        variables=20,
        files=(entry["table"], entry["truth"]),
    )


def users_simulator(name: str, entry: Mapping[str, Any]) -> Source:
    """Return the source that an entry of the config's `simulators` describes."""
    return Source(
        entry.get("label", name),
        "users_simulator:simulated",
        entry.get("settings", {}),
        {"function": entry["function"]},
        is_real=False,
        files=tuple(entry.get("sources", ())),
    )
