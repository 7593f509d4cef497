"""A server that imports once and forks for each local job.

Importing numba, scikit-learn or seaborn takes seconds, which over the paper's two thousand jobs
would be a third of the run. The server lives as long as the Snakemake process that started it.
Jobs on a cluster, or wherever it is absent, import for themselves and give the same results.
"""

import atexit
import gc
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing import get_context
from multiprocessing.connection import wait
from pathlib import Path

from losam.evaluation.runner import launch
from losam.evaluation.runner.isolation import kill_tree

# Without these, glibc hands each n x n array back to the kernel, and faults it in again.
KEEP_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), "1000000000")


def start() -> None:
    """Start the server, and tell later child processes where it listens."""
    if not launch.may_fork():
        return
    folder = tempfile.mkdtemp(prefix="losam-")  # only this user can reach the socket
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    address = str(Path(folder, "socket"))
    with socket.socket(socket.AF_UNIX) as listener, suppress(OSError):
        listener.bind(address)
        listener.listen(1024)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | launch.ONE_THREAD | KEEP_MEMORY,
        )
        atexit.register(server.communicate)
        os.environ[launch.SOCKET_VARIABLE] = address


def serve(listener: socket.socket) -> None:
    """Serve jobs until standard input closes, as it does however Snakemake ends."""
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as client, suppress(OSError, ValueError):
            (log,) = socket.recv_fds(client, 1, 1)[1]
            job = json.loads(client.makefile("rb").readline())
            for module in job["modules"]:
                with suppress(Exception):  # the job will meet the same error, and log it
                    import_module(module)
            gc.freeze()  # or each fork's first collection would copy every page
            if os.fork() == 0:
                listener.close()
                _supervise(client, log, job)
            os.close(log)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


def _supervise(client: socket.socket, log: int, job: dict) -> None:
    """Run the job, and report how it ended. If its client is killed, so is the job."""
    try:
        os.dup2(log, 1)
        os.dup2(log, 2)
        worker = get_context("fork").Process(target=launch.run, args=(job,))
        worker.start()
        if client in wait([client, worker.sentinel]):
            kill_tree(worker.pid)
        worker.join()
        client.sendall(b"0" if worker.exitcode == 0 else b"1")
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
