"""Compile the kernels, certify F*, and put an instance together again from its record."""

from collections.abc import Iterator, Sequence

from proxverify.data.prepared import Prepared
from proxverify.experiments.instances import Instance, certify, data_problem
from proxverify.experiments.setting import Record
from proxverify.problems.optimum import Optimum
from proxverify.study.records import read_record


def compile_all(d: int = 1) -> Record:
    from proxverify.solvers.compile import compile_kernels

    compile_kernels(d)
    return {}


def find_optimum(arrays: str, problem: str, starts: int = 0, kappa_factor: float = 0) -> Record:
    data = Prepared.load(arrays)
    if data.rows.indices.itemsize > 2:
        compile_all(data.rows.d)  # wide data takes other kernels, which its solver jobs will need
    kappa = kappa_factor * data.rows.n ** (1 / 3) or None
    instance, top_eigenvalue = certify(problem, data, kappa, starts)
    optimum = instance.optimum if instance else None
    return {"problem": problem, "kappa": kappa, "top_eigenvalue": top_eigenvalue, "f_star": optimum}


def load_instances(arrays: str, optima: Sequence[str]) -> Iterator[tuple[str, Instance | None]]:
    """Each problem's name and instance: None where it needs labels that the data lacks."""
    data = Prepared.load(arrays)
    for record in map(read_record, optima):
        name = record["problem"]
        problem = data_problem(name, data, record["top_eigenvalue"], record["kappa"])
        yield name, Instance(name, problem, Optimum(*record["f_star"])) if problem else None
