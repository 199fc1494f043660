"""The shell command of every rule, and the fork server behind it in a local run."""

import atexit
import os
import shlex
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Users' text travels as Python literals, each on one line of a document that the shell leaves be.
RUN_JOB = (
    "exec {params.job.client} {log:q} <<'ORDER'\n{params.job.order!a}\n{params.request!a}\nORDER"
)
_CLIENT = Path(__file__).with_name("client.py")
_THREADED = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA")


def client_command(address: str) -> list[str]:
    return [sys.executable, "-I", "-S", str(_CLIENT), address]


def start_server() -> tuple[str, subprocess.Popen[bytes]]:
    """The address, which takes jobs at once, and a process that lives while its input is open."""
    # Not under TMPDIR, which may be longer than the hundred characters that an address allows.
    address = os.path.join(tempfile.mkdtemp(prefix="proxverify-", dir="/tmp"), "jobs")
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
        return address, subprocess.Popen(
            [sys.executable, "-P", "-m", "proxverify.engine.server", str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | {f"{library}_NUM_THREADS": "1" for library in _THREADED},
        )


class Launcher:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._lock = threading.Lock()
        self._address: str | None = None

    def job(self, function: str, **settings: Any) -> Callable[..., "Job"]:
        """The param `job` of a rule. Unlike its `request`, these settings rerun nothing."""
        return lambda wildcards, input, output: Job(
            (function, _by_name(input) | _by_name(output) | settings), self
        )

    def address(self) -> str:
        """Of the server, which the first local job starts: a module gets no `onstart`."""
        workflow = self._workflow
        runs_here = workflow.scheduler and workflow.is_main_process and workflow.local_exec
        if not runs_here or workflow.dryrun or workflow.touch or sys.platform != "linux":
            return ""
        with self._lock:
            if self._address is None:
                try:
                    self._address, server = start_server()
                    atexit.register(server.communicate)
                except OSError:
                    self._address = ""  # each job then starts an interpreter of its own
            return self._address


@dataclass(frozen=True)
class Job:
    order: tuple[str, dict[str, Any]]
    launcher: Launcher = field(repr=False)

    @property
    def client(self) -> str:
        return shlex.join(client_command(self.launcher.address()))


def _by_name(files: Any) -> dict[str, str | list[str]]:
    return {
        name: str(file) if isinstance(file, str) else list(map(str, file))
        for name, file in files.items()
    }
