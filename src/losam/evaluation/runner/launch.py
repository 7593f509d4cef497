"""Start a job: in a fork of the warm server if there is one, and otherwise in this process.

Every job passes through here, so it imports next to nothing.
"""

import json
import os
import socket
import sys
from importlib import import_module

SOCKET_VARIABLE = "LOSAM_WARM_SOCKET"
THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
ONE_THREAD = dict.fromkeys(THREAD_VARIABLES, "1")


def main(arguments: list[str]) -> int:
    """`STAGE JOB INPUT... -- OUTPUT...`, where JOB is JSON from `losam.evaluation.plan.jobs`."""
    split = arguments.index("--")
    job = json.loads(arguments[1])
    job["modules"] = [arguments[0], *job["uses"]]
    job.update(inputs=arguments[2:split], outputs=arguments[split + 1 :])
    if address := os.environ.get(SOCKET_VARIABLE):
        with socket.socket(socket.AF_UNIX) as server:
            if server.connect_ex(address) == 0:
                socket.send_fds(server, [b"!"], [sys.stderr.fileno()])
                server.sendall(json.dumps(job).encode() + b"\n")
                return 0 if server.recv(1) == b"0" else 1
    os.environ.update(ONE_THREAD)
    if job["modules"][0].endswith((".order", ".graph", ".theorems")):
        import_module("losam.evaluation.runner.compiling").compile_once()
    run(job)
    return 0


def may_fork() -> bool:
    """Windows cannot, and on macOS it is unsafe once system libraries are loaded."""
    return sys.platform == "linux" and not os.environ.get("LOSAM_NO_FORK")


def run(job: dict) -> None:
    """Run one job's stage in this process."""
    from pathlib import Path

    from losam.base.files import DamagedFileError
    from losam.evaluation.runner import stamps

    stage, *_ = map(import_module, job["modules"])
    inputs, outputs = ([Path(path) for path in job[key]] for key in ("inputs", "outputs"))
    try:
        for path in inputs:
            if path.suffix == ".csv":
                stamps.require_whole(path)
        stage.run(inputs, outputs, **job["spec"])
    except DamagedFileError as error:
        sys.exit(str(error))
    if job.get("fingerprint"):
        stamps.write(outputs, job["fingerprint"])
    print("wrote", *job["outputs"], file=sys.stderr)
