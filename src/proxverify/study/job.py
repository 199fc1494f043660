"""Run one job: its log, its cost, and one line for the user if it fails.

`python -m proxverify.study.job LOG` runs the order that is its input.
"""

import ast
import gc
import os
import re
import resource
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from proxverify.caches import redirect_caches
from proxverify.errors import InputError
from proxverify.study.records import checksum, write_record

ERROR_PREFIX = "proxverify: error: "
_SELF_AND_CHILDREN = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)


class Order(NamedTuple):
    """A function under jobs/, as "module.function", and the file for what it returns."""

    function: str
    arguments: dict[str, Any]
    record: str
    outputs: list[str]
    needs_kernels: bool

    @classmethod
    def parse(cls, text: str) -> "Order":
        """Two lines of Python literals: the function with its named files, and its request."""
        (function, files), request = map(ast.literal_eval, text.splitlines())
        arguments = files | request
        arguments.pop("code", None)  # there only to rerun the job when it changes
        record, compiled = arguments.pop("record"), arguments.pop("compiled", None)
        outputs = [output for output in arguments.pop("outputs", ()) if output != record]
        return cls(function, arguments, record, outputs, needs_kernels=compiled is not None)

    def checksums(self) -> dict[str, int]:
        """Of each file that the job wrote but the record, by its path from the record's folder."""
        files = [file for out in map(Path, self.outputs) for file in (out, *out.rglob("[!.]*"))]
        folder = Path(self.record).parent
        return {os.path.relpath(file, folder): checksum(file) for file in files if file.is_file()}

    def load(self) -> Any:
        gc.disable()  # imports make many objects and no garbage
        try:
            return resolve_name(f"proxverify.study.jobs.{self.function.replace('.', ':')}")
        finally:
            gc.freeze()
            gc.enable()


def run_job(text: str, log: str) -> int:
    """Carry out the order in `text`, and return the exit status."""
    started = time.perf_counter()
    # The workflow engine passes a job's threads on to OpenMP and BLAS, but not to Numba.
    os.environ["NUMBA_NUM_THREADS"] = os.environ.get("OMP_NUM_THREADS", "1")
    if sys.warnoptions:  # a user's PYTHONWARNINGS=error must not end a run that overflows
        warnings.resetwarnings()
    with open(log, "w", encoding="utf-8", errors="replace") as log_file:
        try:
            order = Order.parse(text)
            print(f"{order.function} → {order.record}", file=log_file, flush=True)
            redirect_caches()
            record = order.load()(**order.arguments)
            usage = {"seconds": time.perf_counter() - started, "peak_mb": _peak_megabytes()}
            write_record(order.record, {**record, "usage": usage, "checksums": order.checksums()})
        except (Exception, SystemExit) as error:
            message = ERROR_PREFIX + _cause(error)
            print(traceback.format_exc(), message, sep="", file=log_file)
            print(message, file=sys.stderr)
            return 1
        print("done in {seconds:.2f} s and {peak_mb:.0f} MB".format(**usage), file=log_file)
    return 0


def _cause(error: BaseException) -> str:
    lines = str(error).splitlines()
    if isinstance(error, InputError):
        return " ".join(lines)
    if "Traceback" in str(error):  # a notebook's error holds one, in colour
        return re.sub(r"\x1b\[[\d;]*m", "", [line for line in lines if line][-1])
    return f"{type(error).__name__}: {' '.join(lines)}"


def note_signal(log: str, number: int) -> None:
    hint = "; the system does that when memory runs out" if number == signal.SIGKILL else ""
    with open(log, "a", encoding="utf-8") as file:
        print(f"{ERROR_PREFIX}a job was ended by signal {number}{hint}", file=file)


def causes_in(logs: Iterable[str | Path], since: float = 0) -> dict[str, str | Path]:
    """Each distinct error line of the logs written after `since`, and a log that holds it."""
    causes: dict[str, str | Path] = {}
    for log in logs:
        with suppress(OSError):
            if os.path.getmtime(log) >= since:
                lines = Path(log).read_text("utf-8", "replace").splitlines()
                causes |= {line: log for line in lines if line.startswith(ERROR_PREFIX)}
    return causes


def _peak_megabytes() -> float:
    """Of this process or its largest child, such as a notebook's kernel."""
    own, child = (resource.getrusage(who).ru_maxrss for who in _SELF_AND_CHILDREN)
    if sys.platform != "linux":
        return max(own, child) / 2**20
    # Linux's own figure would count what Snakemake held when it forked.
    peak = re.search(rb"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes())
    return max(int(peak[1]) if peak else own, child) / 2**10


if __name__ == "__main__":
    status = run_job(sys.stdin.read(), sys.argv[1])
    gc.freeze()  # avoids a last garbage collection of everything imported
    sys.exit(status)
