"""Where a task's jobs leave their records, under results/<study>/."""

from pathlib import PurePath

from proxverify.parts.protocol import Rule, Task

_FOLDERS: dict[Rule, str] = {"tune": "tuning", "solve": "runs", "audit": "audits"}
TaskKey = tuple[Rule, str, str, str]  # rule, scope, experiment, solver


def key_of(task: Task) -> TaskKey:
    return task.rule, task.scope, task.experiment, task.solver


def record_paths(results: str, task: Task, seeds: int) -> list[str]:
    stem = "/".join(filter(None, (results, _FOLDERS[task.rule], *key_of(task)[1:])))
    if task.rule != "solve":
        return [f"{stem}.json"]
    return [f"{stem}/seed-{seed}.json" for seed in range(task.seeds or seeds)]


def key_at(results: str, path: str) -> TaskKey:
    """The task that a record belongs to."""
    below = path.removesuffix(".json").partition(f"{results}/")[2]
    folder, scope, experiment, *solver = PurePath(below).parts
    rule = next(rule for rule, name in _FOLDERS.items() if name == folder)
    return rule, scope, experiment, solver[0] if solver else ""
