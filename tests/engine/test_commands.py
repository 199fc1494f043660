"""What a user types, and what the terminal shows."""

import json
import os
import pty
import re
import signal
import subprocess
from contextlib import suppress

import pytest
import yaml
from studies import (
    ROOT,
    SNAKEMAKE,
    command,
    copy_of_the_package,
    is_running,
    prepare,
    run,
    wait_until,
)

from proxverify.caches import user_cache
from proxverify.engine.arguments import Arguments

NORMALIZED = ("--until", "normalize")
STALLED = "results/small/runs/generated/stalls/prox-svrg/seed-0.json"
STALLING = """
import dataclasses, os, pathlib, time
from proxverify.claims.theorems import THEOREM_2

def parameters(n, options):
    pathlib.Path(f"job-{os.getpid()}").touch()
    time.sleep(300)

CLAIMS = [dataclasses.replace(THEOREM_2, id="stalls", parameters=parameters)]
"""
STORAGE_PLUGIN = """
from snakemake_interface_storage_plugins import storage_object, storage_provider

class StorageProvider(storage_provider.StorageProviderBase):
    is_valid_query = classmethod(lambda cls, query: True)

class StorageObject(storage_object.StorageObjectRead, storage_object.StorageObjectWrite):
    local_suffix = lambda self: self.query

StorageProvider.__abstractmethods__ = StorageObject.__abstractmethods__ = frozenset()
"""


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """From a home folder that cannot be written, even by root: it lies under a file."""
    folder = prepare(tmp_path_factory.mktemp("commands"), only=["theorem-2"])
    usual = ("XDG_", "MPLCONFIGDIR", "IPYTHONDIR")
    env = {key: value for key, value in os.environ.items() if not key.startswith(usual)}
    env |= {"HOME": str(folder / "rows.svm/home"), "TMPDIR": str(folder)}
    env.setdefault("NUMBA_CACHE_DIR", str(user_cache()))  # to spare a compilation
    return folder, run(folder, env=env).splitlines()


def test_a_piped_run_prints_a_few_lines_and_ends_with_the_findings(first_run):
    folder, lines = first_run
    total, log = re.fullmatch(r"Running (\d+) jobs. Log: (.*)", lines[0]).groups()
    assert lines[10].startswith(f"{total} of {total} jobs done")
    assert (folder / log).read_text().count("Finished jobid") == int(total)
    assert lines[11].startswith("rows.svm: LIBSVM text, 64 rows")
    assert lines[-1] == "Report: reports/small/index.html"
    sentences = json.loads((folder / "results/small/report.json").read_text())["summary"]
    assert sentences
    assert all(sentence in " ".join(" ".join(lines).split()) for sentence in sentences)
    assert len(lines) < 35
    assert "Warning" not in (folder / log).read_text()


@pytest.mark.parametrize("how", [{}, SNAKEMAKE], ids=["proxverify", "snakemake"])
def test_a_run_with_nothing_to_do_ends_alike(first_run, how):
    folder, lines = first_run
    again = run(folder, **how).splitlines()
    closing = lines[11:]
    assert again[-len(closing) :] == closing
    assert any(line.startswith("Nothing to be done") for line in again)


def test_a_terminal_gets_one_bar(tmp_path):
    screen, device = pty.openpty()
    subprocess.run(["stty", "cols", "80", "rows", "24"], stdin=device, check=True)
    words = command(*NORMALIZED)
    with subprocess.Popen(words, cwd=prepare(tmp_path), stdout=device, stderr=device) as process:
        os.close(device)
        shown = b""
        with suppress(OSError):  # Linux's way to say that the other side has closed
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    (bar,) = (line for line in shown.decode().split("\r\n") if "%|" in line)
    assert re.match(r"100%\|.*\| 1/1 jobs", bar.rpartition("\r")[2])


def test_verbose_shows_snakemakes_own_output(tmp_path):
    output = run(prepare(tmp_path), *NORMALIZED, "--verbose")
    assert "localrule normalize:" in output
    assert "Resources before job selection" not in output


@pytest.mark.parametrize("how", [{}, SNAKEMAKE], ids=["proxverify", "snakemake"])
def test_repeated_options_add_up_and_a_name_stays_a_name(tmp_path, how):
    (prepare(tmp_path) / "first.yaml").write_text("only: [theorem-2]")
    entries = ["--config", "study=2026_12", "--config", "seeds=3"]
    output = run(tmp_path, "--dry-run", "--configfile", "first.yaml", *entries, **how)
    assert "results/2026_12/runs/generated/theorem-2/prox-svrg/seed-2.json" in output
    assert "theorem-3" not in output
    assert "rows-svm" in output


