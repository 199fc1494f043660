"""What a part declares, what its judge is given, and what that returns.

A part is a folder with `measure.py` (the functions that its tasks name), `judge.py` with
`judge(results)`, and `section.py` with any of these, each of which may return nothing:

    headlines(findings)      sentences for the first screen, as `page.offers.Headline`
    lead_figure(page)        the figure beside them; the first part that has one supplies it
    grid_columns(findings)   columns for the grid of claims, as `page.offers.Column`
    section(page)            a short main section, under its own <h2>
    appendix(page)           the rest, which is folded under the part's title
    on_dataset(page, key)    figures for the fold of one data set
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import InitVar, dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Any, Generic, Literal, NamedTuple, NotRequired, TypedDict, TypeVar

from proxverify.claims.claim import Claim, Theorem
from proxverify.evidence.verdicts import Check, Checks, Standard
from proxverify.instances.generated import GENERATED_PROBLEMS
from proxverify.solvers.methods import Solver

GENERATED = "generated"  # the scope of the jobs that need no data set
Rule = Literal["tune", "solve", "audit"]
Record = TypeVar("Record")
Row = tuple[str, Mapping[str, Any]]  # a table's name, and a row; a list in it gives several rows


@dataclass(frozen=True)
class Plan:
    """What a part may ask of the study. `selected` holds the ids that are to run."""

    config: Mapping[str, Any]
    datasets: Sequence[str]
    theorems: Mapping[str, Theorem]
    selected: Sequence[str]

    @property
    def scopes(self) -> list[str]:
        return [*self.datasets, GENERATED]


def problems_in(scope: str, problems: Iterable[str]) -> tuple[str, ...]:
    """Those that are built from a data set or, for the generated scope, the others."""
    return tuple(p for p in problems if (p in GENERATED_PROBLEMS) == (scope == GENERATED))


@dataclass(frozen=True, kw_only=True)
class Task:
    """One job or, under the rule "solve", one for each seed.

    A job calls `function` of the part's measure.py with `settings`, whose change reruns it. It
    is also given `seed` under the rule "solve", `instances` by name if it has `problems`, and the
    record of its `tuning` task. An edit to one of the solvers that it `uses` reruns it, as does
    one to `own_code`, a user's file. `intervals` counts the intervals that rest on it.
    """

    rule: Rule = "solve"
    experiment: str
    function: str | Callable[..., Any]
    scope: str = GENERATED
    solver: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    problems: tuple[str, ...] = ()
    tuning: "Task | None" = None
    uses: tuple[Solver, ...] = ()
    own_code: str | None = None
    seeds: int | None = None  # the study's, unless given
    intervals: int = 0
    stage: InitVar[Rule | None] = None  # the name under which `rule` was released

    def __post_init__(self, stage: Rule | None) -> None:
        if stage:
            object.__setattr__(self, "rule", stage)


@dataclass(frozen=True, kw_only=True)
class Part:
    """`package` is the folder's `__name__`, and `tasks` is called if one of its `ids` is selected.

    `ids` are the names for `only`, or a function that picks them from the study's theorems.
    `claims` are those that claims/ does not hold. `settings` are config sections of its own, as
    JSON schemas with a "default" for each key. `files` are written beside the report, from its
    judgement. A part that `reviews` is judged last, and is given the checks of the others.
    `tables` names a module whose `tables(results, findings)` yields each `Row` of its curves.
    What its `notebook`, a name under notebooks/, shows goes into its section and its appendix.
    """

    package: str
    title: str
    ids: tuple[str, ...] | Callable[[Mapping[str, Theorem]], Iterable[str]]
    tasks: Callable[[Plan], Iterable[Task]]
    judge: "Callable[[Results], Judgement] | None" = None
    claims: tuple[Claim, ...] = ()
    settings: Mapping[str, Mapping[str, Mapping[str, Any]]] = field(default_factory=dict)
    files: tuple[str, ...] = ()
    reviews: bool = False
    tables: str | None = None
    notebook: str | None = None

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    def ids_among(self, theorems: Mapping[str, Theorem]) -> list[str]:
        return list(self.ids(theorems) if callable(self.ids) else self.ids)

    def locate(self, function: str | Callable[..., Any], module: str) -> tuple[str, str]:
        """The module and the name of a function. A bare name is one in this part's `module`."""
        if callable(function):
            return function.__module__, function.__name__
        return f"{self.package}.{module}", function

    def module(self, name: str) -> ModuleType:
        return import_module(f"{self.package}.{name}")


class TaskRecords(NamedTuple, Generic[Record]):
    """What one task measured: a record for each seed in order, or its only one."""

    scope: str
    experiment: str
    solver: str
    records: list[Record]

    @property
    def dataset(self) -> str | None:
        """For the field of that name in a check."""
        return None if self.scope == GENERATED else self.scope


@dataclass(frozen=True)
class Results:
    """What a judge is given. In `reviewed`, as in what it returns, a data set goes by its key."""

    stored: Mapping[Rule, Sequence[TaskRecords[Any]]]
    standard: Standard
    theorems: Mapping[str, Theorem]
    reviewed: Sequence[Check] = ()

    def of(self, rule: Rule, _record: type[Record]) -> Iterator[TaskRecords[Record]]:
        """In the order of the tasks, with records of the type given."""
        return iter(self.stored.get(rule, ()))


class Judgement(TypedDict):
    """`public` holds fields of verdicts.json, and `private` those that only its section reads."""

    checks: Sequence[Check]
    public: NotRequired[Mapping[str, object]]
    private: NotRequired[Mapping[str, object]]
    files: NotRequired[Mapping[str, str]]


def audited_checks(results: Results) -> Judgement:
    """The judge of a part whose audits have no sampling error, and give their own verdicts."""
    return {
        "checks": [
            check | {"dataset": audit.dataset}
            for audit in results.of("audit", Checks)
            for check in audit.records[0]["checks"]
        ]
    }
