"""The `proxverify` command: Snakemake with this package's workflow, in the current folder."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from proxverify.caches import redirect_caches
from proxverify.engine.arguments import Arguments
from proxverify.engine.closing import printable
from proxverify.engine.terminal import run_quietly, run_snakemake
from proxverify.errors import InputError
from proxverify.study.bundle import BUNDLE
from proxverify.study.job import ERROR_PREFIX

_EXAMPLES = """\
examples:
  proxverify run --cores 2
  proxverify run --cores 8 --config study=mine "datasets=[a9a,my/file.svm]" seeds=5
  proxverify run --cores 8 --configfile config/paper.yaml
  proxverify run --profile workflow/profiles/slurm
  proxverify compare reports/example reports/mine

--verbose shows Snakemake's own output in place of the progress bar; twice, its debug output too.
Paths under config/ and workflow/profiles/ that the current folder lacks are the bundled ones.
The report is written to reports/<study>/index.html."""
_ASK_FOR_OUTPUT = {"--verbose", "-p", "--printshellcmds", "--show-failed-logs", "--debug"}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    command = _parser().parse_args(words[:1]).command
    if command == "compare":
        return _compare(words[1:])
    arguments = Arguments.split([_bundled(word) for word in words[1:]])
    run = run_snakemake if _ASK_FOR_OUTPUT & set(arguments.others) else run_quietly
    if "--verbose" in arguments.others:
        arguments.others.remove("--verbose")
    # Cluster jobs look for `snakemake` and `python`, also where the venv is not activated.
    path = [str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
    os.environ["PATH"] = os.pathsep.join(path)
    redirect_caches()
    gc.set_threshold(100_000)  # Snakemake's imports make many objects and no garbage
    try:
        given = ["--snakefile", str(BUNDLE / "Snakefile"), *arguments.for_snakemake()]
        if command == "resume":
            return run(["--unlock", *given]) or run(["--rerun-incomplete", *given])
        return run(given)
    except (InputError, OSError) as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        return 1


def _compare(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="proxverify compare",
        description="Say whether two studies agree. Exits with 0 if they do, with 1 if they do "
        "not, and with 2 if one cannot be read.",
    )
    for name in "AB":
        parser.add_argument(name, help="a report's folder, or a verdicts.json")
    given = parser.parse_args(words)
    from proxverify.results.account import account  # a run need not wait for pandas
    from proxverify.results.compare import compare
    from proxverify.results.stored import load_study

    try:
        found = compare(load_study(given.A), load_study(given.B))
    except InputError as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        return 2
    print(*map(printable, account(found, given.A, given.B)), sep="\n")
    return 0 if found.agrees else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="proxverify",
        usage="%(prog)s [-h] [--version] {run,resume} [--verbose] [Snakemake arguments]\n"
        "       %(prog)s compare A B",
        description="Check the claims of Fast Stochastic Methods for Nonsmooth Nonconvex\n"
        "Optimization (Reddi, Sra, Póczos and Smola), and write a report.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('proxverify')}")
    parser.add_argument(
        "command",
        choices=("run", "resume", "compare"),
        help="run: run a study; resume: go on after a run was interrupted or killed; "
        "compare: say whether two studies agree",
    )
    return parser


def _bundled(argument: str) -> str:
    option, equals, value = (
        argument.rpartition("=") if argument.startswith("--") else ("", "", argument)
    )
    ours = value.startswith(("config/", "workflow/profiles/")) and (BUNDLE / value).exists()
    return f"{option}{equals}{BUNDLE / value}" if ours and not Path(value).exists() else argument
