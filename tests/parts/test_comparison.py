"""Section 6's rules, its runs and its tuning."""

import math

import numpy as np
import pytest

import proxverify as pv
from proxverify.claims.comparisons import STEP_TARGET
from proxverify.evidence.streams import stream
from proxverify.evidence.verdicts import MORE_SEEDS, Standard
from proxverify.instances import generated
from proxverify.parts.comparison import PART, tuning
from proxverify.parts.comparison.descents import Trial
from proxverify.parts.comparison.judge import check_comparison
from proxverify.parts.comparison.methods import METHODS, SAGA, SGD, SVRG
from proxverify.parts.protocol import Plan
from proxverify.study.config import default_config

YES, NO, OPEN = "supported", "violated", "inconclusive"
PASSES = np.arange(19.0)


def judged(speeds, reaching=(2, 9, 9, 9, 9, 9), seeds=(0.99, 1, 1.01)):
    """A speed is in decades a pass. Both are for ProxSGD, ProxSVRG and the four readings."""
    runs = {
        name: [{"passes": PASSES, "objective": 10 ** -(speed * PASSES * s)} for s in seeds]
        for name, speed in zip(METHODS, speeds, strict=True)
    }
    runs[SVRG.name].reverse()  # so that the pairs differ
    tuned = {
        name: {"winner": {}, "grid": [{}] * 12, "passes_to_target": [3] * k + [math.inf] * (12 - k)}
        for name, k in zip(METHODS, reaching, strict=True)
    }
    return check_comparison(runs, tuned, 0.0, 1.0, Standard(len(seeds), 0.05 / 3))[0]


@pytest.mark.parametrize(
    ("speeds", "beats", "similar", "depends"),
    [
        ((0.3, 1, 0.9, 0.9, 0.9, 0.9), YES, YES, False),
        ((0.3, 1, 0.1, 0.1, 0.1, 0.1), NO, OPEN, False),  # too slow to tell at 1e-10
        ((0.3, 2, 0.1, 0.1, 0.1, 0.1), NO, NO, False),
        ((0.3, 2, 0.1, 0.1, 0.1, 1.9), OPEN, OPEN, True),
        ((0.3, 2, 1.9, 1.9, 1.9, 0.6), YES, OPEN, True),
    ],
)
def test_a_verdict_against_the_paper_needs_every_reading(speeds, beats, similar, depends):
    svrg, saga, alike, *_ = judged(speeds)
    assert (svrg["verdict"], saga["verdict"], alike["verdict"]) == (YES, beats, similar)
    assert (alike["depends_on_reading"], len(alike["readings"])) == (depends, 16)


def test_the_ratio_is_that_of_the_papers_reading():
    alike = judged((0.3, 1, 0.9, 2, 2, 2))[2]
    assert alike["ratio"] == pytest.approx(0.9)
    assert alike["params"]["common_gap"] < 1e-11
    assert alike["params"]["largest_ratio"] == pytest.approx(2)


def test_a_run_that_falls_short_gives_a_bound_and_no_support():
    alike = judged((0.3, 0.6, 0.5, 0.6, 0.6, 0.6))[2]
    (short,) = (reading for reading in alike["readings"] if reading["bound"])
    assert (short["bound"], short["ratio_low"], alike["verdict"]) == ("at most", 0, OPEN)


def test_few_noisy_seeds_ask_for_more_and_show_no_absurd_interval():
    svrg, _, alike, *_ = judged((0.3, 0.7, 0.7, 0.7, 0.7, 0.7), seeds=(0.9, 1.1))
    assert MORE_SEEDS in svrg["reason"]
    assert MORE_SEEDS in alike["reason"]
    assert (svrg["ratio_low"], svrg["ratio_high"]) == (0, math.inf)


