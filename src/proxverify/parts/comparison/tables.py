"""Section 6's runs, and the settings that its tuning tried."""

from collections.abc import Iterator

from proxverify.page.findings import Findings
from proxverify.parts.comparison.descents import Steps
from proxverify.parts.comparison.methods import METHODS
from proxverify.parts.comparison.tuning import Tuned
from proxverify.parts.protocol import Results, Row

_RUN = {"claim": "section-6", "problem": "nnpca", "start": "warm", "quantity": "gap"}


def tables(_: Results, findings: Findings) -> Iterator[Row]:
    for key, comparison in findings.record["comparisons"].items():
        data = findings.datasets[key]
        for name, found in comparison["solvers"].items():
            method = {"dataset": data["name"], "solver": name, "solver_label": METHODS[name].label}
            steps = [METHODS[name].steps_in(passes, data["n"]) for passes in found["passes"]]
            curve = method | _RUN | {"iteration": steps, "passes": found["passes"]}
            for seed, logs in enumerate(found["log_gap"]):
                yield "curves", curve | {"seed": seed, "value": [10**log for log in logs]}
            for setting, outcome in _tried(found):
                won = setting == found["winner"]
                marks = {"winner": won, "on_edge": won and found["on_edge"]}
                marks["ruled_out"] = setting in found.get("ruled_out", ())
                yield "tuning", method | setting | outcome | marks


def _tried(tuned: Tuned) -> Iterator[tuple[Steps, dict[str, float]]]:
    on_grid = zip(tuned["grid"], tuned["passes_to_target"], tuned["final_log_gap"], strict=True)
    for setting, passes, log_gap in on_grid:
        yield setting, {"passes_to_target": passes, "final_gap": 10**log_gap}
    for tried in tuned.get("beyond_grid", ()):
        yield tried["setting"], {"final_gap": 10 ** tried["final_log_gap"]}
