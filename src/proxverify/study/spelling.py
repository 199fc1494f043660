"""Functions that are named in text are looked up when a study is planned, not when a job runs.

The sources are parsed and not imported, since a section loads Matplotlib and an audit SymPy.
"""

import ast
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import get_args

from proxverify.errors import InputError
from proxverify.parts.protocol import HOOKS, Part, Rule, Task
from proxverify.study.config import suggestion

JOBS = "proxverify.study.jobs"


def check_job(function: str) -> None:
    """For what a rule runs: "module.function" under jobs/."""
    _require(*f"{JOBS}.{function}".rsplit(".", 1))


def check_part(part: Part, tasks: Iterable[Task]) -> None:
    for task in tasks:
        if task.rule not in (rules := get_args(Rule)):
            raise InputError(f"{part.package}: no rule {task.rule!r}{suggestion(task.rule, rules)}")
        _require(*part.locate(task.function, "measure"))
    _require(*part.locate(part.judge, "judge"))
    if part.tables:
        _require(part.tables, "tables")


def check_hooks(part: Part) -> None:
    """Every hook is optional, so a misspelt one is an unused function with a name close to one."""
    module = f"{part.package}.section"
    nodes = list(ast.walk(_parsed(module)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    for name in (node.name for node in _parsed(module).body if isinstance(node, ast.FunctionDef)):
        if name not in (*HOOKS, *used) and (close := get_close_matches(name, HOOKS, n=1)):
            raise InputError(f"{module}: {name!r} is no hook; did you mean {close[0]!r}?")


def _require(module: str, name: str) -> None:
    if name not in (known := _top_level_names(module)):
        raise InputError(f"{module}: no function {name!r}{suggestion(name, known)}")


def _top_level_names(module: str) -> list[str]:
    names = []
    for node in _parsed(module).body:
        if isinstance(node, ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.ImportFrom):
            names += [alias.asname or alias.name for alias in node.names]
        elif isinstance(node, ast.Assign):
            names += [target.id for target in node.targets if isinstance(target, ast.Name)]
    return names


@cache
def _parsed(module: str) -> ast.Module:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise InputError(f"{module}: no such module")
    return ast.parse(Path(spec.origin).read_bytes())
