"""Which jobs a study has, what each reads, and the settings whose change reruns it."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from proxverify.claims import registry
from proxverify.claims.claim import LinearRateTheorem
from proxverify.claims.complexity import RATES
from proxverify.errors import InputError
from proxverify.experiments.comparison import CHECKS_PER_DATASET, COMPARED
from proxverify.experiments.controls import CONTROLS
from proxverify.experiments.generated import GENERATED_PROBLEMS
from proxverify.experiments.instances import DATA_PROBLEMS
from proxverify.study import resources
from proxverify.study.bundle import BUNDLE
from proxverify.study.config import Config, default_config, suggestion, validated
from proxverify.study.datasets import GENERATED, OVERVIEW, file_digest, resolve_sources
from proxverify.study.job import ERROR_PREFIX
from proxverify.study.staleness import code_digest

AUDITS = ("tightness", "symbolic", "calibration", "errata")
OTHER_PARTS = ("section-6", "lemmas", "complexity", "controls", *AUDITS)
_FIXED_PROBLEMS = {"section-6": ("nnpca",), "lemmas": ("nnpca", "sigmoid-l1")}

Files = dict[str, str | list[str]]


class Series(NamedTuple):
    """The solver jobs that differ only in their seed, and how many checks they feed."""

    experiment: str
    solver: str
    checks: int


def open_study(config: Config) -> "Study":
    """The study, or exit with one line. `config` is left with its values in their proper types."""
    try:
        config.update(validated(config))
        return Study(config)
    except InputError as error:
        sys.exit(f"{ERROR_PREFIX}{error}")


class Study:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.results, self.reports = f"results/{config['study']}", f"reports/{config['study']}"
        self.sources = resolve_sources(config)
        self.notebooks = [OVERVIEW, *self.sources]
        extra = config["extra_claims"]
        if extra and not Path(extra).is_file():
            raise InputError(f"config: extra_claims: no such file {extra!r}")
        self._extra = {"extra_claims": extra, "code": extra and file_digest(extra)}
        self.theorems = registry.theorems(extra)
        for theorem in self.theorems.values():
            if theorem.id in (*OTHER_PARTS, *CONTROLS):
                raise InputError(f"extra_claims: the id {theorem.id!r} is taken")
            if unknown := set(theorem.problems) - {*DATA_PROBLEMS, *GENERATED_PROBLEMS}:
                raise InputError(f"extra_claims: {theorem.id} names no such problem: {unknown}")
        known = [*self.theorems, *OTHER_PARTS]
        for part in config["only"]:
            if part not in known:
                raise InputError(f"config: only: no part {part!r}{suggestion(part, known)}")
        self.parts = [part for part in known if part in (config["only"] or known)]

    # What runs

    def series(self, scope: str) -> Iterator[Series]:
        for part in self.parts:
            if part in self.theorems and (problems := self._problems(scope, part)):
                for solver in self.theorems[part].solvers:
                    yield Series(part, solver.name, len(problems))
            elif part == "section-6" and scope != GENERATED:
                for solver, checks in zip(COMPARED, (CHECKS_PER_DATASET, 0, 0), strict=True):
                    yield Series(part, solver.name, checks)
            elif part == "controls" and scope == GENERATED:
                for control in CONTROLS.values():
                    yield Series(control.name, control.broken[1].name, 1)
            elif part == "complexity" and scope == GENERATED:
                names = [rate.solver.name for rate in RATES]
                for name in dict.fromkeys(names):
                    yield Series(part, name, names.count(name))

    def _problems(self, scope: str, experiment: str) -> list[str]:
        theorem = self.theorems.get(experiment)
        problems = theorem.problems if theorem else _FIXED_PROBLEMS.get(experiment, ())
        return [p for p in problems if (p in GENERATED_PROBLEMS) == (scope == GENERATED)]

    # What each job reads

    def raw_file(self, dataset: str) -> Files:
        if self.sources[dataset].origin not in ("libsvm", "download"):
            return {}
        folder = f"{self.results}/data/{dataset}"
        return {"downloaded": f"{folder}/download", "download_record": f"{folder}/download.json"}

    def problem_files(self, scope: str, experiment: str) -> Files:
        files: Files = {"compiled": f"{self.results}/compiled.json"}
        if scope != GENERATED:
            files["arrays"] = f"{self.results}/data/{scope}/arrays"
            files["optima"] = [self._optimum(scope, p) for p in self._problems(scope, experiment)]
        return files

    def solve_inputs(self, scope: str, experiment: str, solver: str) -> Files:
        tuned = {"tuning": self._tuning(scope, solver)} if experiment == "section-6" else {}
        return self.problem_files(scope, experiment) | tuned

    def check_inputs(self, scope: str) -> Files:
        series, seeds = list(self.series(scope)), range(self.config["seeds"])
        folders = [f"{self.results}/runs/{scope}/{s.experiment}/{s.solver}" for s in series]
        return {
            "runs": [f"{folder}/seed-{seed}.json" for folder in folders for seed in seeds],
            "tunings": [self._tuning(scope, s.solver) for s in series if s[0] == "section-6"],
        }

    def verdict_inputs(self) -> Files:
        lemma_scopes = self.sources if "lemmas" in self.parts else {}
        return {
            "compile_record": f"{self.results}/compiled.json",
            "datasets": [f"{self.results}/data/{key}/dataset.json" for key in self.sources],
            "optima": [self._optimum(key, p) for key in self.sources for p in self._certified(key)],
            "checks": [f"{self.results}/checks/{key}.json" for key in (*self.sources, GENERATED)],
            "lemmas": [f"{self.results}/lemmas/{key}.json" for key in lemma_scopes],
            "audits": [f"{self.results}/audits/{a}.json" for a in AUDITS if a in self.parts],
        }

    def notebook_template(self, scope: str) -> str:
        return str(BUNDLE / "notebooks" / f"{OVERVIEW if scope == OVERVIEW else 'dataset'}.ipynb")

    def _certified(self, dataset: str) -> list[str]:
        used = {problem for part in self.parts for problem in self._problems(dataset, part)}
        return [problem for problem in DATA_PROBLEMS if problem in {"nnpca", *used}]

    def _optimum(self, dataset: str, problem: str) -> str:
        return f"{self.results}/data/{dataset}/optimum/{problem}.json"

    def _tuning(self, dataset: str, solver: str) -> str:
        return f"{self.results}/tuning/{dataset}/{solver}.json"

    # What each job is told: no more than it uses, since any change reruns it

    def request(self, stage: str, /, **settings: Any) -> Config:
        code = [code_digest(stage, settings.get("solver")), settings.get("code")]
        return settings | {"code": code}

    def download_request(self, dataset: str) -> Config:
        entry = self.sources[dataset].entry
        assert entry is not None
        return {"name": dataset, "path": entry.path, "checksum": entry.checksum}

    def normalize_request(self, dataset: str) -> Config:
        source = self.sources[dataset]
        labels = self.config["label_column"] if source.path else None
        described = asdict(source) | {"name": source.path or source.name}
        return self.request(
            "normalize", source=described, label_column=labels, code=source.content_digest
        )

    def optimum_request(self, problem: str) -> Config:
        settings = {
            "nnpca": self.config["optimum"],
            "shifted-pca": {"kappa_factor": self.config["pl"]["kappa_factor"]},
        }
        return self.request("optimum", problem=problem, **settings.get(problem, {}))

    def tune_request(self, solver: str) -> Config:
        return self.request("tune", solver=solver, **self.config["comparison"])

    def solve_request(self, experiment: str, solver: str, seed: int) -> Config:
        settings: Config = {}
        if theorem := self.theorems.get(experiment):
            settings["options"] = self.config["theorems"].get(experiment, {})
            if isinstance(theorem, LinearRateTheorem):
                settings["n_stages"] = self.config["pl"]["stages"]
            else:
                settings["budget"] = self.config["horizon"]
            if experiment not in registry.theorems():
                settings |= self._extra
        elif experiment == "section-6":
            settings["passes"] = self.config["comparison"]["passes"]
        own = "solve-own" if "extra_claims" in settings else "solve"
        return self.request(own, experiment=experiment, solver=solver, seed=seed, **settings)

    @property
    def sampled_checks(self) -> int:
        return sum(s.checks for scope in (*self.sources, GENERATED) for s in self.series(scope))

    def check_request(self) -> Config:
        alpha = (1 - self.config["confidence"]) / max(self.sampled_checks, 1)
        return self.request("check", seeds=self.config["seeds"], alpha=alpha, **self._extra)

    def audit_request(self, audit: str) -> Config:
        return self.request("audit", audit=audit, **self.config.get(audit, {}))

    def verdicts_request(self) -> Config:
        study = {key: self.config[key] for key in ("study", "seeds", "confidence")}
        study |= {"parts": self.parts, "sampled_checks": self.sampled_checks}
        shown = {
            key: {"name": source.name, "origin": source.origin, "credit": source.credit}
            for key, source in self.sources.items()
        }
        return self.request("verdicts", study=study, shown=shown, **self._extra)

    def report_request(self) -> Config:
        # How the files arrived does not change a number, and could name a host.
        left_out = ("mirror", "cache", "download", "strict")
        config = {key: value for key, value in self.config.items() if key not in left_out}
        return self.request("report", config=config)

    # What each job asks of a scheduler

    def memory(self, stage: str) -> Callable[..., int]:
        return lambda wildcards, attempt: resources.megabytes(
            stage, *self._size(wildcards), attempt
        )

    def minutes(self, stage: str) -> Callable[..., int]:
        default = default_config()
        sections = ("horizon", "pl", "comparison", "optimum", "tightness", "calibration")
        effort = max(1, *(self.config[s][k] / v for s in sections for k, v in default[s].items()))
        return lambda wildcards, attempt: resources.minutes(
            stage, self._size(wildcards)[0], effort, attempt
        )

    def _size(self, wildcards: Any) -> tuple[float, float]:
        source = self.sources.get(wildcards.get("dataset") or wildcards.get("scope"))
        return source.expected_size if source else (0, 0)
