"""The public files that some data sets need: where each comes from, and its checksum."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import quote

from losam.evaluation.datasets import trial_files
from losam.evaluation.datasets.tier_tables import TABLES

FOLDER = "results/downloads"
GITHUB = "https://raw.githubusercontent.com"


class Download(NamedTuple):
    """`key` is the config's, for a local copy."""

    recipe: str  # the key of the data sets' recipes that need it
    key: str
    url: str
    md5: str


DOWNLOADS = {
    "light-tunnel.zip": Download(
        "tunnel",
        "light_tunnel",
        "https://causalchamber.s3.eu-central-1.amazonaws.com"
        "/downloadables/lt_interventions_standard_v1.zip",
        "476664d024f88e8b7640998bb5e9ee33",
    ),
    "syntren_p20.zip": Download(
        "syntren",
        "syntren",
        f"{GITHUB}/kurowasan/GraN-DAG/d86ab59325730d742d67b4a1c964bde5145a9b9c/data/syntren_p20.zip",
        "e3c737968b4bf25e663e2be0ebdb66c7",
    ),
    **{
        f"tiers/{table['file']}": Download(
            "tiers",
            "tiers",
            f"{GITHUB}/{table['repository']}/{table['commit']}/{quote(table['path'])}",
            table["md5"],
        )
        for table in TABLES.values()
    },
    **{
        f"trials/{name}": Download("trials", "trials", f"{GITHUB}/{trial_files.FOLDER}/{name}", md5)
        for name, md5 in trial_files.TRIALS.items()
    },
}


def files_for(recipe: Mapping[str, Any]) -> list[str]:
    """The paths of the downloads that a data set reads."""
    return [f"{FOLDER}/{name}" for name, file in DOWNLOADS.items() if file.recipe in recipe]


def source_of(name: str, config: Mapping[str, Any]) -> str:
    """Its URL, or the copy that the config names: a file, or for a set of files their folder."""
    download = DOWNLOADS[name]
    if download.key not in config:
        return download.url
    if "/" in name:
        return str(config[download.key]) + name.removeprefix(download.key)
    return str(config[download.key])
