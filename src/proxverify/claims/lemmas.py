"""Lemmas 1–6, each arranged as small ≤ large with both sides non-negative."""

from proxverify.claims.claim import Claim

_STEP = r"For $y = \mathrm{prox}_{\eta h}(x - \eta d)$ and any $z$, "
_DISTANCE = r"$\frac{‖y - z‖^2}{2\eta}$"


def _lemma(number: int, summary: str, statement: str) -> Claim:
    return Claim(
        id=f"lemma-{number}", title=f"Lemma {number}", summary=summary, statement=statement
    )


LEMMAS = (
    _lemma(
        1,
        "one proximal step, in h",
        rf"{_STEP}{_DISTANCE} is at most $h(z) - h(y)$ $- \langle y - z, d \rangle$ "
        r"$+ \frac{‖z - x‖^2 - ‖y - x‖^2}{2\eta}$.",
    ),
    _lemma(
        2,
        "one proximal step, in F",
        rf"{_STEP}{_DISTANCE} is at most $F(z) - F(y)$ $+ \langle y - z, \nabla f(x) - d \rangle$ "
        r"$+ \frac{L\eta - 1}{2\eta}‖y - x‖^2$ $+ \frac{L\eta + 1}{2\eta}‖z - x‖^2$.",
    ),
    _lemma(
        3,
        "variance of ProxSVRG",
        r"With snapshot $\tilde{x}$, $E‖\nabla f(x) - v‖^2 \le \frac{L^2}{b}‖x - \tilde{x}‖^2$.",
    ),
    _lemma(
        4,
        "variance of ProxSAGA",
        r"With table $\alpha$, "
        r"$E‖\nabla f(x) - v‖^2 \le \frac{L^2}{nb}\sum_i ‖x - \alpha_i‖^2$.",
    ),
    _lemma(
        5,
        "three-point inequality",
        rf"For convex $h$, $y = \mathrm{{prox}}_{{\eta h}}(x)$ and any $z$, {_DISTANCE} is at most "
        r"$h(z) - h(y)$ $+ \frac{‖z - x‖^2 - ‖y - x‖^2}{2\eta}$.",
    ),
    _lemma(
        6,
        "descent lemma",
        r"For $L$-smooth $f$, $|f(x) - f(y) - \langle \nabla f(y), x - y \rangle|$ "
        r"$\le \frac{L}{2}‖x - y‖^2$.",
    ),
)
