from proxverify.claims.claim import Claim
from proxverify.parts.protocol import Part, Task


def tasks(plan):
    named = {"experiment": "toy", "solver": "none", "function": "draw"}
    yield Task(stage="solve", settings=plan.config["toy"], intervals=1, **named)


PART = Part(
    package=__name__,
    title="Toy",
    ids=("toy",),
    tasks=tasks,
    claims=(Claim(id="toy", title="Toy", summary="a mean", statement=r"$E u \le 1$."),),
    settings={"toy": {"draws": {"default": 100, "type": "integer", "minimum": 1}}},
)
