"""The real benchmarks, and the download of the light tunnel."""

import threading
import zipfile
from functools import partial
from hashlib import md5
from http.server import HTTPServer, SimpleHTTPRequestHandler

import numpy as np
import pandas as pd
import pytest

from losam.evaluation.datasets.light_tunnel import EDGES, NAMES, light_tunnel_sample
from losam.evaluation.datasets.sachs import sachs_subsample
from losam.evaluation.datasets.tuebingen import tuebingen_pair
from losam.evaluation.stages import download
from losam.evaluation.store import read_samples, write_samples


@pytest.fixture
def served(tmp_path):
    """A made-up archive: its path, its URL on loopback, and its checksum."""
    with zipfile.ZipFile(path := tmp_path / "tunnel.zip", "w") as archive:
        for seed, name in enumerate(["reference", "pol_1_mid", "osr_c_weak"]):
            rows = np.random.default_rng(seed).random((40, 21))
            archive.writestr(
                f"lt/uniform_{name}.csv", pd.DataFrame(rows, columns=["flag", *NAMES]).to_csv()
            )
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield (
            path,
            f"http://127.0.0.1:{server.server_port}/tunnel.zip",
            md5(path.read_bytes()).hexdigest(),
        )
        server.shutdown()


def test_a_download_is_kept_only_with_its_checksum(served, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    path, url, checksum = served
    out = tmp_path / "out/tunnel.zip"
    with pytest.raises(ValueError, match="has the MD5 checksum"):
        download.run([], [out], url, "0" * 32, "light_tunnel")
    with pytest.raises(OSError, match=r"404.*set light_tunnel"):
        download.run([], [out], url + "x", checksum, "light_tunnel")
    assert not list(out.parent.iterdir())
    for source in (url, str(path)):
        download.run([], [out], source, checksum, "light_tunnel")
        assert out.read_bytes() == path.read_bytes()


def test_the_light_tunnel(served):
    assert (len(NAMES), len(set(EDGES))) == (20, 39)
    sample = light_tunnel_sample(np.random.default_rng(0), served[0], "shifts", 80)
    (shifted,) = np.flatnonzero(sample.shifts.any(axis=0))
    assert (np.count_nonzero(sample.shifts), sample.truth[shifted].sum()) == (40, 3)


def test_sachs_with_its_interventions():
    sample = sachs_subsample(np.random.default_rng(0), "interventions", 7466)
    assert sample.truth.sum() == 17
    assert sorted(np.count_nonzero(sample.shifts, axis=0))[-6:] == [707, 799, 810, 848, 911, 1636]


def test_pairs_of_any_length_are_stored_and_their_order_tells_nothing(tmp_path):
    pairs = [tuebingen_pair(np.random.default_rng(k), k, 500) for k in range(99)]
    assert 35 < sum(pair.truth[0, 1] for pair in pairs) < 64
    write_samples(tmp_path / "p.npz", range(99), pairs)
    assert all(
        np.array_equal(a.X, b.X)
        for a, b in zip(read_samples(tmp_path / "p.npz").values(), pairs, strict=True)
    )
