"""The shell command of every rule, and the fork server behind it in a local run."""

import atexit
import os
import shlex
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from proxverify.caches import socket_folder
from proxverify.engine.internals import Internals
from proxverify.study.spelling import check_job

# Arguments go through a quoted here-document, so the shell does not expand them. The last line is
# there for a shell suffix to follow.
RUN_JOB = (
    "{params.job.client} {log:q} <<'ORDER' ||\n"
    "{params.job.order!a}\n{params.request!a}\nORDER\nexit $?"
)
_CLIENT = Path(__file__).with_name("client.py")
_THREADED = ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA")


def client_command(address: str) -> list[str]:
    return [sys.executable, "-I", "-S", str(_CLIENT), address]


def start_server() -> tuple[str, subprocess.Popen[bytes]]:
    """The address, which takes jobs at once, and a process that lives while its input is open."""
    address = os.path.join(socket_folder(), "jobs")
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
    def __init__(self, snakemake: Internals) -> None:
        self._snakemake = snakemake
        self._lock = threading.Lock()
        self._address: str | None = None

    def job(self, function: str, **settings: Any) -> Callable[..., "Job"]:
        """The param `job` of a rule. Unlike its `request`, these settings rerun nothing."""
        check_job(function)

        def for_files(wildcards: Any, input: Any, output: Any) -> Job:
            files = _by_name(input) | _by_name(output) | {"outputs": list(map(str, output))}
            return Job((function, files | settings), self)

        return for_files

    def command(self) -> str:
        """A forked job would escape a shell prefix, a container or a benchmark of its client."""
        if not self._runs_as_written:
            return shlex.join(client_command(""))
        return f"exec {shlex.join(client_command(self._server()))}"

    @cached_property
    def _runs_as_written(self) -> bool:
        return bool(self._snakemake.runs_as_written(RUN_JOB))

    def _server(self) -> str:
        """Its address, if any. The first local job starts it: a module gets no `onstart`."""
        snakemake = self._snakemake
        runs_here = snakemake.runs_jobs() and snakemake.is_main_process() and snakemake.is_local()
        wanted = os.environ.get("PROXVERIFY_FORK_SERVER", "").lower() not in ("false", "0")
        if not (runs_here and wanted and sys.platform == "linux"):
            return ""
        with self._lock:
            if self._address is None:
                try:
                    self._address, server = start_server()
                    atexit.register(server.communicate)
                except OSError:
                    self._address = ""
            return self._address


@dataclass(frozen=True)
class Job:
    order: tuple[str, dict[str, Any]]
    launcher: Launcher = field(repr=False)

    @property
    def client(self) -> str:
        return self.launcher.command()


def _by_name(files: Any) -> dict[str, str | list[str]]:
    return {
        name: str(file) if isinstance(file, str) else list(map(str, file))
        for name, file in files.items()
    }
