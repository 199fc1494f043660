"""How a report was made, without the user's name, host or folders."""

import json
import platform
import shlex
import subprocess
from functools import partial
from importlib import metadata
from pathlib import Path, PurePath
from typing import Any

import yaml

_PACKAGES = (
    "proxverify",
    "snakemake",
    "numpy",
    "scipy",
    "numba",
    "scikit-learn",
    "sympy",
    "pandas",
    "matplotlib",
    "seaborn",
    "papermill",
)


def describe(
    config: dict[str, Any],
    defaults: dict[str, Any],
    costs: dict[str, list[dict[str, float]]],
    checkout: Path,
) -> dict[str, Any]:
    shown = config | {
        key: list(map(_portable, config[key])) for key in ("datasets", "extra_notebooks")
    }
    shown["files"] = {_portable(str(path)): choices for path, choices in config["files"].items()}
    shown["extra_claims"] = config["extra_claims"] and _portable(config["extra_claims"])
    changed = [
        f"{key}={_flow(value)}" for key, value in shown.items() if value != defaults.get(key)
    ]
    command = ["proxverify", "run", "--cores", "8", *(["--config", *changed] if changed else [])]
    versions = {name: metadata.version(name) for name in _PACKAGES}
    return {
        "command": shlex.join(command),
        "paths_shortened": shown != config,
        "config": shown,
        "config_text": yaml.safe_dump(shown, sort_keys=False, allow_unicode=True),
        "versions": {"Python": platform.python_version()} | versions,
        "commit": _commit(checkout),
        "rules": {
            rule: {
                "jobs": len(usages),
                "seconds": sum(usage["seconds"] for usage in usages),
                "peak_mb": max(usage["peak_mb"] for usage in usages),
            }
            for rule, usages in costs.items()
        },
    }


def _portable(text: str) -> str:
    """A path that leaves the study's folder is cut to its last part."""
    path = PurePath(text)
    return path.name if path.is_absolute() or text.startswith("~") or ".." in path.parts else text


def _flow(value: Any) -> str:
    """As `--config` reads it."""
    text = yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, width=10**6)
    return text.removesuffix("...\n").strip()


def _commit(checkout: Path) -> str:
    if (checkout / ".git").exists():
        git = partial(subprocess.check_output, cwd=checkout, text=True)
        try:
            edited = git(["git", "diff", "HEAD", "--name-only", "--", ".", ":!reports"])
            commit = git(["git", "rev-parse", "--short=12", "HEAD"]).strip()
            return f"{commit}, edited" if edited else commit
        except (OSError, subprocess.CalledProcessError):
            return "unknown"
    origin = json.loads(metadata.distribution("proxverify").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id", "")[:12] or "unknown"