@pytest.mark.parametrize(
    ("reaching", "expected"),
    [
        ((2, 5, 4, 9, 9, 9), [YES, OPEN]),
        ((9, 2, 2, 2, 2, 2), [NO, NO]),
        ((9, 2, 2, 2, 2, 12), [NO, OPEN]),
        ((0, 0, 0, 0, 0, 0), [OPEN, OPEN]),
    ],
)
def test_the_easier_step_is_a_count(reaching, expected):
    assert [check["verdict"] for check in judged((1,) * 6, reaching)[3:]] == expected


def test_seeds_are_added_unless_the_study_has_one():
    def seeds(count):
        tasks = PART.tasks(Plan(default_config() | {"seeds": count}, ["digits"], {}, []))
        return {task.seeds for task in tasks if task.rule == "solve"}

    assert (seeds(1), seeds(5), seeds(6)) == ({1}, {10}, {11})
    assert {check["verdict"] for check in judged((0.3, 1, 1, 1, 1, 1), seeds=(1,))} == {OPEN}


def test_all_methods_share_the_start_the_budget_and_the_range():
    instance = generated.nnpca(64)
    grids = [tuning.step_grid(instance, method, 12) for method in METHODS.values()]
    assert len({(len(grid), grid[0]["step"], grid[-1]["step"]) for grid in grids}) == 1
    trial = Trial(instance, 6, 0, "test")
    runs = [trial.run(method, {"step": 0.1}, 2) for method in METHODS.values()]
    assert len({(run["objective"][0], run["passes"][-1]) for run in runs}) == 1
    assert len({run["objective"][-1] for run in runs}) == len(METHODS)


@pytest.mark.parametrize("method", [SGD, SVRG, METHODS["saga-exact"]])
def test_passes_are_the_solvers_own_count(method):
    instance = generated.nnpca(64)
    result = method.solver.run(instance.problem, instance.x0, 0.1, method.steps_in(6, 64))
    assert result.ifo == 6 * 64


def test_textbook_saga_is_the_textbooks():
    instance, step = generated.nnpca(64), 0.05
    problem, rows = instance.problem, instance.problem.rows.to_dense()
    x, _ = pv.warm_start(problem, instance.x0, 0.05, seed=stream(0, "test", "warm"))
    table = -2 * (rows @ x)[:, None] * rows
    for i in stream(0, "test", "textbook").integers(64, size=3 * 64, dtype=np.uint32)[: 2 * 64]:
        fresh = -2 * (rows[i] @ x) * rows[i]
        x = problem.operator.prox(x - step * (fresh - table[i] + table.mean(axis=0)), step)
        table[i] = fresh
    run = Trial(instance, 3, 0, "test").run(METHODS["textbook-exact"], {"step": step}, 1)
    assert run["passes"][:2] == [0, 1]
    assert run["objective"][-1] == pytest.approx(problem.objective(x), abs=1e-13)


@pytest.mark.parametrize("method", [SGD, SVRG, SAGA])
def test_the_search_counts_and_chooses_as_whole_runs_would(method):
    instance = generated.nnpca(512)
    trial, best = Trial(instance, 18, 0, "tuning"), instance.optimum.upper
    tuned = tuning.tune(instance, method, [trial], 24)
    gaps = np.array([trial.run(method, steps, 1)["objective"] for steps in tuned["grid"]]) - best
    reached = gaps.min(axis=1) <= STEP_TARGET * tuning.first_gap(instance)
    assert np.isfinite(tuned["passes_to_target"]).tolist() == reached.tolist()
    assert gaps[tuned["grid"].index(tuned["winner"]), -1] <= 3 * max(gaps[:, -1].min(), 1e-15)


def test_a_winner_on_the_edge_is_flagged():
    instance = generated.nnpca(64)
    trials = [Trial(instance, 3, 0, "tuning")]
    assert tuning.tune(instance, SGD, trials, 6)["on_edge"]  # two steps, both at an end
    assert not tuning.tune(instance, SVRG, trials, 12)["on_edge"]
