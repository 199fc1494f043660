from typing import TypedDict

from proxverify.evidence.streams import stream


class Draws(TypedDict):
    mean: float


def draw(draws: int, seed: int) -> Draws:
    return {"mean": float(stream(seed, "toy").random(draws).mean())}
