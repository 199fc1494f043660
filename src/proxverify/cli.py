"""The `proxverify` command: Snakemake with this package's workflow, in the current folder."""

import argparse
import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from proxverify.study.bundle import BUNDLE

_EXAMPLES = """\
examples:
  proxverify run --cores 2
  proxverify run --cores 8 --config study=mine "datasets=[a9a,my/file.svm]" seeds=5
  proxverify run --cores 8 --configfile config/paper.yaml
  proxverify run --profile workflow/profiles/slurm

Paths under config/ and workflow/profiles/ that the current folder lacks are the bundled ones.
The report is written to reports/<study>/index.html."""


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="proxverify",
        usage="%(prog)s [-h] [--version] {run,resume} [Snakemake arguments]",
        description="Check the claims of Fast Stochastic Methods for Nonsmooth Nonconvex\n"
        "Optimization (Reddi, Sra, Póczos and Smola), and write a report.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('proxverify')}")
    parser.add_argument(
        "command",
        choices=("run", "resume"),
        help="run: run a study; resume: go on after a run was killed (never while it still runs)",
    )
    command = parser.parse_args(arguments[:1]).command
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(BUNDLE / "Snakefile")]
    snakemake += map(_bundled, arguments[1:])
    # Cluster jobs look for `snakemake` and `python`, also where the venv is not activated.
    path = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
    os.environ["PATH"] = os.pathsep.join(path)
    if command == "resume":
        if failed := subprocess.run([*snakemake, "--unlock"], check=False).returncode:
            return failed
        snakemake.append("--rerun-incomplete")
    os.execv(sys.executable, snakemake)  # so that signals reach Snakemake itself


class _ShellWord(str):
    def __format__(self, spec: str) -> str:
        return shlex.quote(str.__str__(self))


def quote_interpreter_in_commands() -> None:
    """Snakemake formats sys.executable into a shell command bare, which a space in it breaks."""
    if shlex.quote(sys.executable) != sys.executable:
        sys.executable = _ShellWord(sys.executable)


def _bundled(argument: str) -> str:
    option, equals, value = (
        argument.rpartition("=") if argument.startswith("--") else ("", "", argument)
    )
    ours = value.startswith(("config/", "workflow/profiles/")) and (BUNDLE / value).exists()
    return f"{option}{equals}{BUNDLE / value}" if ours and not Path(value).exists() else argument
