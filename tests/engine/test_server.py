"""The fork server: its jobs are those of a new interpreter, and nothing outlives its owner."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from studies import is_running, wait_until

from proxverify.engine.launcher import client_command, start_server

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems use no server")

PROBES = """
import os, pathlib, sys, tempfile, time
import numpy as np

def look(text):
    heavy = sorted({"scipy.sparse", "pandas"} & {*sys.modules})
    seen = [text, os.getcwd(), tempfile.gettempdir(), heavy]
    return {"seen": seen, "parent": os.getppid(), "draw": np.random.random()}

def overflow():
    return {"value": float(np.float64(1e308) * 10)}

def wait():
    pathlib.Path("pid.partial").write_text(str(os.getpid()))
    os.rename("pid.partial", "pid")
    time.sleep(60)
"""
OWNER = """
from proxverify.engine.launcher import start_server
address, server = start_server()
print(address, server.pid)
input()
"""


@pytest.fixture(scope="module", autouse=True)
def _probes(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("probes")).joinpath("probes.py").write_text(PROBES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield


@pytest.fixture(scope="module")
def address():
    address, server = start_server()
    yield address
    server.communicate()


def start(address, folder, function, files=(), **settings):
    request = {"function": f"probes.{function}", "settings": settings, "problems": [], "run": None}
    order = ("measurement.measure", {"record": "record.json", **dict(files)})
    client = subprocess.Popen(
        [*client_command(address), "job.log"],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder), "OMP_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
    )
    with client.stdin:
        client.stdin.write(f"{order!a}\n{request!a}\n".encode())
    return client


def look(address, folder, text="é\n'$(x)\udcff"):
    assert start(address, folder, "look", {"compiled": ""}, text=text).wait() == 0
    return json.loads((folder / "record.json").read_text())


def waiting_job(address, folder):
    client = start(address, folder, "wait")
    wait_until((folder / "pid").exists, "the job")
    return client, int((folder / "pid").read_text())


def test_a_forked_job_sees_what_a_new_interpreter_sees(address, tmp_path):
    first, second, alone = (look(where, tmp_path) for where in (address, address, "gone"))
    assert first["seen"] == alone["seen"] == ["é\n'$(x)\udcff", str(tmp_path), str(tmp_path), []]
    assert first["parent"] == second["parent"] != alone["parent"] == os.getpid()
    assert first["draw"] != second["draw"]
    assert Path(address).parent.stat().st_mode & 0o777 == 0o700


def test_a_users_warning_filter_does_not_end_a_job(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONWARNINGS", "error")
    assert start("", tmp_path, "overflow").wait() == 0


def test_a_job_dies_with_its_client(address, tmp_path):
    client, job = waiting_job(address, tmp_path)
    client.kill()
    client.wait()
    wait_until(lambda: not is_running(job), "the job to end")
    assert look(address, tmp_path)["parent"] != os.getpid()


def test_a_job_that_is_killed_fails_and_says_so(address, tmp_path):
    client, job = waiting_job(address, tmp_path)
    os.kill(job, signal.SIGKILL)
    assert client.wait() == 137
    assert "ended by signal 9" in (tmp_path / "job.log").read_text()


def test_a_job_dies_with_the_server(tmp_path):
    address, server = start_server()
    client, job = waiting_job(address, tmp_path)
    server.kill()
    server.communicate()
    assert client.wait() == 1
    wait_until(lambda: not is_running(job), "the job to end")
    os.remove(address)
    os.rmdir(os.path.dirname(address))


def test_the_server_and_its_jobs_die_with_a_killed_owner(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", OWNER], text=True, **pipes) as process:
        address, server = process.stdout.readline().split()
        client, job = waiting_job(address, tmp_path)
        process.kill()
    assert client.wait() == 1
    wait_until(lambda: not is_running(job) and not is_running(server), "both to end")
    assert not Path(address).parent.exists()
