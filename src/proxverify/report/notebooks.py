"""Execute a notebook with papermill, in a kernel that no personal setting reaches."""

import base64
import mimetypes
import os
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from traitlets.config import Config

from proxverify.caches import socket_folder
from proxverify.report.outputs import plain

# Matplotlib reads the matplotlibrc of the folder that it is imported in, and then no other.
# A kernel lives for seconds, so it loads no debugger and seldom collects garbage.
_LAUNCH = """
import contextlib, gc, os, sys
gc.set_threshold(200_000)
sys.modules["debugpy"] = None
with contextlib.chdir(os.environ["IPYTHONDIR"]):
    import matplotlib
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
"""
_LOCAL_IMAGE = re.compile(r"(!\[[^\]]*\]\()([^):\s]+)(?=[)\s])")


def execute(source: Path, target: Path, figures: Path, run_in: Path) -> str | None:
    """The copy goes to `target`, below the report's folder. Returns why it failed, if it did."""
    report, private = target.parent.parent.resolve(), Path(socket_folder())
    finished = False
    try:
        notebook = nbformat.reads(source.read_text(encoding="utf-8-sig"), as_version=4)
        nbformat.write(notebook, private / "given.ipynb")
        shutil.copyfile(private / "given.ipynb", private / "executed.ipynb")
        (private / "matplotlibrc").touch()
        with suppress(papermill.PapermillExecutionError, DeadKernelError):  # its copy says where
            papermill.execute_notebook(
                private / "given.ipynb",
                private / "executed.ipynb",
                {"study": os.path.relpath(report, run_in.resolve())},
                kernel_name="python3",
                language="python",
                cwd=run_in,
                progress_bar=False,
                # Slow, but it tells in which cell a user's notebook ran out of memory.
                request_save_on_cell_execute=run_in == source.parent,
                autosave_cell_every=0,
                shutdown_kernel="immediate",
                kernel_manager_class=_own_kernel(private, figures.resolve()),
                # Parallel kernels would race for TCP ports.
                config=Config(KernelManager={"transport": "ipc", "ip": f"{private}/kernel"}),
            )
            finished = True
        executed = nbformat.read(private / "executed.ipynb", as_version=4)
    finally:
        shutil.rmtree(private, ignore_errors=True)
    executed.cells = [c for c in executed.cells if "papermill-error-cell-tag" not in _tags(c)]
    failure = None if finished else _failure(executed.cells)
    _make_portable(executed, source.parent)
    nbformat.write(executed, target)
    return failure


def _own_kernel(private: Path, figures: Path) -> type[AsyncKernelManager]:
    """This interpreter, whichever kernels the user has installed."""
    # IPython's history is a database, which a network folder can lock.
    options = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
    environment = {
        "IPYTHONDIR": str(private),
        "JUPYTER_CONFIG_DIR": str(private),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONSTARTUP": "",
        "PYTHONWARNINGS": "",
        "PROXVERIFY_FIGURES": str(figures).replace("$", "$$"),  # Jupyter expands variables here
    }

    class OwnKernel(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-P", "-c", _LAUNCH, *options]
            return KernelSpec(argv=launch, env=environment, language="python")

    return OwnKernel


def _tags(cell: Any) -> list[str]:
    return cell.metadata.get("tags", [])


def _failure(cells: list[Any]) -> str:
    """Of the last cell that began. Cells are counted without the one that papermill adds."""
    given = [cell for cell in cells if "injected-parameters" not in _tags(cell)]
    began = [cell for cell in given if cell.metadata.get("papermill", {}).get("start_time")]
    if not began:
        return "its kernel died, as when memory runs out"
    errors = [output for output in began[-1].get("outputs", ()) if output.output_type == "error"]
    cause = "its kernel died, as when memory runs out"
    if errors:
        cause = f"{errors[0].ename}: {plain(errors[0].evalue)}"
    start = began[-1].source.strip().partition("\n")[0][:60]
    return f"cell {len(began)}, which begins `{start}`, failed: {cause}"


def _make_portable(notebook: Any, folder: Path) -> None:
    """It reruns where it lies, and holds no path of this machine: warnings go to the log."""
    notebook.metadata.pop("papermill", None)
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    for cell in notebook.cells:
        for key in ("papermill", "execution"):
            cell.metadata.pop(key, None)
        if "injected-parameters" in _tags(cell):
            cell.source = '# The report\'s folder, seen from this notebook\nstudy = ".."'
        if cell.cell_type == "markdown":
            _attach_images(cell, folder)
        for output in list(cell.get("outputs", ())):
            if output.output_type == "error":
                print(plain("\n".join(output.traceback)), file=sys.stderr)
                output.traceback = [f"{output.ename}: {output.evalue}"]
            elif output.get("name") == "stderr":
                print(output.text, end="", file=sys.stderr)
                cell.outputs.remove(output)


def _attach_images(cell: Any, folder: Path) -> None:
    def attached(found: re.Match[str]) -> str:
        file = folder / unquote(found[2])
        kind = mimetypes.guess_type(file)[0] or ""
        if not (kind.startswith("image/") and file.is_file()):
            return found[0]
        attachments = cell.setdefault("attachments", {})
        name = f"image-{len(attachments)}{file.suffix}"
        cell.attachments[name] = {kind: base64.b64encode(file.read_bytes()).decode()}
        return f"{found[1]}attachment:{name}"

    cell.source = _LOCAL_IMAGE.sub(attached, cell.source)
