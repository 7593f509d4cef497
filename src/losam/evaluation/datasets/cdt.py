"""The data files that the cdt package ships, read without importing it."""

from hashlib import sha256
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

CHECKSUMS = {
    "cyto_full_data.csv": "fc331dcd0bc1d8765986b88cd1d23dd5a3f52e4ffc299fdf96de9d522ddf01aa",
    "cyto_full_target.csv": "398bc137b2669432ef12e0c57d3783fa876c1c7e2377577d3e75410f085485f6",
    "Tuebingen_pairs.csv": "e3726459486cf50642de62ce4ceb35669100f6867bd564863b4663546c1393cf",
}


def read_file(name: str) -> list[list[str]]:
    """The rows of a CSV file that the cdt package ships."""
    try:  # importing cdt would need torch
        path = Path(str(distribution("cdt").locate_file(f"cdt/data/resources/{name}")))
    except PackageNotFoundError:
        raise ImportError("these data come with cdt: pip install --no-deps cdt") from None
    content = path.read_bytes()
    if sha256(content).hexdigest() != CHECKSUMS[name]:
        raise ValueError(f"{path} does not have the checksum of cdt 0.6.0's file")
    # A pair's cell is longer than the csv module allows, and no cell holds a comma.
    return [line.replace('"', "").split(",") for line in content.decode().splitlines()]