def test_an_unquoted_list_and_a_config_from_windows(tmp_path):
    text = (prepare(tmp_path, only=["theorem-2"]) / "study.yaml").read_text()
    (tmp_path / "study.yaml").write_text(text, encoding="utf-16")
    output = run(tmp_path, "--dry-run", "--config", "datasets=[digits,", "rows.svm]")
    assert "results/small/data/digits/" in output
    assert "results/small/data/rows-svm" in output


def test_other_arguments_keep_their_place():
    words = ["a", "-C", "x1=1", "-c", "2", "--config=y1=2", "b", "--", "--config"]
    merged = ["a", "-c", "2", "b", "--config", "x1=1", "y1=2", "--", "--config"]
    assert Arguments.split(words).for_snakemake() == merged


def test_what_the_workflow_catalogue_asks_for():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert {"software-stack-deployment", "report"} <= usage.keys()
    readme = (ROOT / "README.md").read_text(encoding="utf-8").lower()
    assert all(word in readme for word in ("snakemake", "workflow"))


def test_an_interrupted_run_stops_and_a_locked_folder_says_how_to_go_on(tmp_path):
    (tmp_path / "my_claims.py").write_text(STALLING)
    prepare(tmp_path, extra_claims="my_claims.py", only=["stalls"])
    words = command(STALLED)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    # Tests that run in the background would pass on their deafness to Ctrl-C.
    pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, cwd=tmp_path, start_new_session=True, **pipes) as process:
        try:
            wait_until(lambda: list(tmp_path.glob("job-*")), "the job")
            assert "with `resume` for `run`" in run(tmp_path, succeeds=False)
            assert "another run is still writing" in run(tmp_path, verb="resume", succeeds=False)
        finally:
            os.killpg(process.pid, signal.SIGINT)
        output = process.communicate(timeout=60)[0]
    assert process.returncode != 0
    assert "The run did not finish" in output
    assert "Traceback" not in output
    assert "error" not in output
    assert not is_running(next(tmp_path.glob("job-*")).name.removeprefix("job-"))
    (tmp_path / "my_claims.py").write_text(
        STALLING.replace("time.sleep(300)", "return THEOREM_2.parameters(n, options)")
    )
    run(tmp_path, STALLED, verb="resume")
    assert (tmp_path / STALLED).is_file()


def test_braces_that_snakemake_cannot_take_are_refused_in_one_line(tmp_path):
    (line,) = run(prepare(tmp_path / "run {2024}"), *NORMALIZED, succeeds=False).splitlines()
    assert f"the braces in '{tmp_path}/run {{2024}}'" in line


def test_braces_in_the_folder_of_the_package_are_refused_in_one_line(tmp_path):
    _, env = copy_of_the_package(tmp_path / "{x}")
    (line,) = run(prepare(tmp_path), env=env, succeeds=False).splitlines()
    assert f"the braces in '{tmp_path}/{{x}}'" in line


def test_a_default_storage_provider_is_refused_in_one_line(tmp_path):
    (prepare(tmp_path) / "snakemake_storage_plugin_mock").mkdir()
    (tmp_path / "snakemake_storage_plugin_mock/__init__.py").write_text(STORAGE_PLUGIN)
    options = ["--default-storage-provider", "mock", "--default-storage-prefix", "store"]
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    (line,) = run(tmp_path, *options, env=env, succeeds=False).splitlines()
    assert "a default storage provider (mock) cannot hold a study" in line


def test_under_directory_the_terminal_says_where_files_are(tmp_path):
    elsewhere = ("--directory", "elsewhere")
    (line,) = run(prepare(tmp_path), *elsewhere, succeeds=False).splitlines()
    assert line.endswith(f"nor a known name (looked in {tmp_path / 'elsewhere'})")
    (tmp_path / "rows.svm").rename(tmp_path / "elsewhere/rows.svm")
    output = run(tmp_path, *NORMALIZED, *elsewhere)
    assert (tmp_path / re.search(r"Log: (.*)", output)[1]).is_file()


def test_the_terminal_says_that_a_set_is_bundled(tmp_path):
    output = run(prepare(tmp_path, datasets=["digits"]), *NORMALIZED)
    assert "digits: handwritten digits bundled with scikit-learn, 1,797 rows" in output
