"""The experiments of Section 6 on NN-PCA, with each method tuned, and with ProxGD for Section 7."""

from collections.abc import Iterator
from dataclasses import replace

from proxverify.parts.protocol import Part, Plan, Task
from proxverify.solvers.methods import PROX_GD, PROX_SAGA, PROX_SGD, PROX_SVRG

COMPARED = (PROX_SGD, PROX_SVRG, PROX_SAGA, PROX_GD)


def _tasks(plan: Plan) -> Iterator[Task]:
    settings, seeds = dict(plan.config["comparison"]), plan.config["seeds"]
    extra_seeds = settings.pop("extra_seeds")
    audit = Task(rule="audit", experiment="eigenvalues", function="sweep_spectra")
    yield replace(audit, uses=(PROX_SGD, PROX_SVRG, PROX_GD))
    for dataset in plan.datasets:
        yield replace(audit, scope=dataset, function="measure_spectrum", problems=("nnpca",))
        for solver in COMPARED:
            tuning = Task(
                rule="tune",
                scope=dataset,
                experiment="section-6",
                solver=solver.name,
                function="tune_solver",
                settings={"solver": solver.name, **settings},
                problems=("nnpca",),
                uses=(solver,),
            )
            yield tuning
            yield replace(
                tuning,
                rule="solve",
                function="run_tuned",
                settings={"solver": solver.name, "passes": settings["passes"]},
                tuning=tuning,
                seeds=seeds + extra_seeds if seeds > 1 else 1,  # one seed asks for no verdict
                intervals=int(solver != PROX_GD),  # judge.py shares these out
            )


PART = Part(
    package=__name__,
    title="Sections 6 and 7",
    ids=("section-6", "section-7-beat-gd"),
    tasks=_tasks,
    tables=f"{__name__}.tables",
    private_defaults={"comparisons": {}},
    notebook="section-6",
    settings={
        "comparison": {
            "passes": {"default": 18, "type": "integer", "minimum": 3, "multipleOf": 3},
            "grid_points": {"default": 24, "type": "integer", "minimum": 6, "multipleOf": 3},
            "tuning_seeds": {"default": 2, "type": "integer", "minimum": 1},
            "extra_seeds": {"default": 5, "type": "integer", "minimum": 0},
        }
    },
)
