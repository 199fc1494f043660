"""Run Snakemake in this process, with its output in a log and its progress on the terminal."""

import errno
import logging
import os
import runpy
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO

from proxverify.engine import internals
from proxverify.engine.arguments import Arguments
from proxverify.engine.progress import Progress, open_progress
from proxverify.study.job import ERROR_PREFIX, causes_in

_RESUME = "repeat this command with `resume` for `run`."


def run_snakemake(arguments: list[str]) -> int:
    sys.argv = ["snakemake", *arguments]
    try:
        runpy.run_module("snakemake", run_name="__main__")
    except SystemExit as end:
        if isinstance(end.code, str):
            print(end.code, file=sys.stderr)
            return 1
        return end.code or 0
    except KeyboardInterrupt:
        return 130
    return 0


def run_quietly(arguments: list[str]) -> int:
    """Until jobs start, Snakemake's messages are only held back: they may be all that was asked."""
    if not (logger := internals.logger()):
        return run_snakemake(arguments)
    terminal = os.dup(2)
    with tempfile.TemporaryFile() as held:
        os.dup2(held.fileno(), 2)
        logger.addFilter(watcher := _Watcher(held))  # Snakemake would remove a handler
        try:
            status = run_snakemake(arguments)
        finally:
            logger.removeFilter(watcher)
            with suppress(OSError):  # the log's disk may be full
                sys.stderr.flush()
            os.dup2(terminal, 2)
            os.close(terminal)
            said = watcher.close()
    if status and (fault := _lack_of_space(Arguments.split(arguments).directory)):
        # Whatever else was said follows from this, and the logs may not hold it.
        print(f"{ERROR_PREFIX}{fault}. Make room, then {_RESUME}", file=sys.stderr)
    elif status and watcher.log:
        ending = f"The run did not finish. Snakemake's own account is in {watcher.log}"
        print(ending, *watcher.unexplained(), sep="\n", file=sys.stderr)
    else:
        sys.stderr.writelines(said)
    return status


def _lack_of_space(folder: Path) -> str | None:
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(os.urandom(2**18))
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            return f"cannot write to {folder.absolute()}: {error.strerror}"
    return None


class _Watcher(logging.Filter):
    def __init__(self, held: IO[bytes]) -> None:
        self.log: Path | None = None
        self._held, self._folder = held, Path.cwd()
        self._progress: Progress | None = None
        self._done, self._doing = 0, ""
        self._failed: dict[int, tuple[str, list[str]]] = {}
        self._errors: list[str] = []
        self._interrupted = False

    def filter(self, record: logging.LogRecord) -> bool:
        if event := internals.event_in(record):
            with suppress(OSError):  # neither a full disk nor a closed terminal ends the run here
                self._note(event)
        return True

    def _note(self, event: internals.Event) -> None:
        match event.kind:
            case "begun" if not self.log:
                self._open_log()
            case "planned" if self.log and event.number and not self._progress:
                print(f"Running {event.number} jobs. Log: {self.log}", flush=True)
                self._progress = open_progress(event.number)
            case "started":
                self._doing = event.text
            case "done":
                self._done = event.number
            case "failed" if not self._interrupted:
                self._failed[event.number] = (event.text, [*map(os.path.abspath, event.logs)])
            case "finished":
                self._failed.pop(event.number, None)
            case "stopped":
                self._interrupted = True
                self._failed.clear()
            case "error":
                self._errors.append(event.text)
        if self._progress:
            self._progress.show(self._done, self._doing)

    def unexplained(self) -> list[str]:
        """The faults that no job's log names. Those that one does are printed as the run ends."""
        silent = {rule: logs for rule, logs in self._failed.values() if not causes_in(logs)}
        lines = [*dict.fromkeys(self._errors)]
        for rule, logs in silent.items():
            written = "".join(f"\n  log: {log}" for log in logs if os.path.exists(log))
            if written:
                lines.append(f"{ERROR_PREFIX}a job of rule {rule} ended without a cause{written}")
        return lines

    def close(self) -> list[str]:
        """What was held back and is worth showing, if no job started."""
        if self._progress:
            self._progress.close()
        if self.log:
            return []
        self._held.seek(0)
        lines = self._held.read().decode(errors="replace").splitlines(keepends=True)
        if any(line.startswith((internals.NOTHING_TO_DO, ERROR_PREFIX)) for line in lines):
            ours = (internals.NOTHING_TO_DO, "proxverify: ")
            lines = [line for line in lines if line.startswith(ours)]
        elif any(line.startswith(internals.LEFT_BY_A_KILLED_RUN) for line in lines):
            lines.append(f"If that run has ended, {_RESUME}\n")
        return lines

    def _open_log(self) -> None:
        sys.stderr.flush()
        self._held.seek(0)
        held = self._held.read()
        with _new_log() as file:
            file.write(held)
            os.dup2(file.fileno(), 2)
        self.log = Path(file.name if Path.cwd() == self._folder else os.path.abspath(file.name))
        for line in held.decode(errors="replace").splitlines():
            if line.startswith("proxverify: "):
                print(line, flush=True)


def _new_log() -> IO[bytes]:
    """Of this run alone, also if another starts in the same second."""
    stem = time.strftime(".snakemake/log/%Y-%m-%dT%H%M%S")
    os.makedirs(os.path.dirname(stem), exist_ok=True)
    names = (f"{stem}{f'-{k}' if k > 1 else ''}.proxverify.log" for k in count(1))
    while True:
        with suppress(FileExistsError):
            return open(next(names), "xb", buffering=0)
