"""The sampled checks of one data set, or of the generated problems."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from proxverify.checks.comparison import check_comparison
from proxverify.checks.complexity import check_complexity
from proxverify.checks.controls import check_control
from proxverify.checks.theorems import check_theorem
from proxverify.checks.verdicts import Standard
from proxverify.claims import registry
from proxverify.experiments.controls import CONTROLS
from proxverify.experiments.setting import Record
from proxverify.study.records import read_record


def check_scope(
    seeds: int,
    alpha: float,
    extra_claims: str | None,
    runs: Sequence[str] = (),
    tunings: Sequence[str] = (),
) -> Record:
    standard, theorems = Standard(seeds, alpha), registry.theorems(extra_claims)
    solved, tuned = list(map(read_record, runs)), list(map(read_record, tunings))
    measured: defaultdict[str, defaultdict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for run in solved:
        measured[run["experiment"]][run["solver"]].append(run["measured"])

    found: Record = {"checks": [], "controls": []}
    for experiment, by_solver in measured.items():
        if experiment in CONTROLS:
            (records,) = by_solver.values()
            found["controls"].append(check_control(CONTROLS[experiment], records, standard))
        elif experiment == "complexity":
            by_rate = {
                r: [s[r] for s in per_seed] for per_seed in by_solver.values() for r in per_seed[0]
            }
            checks, found["complexity"] = check_complexity(by_rate, standard)
            found["checks"] += checks
        elif experiment == "section-6":
            tuning = {record["solver"]: record["tuned"] for record in tuned}
            best = tuned[0]["f_star_upper"]
            checks, found["comparison"] = check_comparison(by_solver, tuning, best, standard)
            found["checks"] += checks
        else:
            found["checks"] += [
                check_theorem(theorems[experiment], solver, on_one_problem, standard)
                for solver, per_seed in by_solver.items()
                for on_one_problem in zip(*per_seed, strict=True)
            ]
    upstream = {"tune": [r["usage"] for r in tuned], "solve": [r["usage"] for r in solved]}
    return found | {"upstream": upstream}
