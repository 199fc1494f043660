"""A digest of a job's module and of all that it imports, so that an edit reruns the job."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from proxverify.solvers import methods
from proxverify.solvers.methods import Solver
from proxverify.sources import PACKAGE, source_digest

_ROOT = PACKAGE.name


def code_digest(*modules: str, uses: Iterable[Solver] = ()) -> str:
    """solvers/methods.py imports every solver, so of those only the ones in `uses` count."""
    pending = [*modules]
    for solver in uses:
        home = getattr(solver.run, "__module__", None) or ""
        # A user's solver may call any of ours.
        pending += [home] if _file(home) else _imports(methods.__name__)
    reached = set()
    while pending:
        if (module := pending.pop()) not in reached:
            reached.add(module)
            pending += _imports(module) if module != methods.__name__ else ()
    return source_digest(*sorted(filter(None, map(_file, reached))))


@cache
def _file(module: str) -> str | None:
    """Relative to the package; None for a name that is no module of it."""
    root, *path = module.split(".")
    files = (Path(*path, "__init__.py"), Path("/".join(path) + ".py")) if root == _ROOT else ()
    return next((file.as_posix() for file in files if (PACKAGE / file).is_file()), None)


@cache
def _imports(module: str) -> tuple[str, ...]:
    """Also those inside functions. In `from a import b`, b may be a module."""
    named = []
    for node in ast.walk(ast.parse((PACKAGE / (_file(module) or "")).read_bytes())):
        if isinstance(node, ast.Import):
            named += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            inner = [f"{node.module}.{alias.name}" for alias in node.names]
            named += [name if _file(name) else node.module for name in inner]
    return tuple(filter(_file, dict.fromkeys(named)))
