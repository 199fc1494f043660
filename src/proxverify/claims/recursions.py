"""The recursions behind inequalities (16) and (28), in exact fractions, with L = 1."""

from fractions import Fraction


def svrg_recursion(rho: Fraction, b: int, m: int, beta: Fraction) -> Fraction:
    """Left side of (16) over its right side, at t = 0, where c_(t+1) is largest."""
    c = Fraction(0)
    for _ in range(m - 1):
        c = c * (1 + beta) + rho / (2 * b)
    return (c * (1 + 1 / beta) + Fraction(1, 2)) * 2 * rho


def saga_recursion(rho: Fraction, b: int, n: int) -> Fraction:
    """The same for (28), at the fixed point of (27), which c_t approaches as T grows."""
    beta, kept = Fraction(b, 4 * n), (1 - Fraction(1, n)) ** b
    c = rho / (2 * b) / (1 - (1 + beta) * kept)
    return (c * (1 + kept / beta) + Fraction(1, 2)) * 2 * rho
