"""Section 6's runs, and the settings that its tuning tried."""

from collections.abc import Iterator

from proxverify.page.findings import Findings
from proxverify.parts.comparison.methods import METHODS
from proxverify.parts.protocol import Results, Row

_RUN = {"claim": "section-6", "problem": "nnpca", "start": "warm", "quantity": "gap"}


def tables(_: Results, findings: Findings) -> Iterator[Row]:
    for key, comparison in findings.record["comparisons"].items():
        data = findings.datasets[key]
        for name, found in comparison["solvers"].items():
            method = {"dataset": data["name"], "solver": name, "solver_label": METHODS[name].label}
            steps = [METHODS[name].steps_by(passes, data["n"]) for passes in found["passes"]]
            curve = method | _RUN | {"iteration": steps, "passes": found["passes"]}
            for seed, logs in enumerate(found["log_gap"]):
                yield "curves", curve | {"seed": seed, "value": [10**log for log in logs]}
            tried = zip(
                found["grid"], found["passes_to_target"], found["final_log_gap"], strict=True
            )
            for setting, passes, log_gap in tried:
                won = setting == found["winner"]
                outcome = {"passes_to_target": passes, "final_gap": 10**log_gap, "winner": won}
                yield "tuning", method | setting | outcome | {"on_edge": won and found["on_edge"]}
