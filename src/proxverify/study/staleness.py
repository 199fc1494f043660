"""The source files behind each stage. Their digest is a parameter, so an edit reruns the stage."""

from proxverify.sources import KERNEL_SOURCES, source_digest

_PROBLEMS = ("arrays.py", "data/rows.py", "data/prepared.py", "problems")
_OPTIMA = (*_PROBLEMS, "experiments/instances.py", "study/stages/optima.py")
_RUNS = (*_OPTIMA, "solvers", "claims", "experiments", "study/stages/runs.py")
_AUDITS = (*_RUNS, "checks", "study/stages/audits.py")
_SOURCES = {
    "normalize": ("data", "study/stages/preparation.py"),
    "compile": KERNEL_SOURCES,
    "optimum": _OPTIMA,
    "tune": _RUNS,
    "solve": _RUNS,
    "solve-own": _RUNS,
    "check": ("claims", "checks", "study/stages/judgement.py"),
    "lemmas": _AUDITS,
    "audit": _AUDITS,
    "verdicts": ("claims", "study/stages/findings.py"),
    "notebook": ("report", "study/stages/publication.py"),
    "report": ("report", "study/stages/publication.py"),
}


def code_digest(stage: str, solver: str | None = None) -> str:
    """An edit to Algorithm 1 spares the jobs of Algorithm 2, and the other way round."""
    unused: tuple[str, ...] = ()
    if solver and stage != "solve-own":  # a user's solver may call any of ours
        # The twin of the control that runs ProxSGD is ProxSVRG.
        family = "svrg" if solver == "prox-sgd" else solver
        unused = tuple(f"solvers/{name}.py" for name in ("svrg", "saga") if name not in family)
    return source_digest(*_SOURCES[stage], without=unused)
