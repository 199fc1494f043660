"""Sums of quadratics in the plane, in floats or in high precision, with a certified F*."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from proxverify.problems import operators
from proxverify.problems.operators import Operator
from proxverify.problems.problem import Problem

Array = NDArray[Any]  # of floats or of mpmath numbers; points lie along the last axis

_AXES = np.eye(2)


def precise(values: Any) -> Array:
    return np.frompyfunc(mpmath.mpf, 1, 1)(np.asarray(values, dtype=object))


@dataclass(frozen=True)
class Quadratics:
    """f_i(x) = xᵀA_i·x/2 + c_iᵀx for x in ℝ², plus h."""

    hessians: Array
    linear: Array
    operator: Operator

    @classmethod
    def of(cls, problem: Problem) -> "Quadratics":
        """A problem with the loss −s² − y·s and two columns."""
        rows = problem.rows.to_dense()
        hessians = problem.ridge * _AXES - 2 * rows[:, :, None] * rows[:, None, :]
        return cls(hessians, -problem.labels[:, None] * rows, problem.operator)

    def in_high_precision(self) -> "Quadratics":
        return replace(self, hessians=precise(self.hessians), linear=precise(self.linear))

    @property
    def n(self) -> int:
        return len(self.linear)

    @property
    def smoothness(self) -> Any:
        """The largest |eigenvalue| of any A_i."""
        a, b, c = self.hessians[:, 0, 0], self.hessians[:, 0, 1], self.hessians[:, 1, 1]
        return (abs(a + c) / 2 + (((a - c) / 2) ** 2 + b**2) ** 0.5).max()

    def gradients(self, x: Array) -> Array:
        """Every ∇f_i(x), with i along the last axis but one."""
        products = x @ self.hessians.reshape(-1, 2).T
        return products.reshape(*x.shape[:-1], self.n, 2) + self.linear

    def gradient(self, x: Array) -> Array:
        return (x @ self.hessians.sum(axis=0) + self.linear.sum(axis=0)) / self.n

    def objective(self, x: Array) -> Array:
        """F at points of the domain."""
        smooth = (x * (self.gradient(x) + self.linear.sum(axis=0) / self.n)).sum(axis=-1) / 2
        return smooth + getattr(self.operator, "weight", 0) * abs(x).sum(axis=-1)

    def prox(self, x: Array, step: Any) -> Array:
        match self.operator:
            case operators.L1(weight):
                return x - np.minimum(np.maximum(x, -step * weight), step * weight)
            case operators.Box(lower, upper):
                return np.minimum(np.maximum(x, lower), upper)
            case operators.Simplex():
                first = np.minimum(np.maximum((x[..., :1] - x[..., 1:] + 1) / 2, 0), 1)
                return np.concatenate([first, 1 - first], axis=-1)
            case operators.NonNegativeBall():
                x = np.maximum(x, 0)
                return x / np.maximum((x * x).sum(axis=-1, keepdims=True) ** 0.5, 1)
        return x

    def candidates(self) -> Array | None:
        """Points among which, once projected, F is least; None unless F is surely bounded below.

        A minimizer is stationary on some face of the domain, or of ‖x‖₁, and all faces are tried.
        """
        hessian, linear = self.hessians.mean(axis=0), self.linear.mean(axis=0)
        weight = getattr(self.operator, "weight", 0.0)
        match self.operator:
            case operators.Box(lower, upper):
                corners = list(product((lower, upper), repeat=2))
                lines = [(end * _AXES[1 - j], _AXES[j]) for end in (lower, upper) for j in (0, 1)]
            case operators.Simplex():
                corners, lines = list(_AXES), [(_AXES[0], _AXES[1] - _AXES[0])]
            case operators.NonNegativeBall():
                corners = [(0, 0), *_AXES, *_stationary_on_circle(hessian, linear)]
                lines = [(np.zeros(2), axis) for axis in _AXES]
            case _:
                if np.linalg.eigvalsh(hessian)[0] < 1e-6:
                    return None
                corners, lines = [(0, 0)], [(np.zeros(2), axis) for axis in _AXES]
        points = [np.array(corner, dtype=float) for corner in corners]
        for signs in product((-weight, weight) if weight else (0.0,), repeat=2):
            tilted = linear + signs
            if np.linalg.det(hessian):
                points.append(np.linalg.solve(hessian, -tilted))
            for origin, along in lines:
                if (curvature := along @ hessian @ along) > 0:
                    points.append(
                        origin - along * (along @ (hessian @ origin + tilted)) / curvature
                    )
        return np.array(points)

    def least_value(self, candidates: Array) -> Any:
        return self.objective(self.prox(candidates, 0)).min()


def _stationary_on_circle(hessian: Array, linear: Array) -> list[Any]:
    """With t = tan(θ/2), the derivative of f along the circle is a quartic in t."""
    (a, b), (_, c) = hessian
    p, q = linear
    t = np.roots([b - q, 2 * (a - c - p), -6 * b, 2 * (c - a - p), b + q]).real
    # Just outside the circle, so that projecting puts them on it in any precision.
    return list((1 + 1e-9) * np.stack([1 - t**2, 2 * t], axis=-1) / (1 + t**2)[:, None])
