"""A solver job that does next to no work, from the start of its client to its end."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import print_table
from proxverify.data.prepared import Prepared
from proxverify.data.rows import Rows
from proxverify.engine.launcher import client_command, start_server
from proxverify.study.config import completed
from proxverify.study.jobs.optima import find_optimum
from proxverify.study.plan import Study
from proxverify.study.records import write_record


class _Wildcards(dict):
    __getattr__ = dict.__getitem__


def _order() -> bytes:
    study = Study(completed({"only": ["theorem-1"], "horizon": {"passes": 1, "nonzeros": 0}}))
    job = _Wildcards(scope="digits", experiment="theorem-1", solver="prox-svrg", seed=0)
    files = {"compiled": "", "arrays": "arrays", "optima": ["nnpca.json"], "record": "run.json"}
    return f"{('measurement.measure', files)!a}\n{study.task_request('solve', job)!a}".encode()


def _cpu_seconds(server: int) -> float:
    """Of the ended children, and of the server with its ended jobs."""
    ticks = Path(f"/proc/{server}/stat").read_text().rpartition(")")[2].split()[11:15]
    return sum(os.times()[2:4]) + sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    address, server = start_server()
    commands = {
        "`import numba`": ([sys.executable, "-c", "import numba"], 5),
        "a solver job on two rows, as on a cluster": ([*client_command(""), "run.log"], 5),
        "the same from the fork server": ([*client_command(address), "run.log"], 50),
    }
    seconds = {}
    with server, tempfile.TemporaryDirectory() as folder:
        Prepared(Rows.of(np.array([[1, 0], [0.6, 0.8]])), None).save(arrays := f"{folder}/arrays")
        write_record(Path(folder, "nnpca.json"), find_optimum(arrays, "nnpca"))
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        run = partial(subprocess.run, cwd=folder, env=one_thread, input=_order(), check=True)
        run([*client_command(address), "run.log"])  # compiles, and loads the server
        for name, (command, repeats) in commands.items():
            before = _cpu_seconds(server.pid)
            for _ in range(repeats):
                run(command)
            seconds[name] = (_cpu_seconds(server.pid) - before) / repeats
    base = next(iter(seconds.values()))
    rows = ([name, f"{value:.3f} ({value / base:.2f}×)"] for name, value in seconds.items())
    print_table("Start-up", ["process", "CPU seconds"], rows)
