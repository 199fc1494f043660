"""Compile the kernels, certify F*, and put an instance together again from its record."""

from collections.abc import Iterator, Sequence
from typing import NotRequired, TypedDict, cast

import numpy as np

from proxverify.data.prepared import Prepared
from proxverify.instances.from_data import certify, data_problem
from proxverify.instances.instance import Instance
from proxverify.instances.near import NearStart
from proxverify.problems.optimum import Optimum
from proxverify.solvers.compile import compile_kernels, needs_more_kernels
from proxverify.study.records import read_record


class Certified(TypedDict):
    """`f_star` is None where the problem needs labels that the data lacks."""

    problem: str
    kappa: float | None
    top_eigenvalue: float
    f_star: tuple[float, float] | None
    near_start: tuple[list[float], float] | None
    f_error: NotRequired[float | None]


def compile_all(d: int = 1) -> dict[str, object]:
    compile_kernels(d)
    return {}


def find_optimum(arrays: str, problem: str, starts: int = 0, kappa_factor: float = 0) -> Certified:
    data = Prepared.load(arrays)
    if needs_more_kernels(data.rows):
        compile_all(data.rows.d)  # wide data takes other kernels, which its solver jobs will need
    kappa = kappa_factor * data.rows.n ** (1 / 3) or None
    instance, top_eigenvalue = certify(problem, data, kappa, starts)
    optimum = instance.optimum if instance else None
    return {
        "problem": problem,
        "kappa": kappa,
        "top_eigenvalue": top_eigenvalue,
        "f_star": optimum,
        "near_start": (instance.near.x.tolist(), instance.near.lowest) if instance else None,
        "f_error": instance.near.f_error if instance else None,
    }


def load_instances(arrays: str, optima: Sequence[str]) -> Iterator[tuple[str, Instance | None]]:
    """Each problem's name and instance: None where it needs labels that the data lacks."""
    data = Prepared.load(arrays)
    for path in optima:
        record = cast(Certified, read_record(path))
        name, f_star = record["problem"], record["f_star"]
        problem = data_problem(name, data, record["top_eigenvalue"], record["kappa"])
        if problem is None or f_star is None:
            yield name, None
            continue
        stored, f_error = record.get("near_start"), record.get("f_error")
        near = NearStart(np.array(stored[0]), stored[1], f_error) if stored and f_error else None
        yield name, Instance(name, problem, Optimum(*f_star), known_near=near)
