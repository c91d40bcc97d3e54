"""Least squares for many starts or many data sets at once, by Levenberg and Marquardt's method.

scipy solves one problem a call. Here every problem, and every nudge that its slopes need, goes
through the model together, so a step costs one pass over the years however many there are.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Flags, Floats, Ints

Residuals = Callable[[Floats, Ints], Floats]
"""From parameters (problem, trial, parameter) and the problems' positions, to residuals
(problem, trial, observation)."""

FINE = 1e-7
MAX_STEPS = 300
_NUDGE = 1e-6
_LONGEST_STEP = 2.0  # parameters are logarithms
_NO_STEP = 1e-10
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Minima:
    """The first axis of each array is the problem."""

    parameters: Floats
    ss: Floats
    slopes: Floats
    """Of each residual against each parameter: (problem, parameter, observation)."""
    converged: Flags
    at_bound: Flags
    steps: Ints

    @property
    def on_any_bound(self) -> Flags:
        return np.asarray(self.at_bound.any(axis=-1))

    @property
    def best(self) -> int:
        """The least SS; among equals, one that converged."""
        return int(np.argmin(self.ss * np.where(self.converged, 1, 1 + 1e-9)))


def minimise(
    residuals: Residuals, starts: Floats, bounds: tuple[Floats, Floats], precision: float
) -> Minima:
    """Stop when a step would change the residuals by less than `precision` of their size."""
    low, high = bounds
    nudges = np.vstack([np.zeros(len(low)), _NUDGE * np.eye(len(low))])

    def evaluate(parameters: Floats, which: Ints) -> tuple[Floats, Floats, Floats]:
        with np.errstate(all="ignore"):
            trials = residuals(parameters[:, np.newaxis] + nudges, which)
            slopes = (trials[:, 1:] - trials[:, :1]) / _NUDGE
            usable = np.isfinite(slopes).all(axis=(1, 2))
            return trials[:, 0], slopes, np.where(usable, (trials[:, 0] ** 2).sum(axis=-1), np.inf)

    at = np.clip(starts, low, high)
    misfit, slopes, ss = evaluate(at, np.arange(len(at)))
    damping = np.full(len(at), 1e-4)
    converged, steps = np.zeros(len(at), dtype=bool), np.zeros(len(at), dtype=int)
    for _ in range(MAX_STEPS):
        busy = np.flatnonzero(~converged & np.isfinite(ss))
        step, change = _step(
            misfit[busy], slopes[busy], damping[busy], at[busy] <= low, at[busy] >= high
        )
        done = (change <= precision**2 * ss[busy]) | (np.abs(step).max(axis=-1) < _NO_STEP)
        converged[busy[done]] = True
        busy, step = busy[~done], step[~done]
        if not len(busy):
            break
        trial = np.clip(at[busy] + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP), low, high)
        new_misfit, new_slopes, new_ss = evaluate(trial, busy)
        better = new_ss <= ss[busy] * (1 + _ROUNDING)
        # A step that gains far less than it promised has overshot, even though it is kept.
        good = ss[busy] - new_ss > 0.25 * change[~done]
        damping[busy] = np.maximum(damping[busy] * np.where(good, 0.2, 5), 1e-12)
        moved = busy[better]
        at[moved], ss[moved] = trial[better], new_ss[better]
        misfit[moved], slopes[moved] = new_misfit[better], new_slopes[better]
        steps[busy] += 1
    return Minima(at, ss, slopes, converged, (at <= low) | (at >= high), steps)


def _step(
    misfit: Floats, slopes: Floats, damping: Floats, at_low: Flags, at_high: Flags
) -> tuple[Floats, Floats]:
    """The damped Gauss-Newton step, and the fall in SS that it promises."""
    downhill = -(slopes @ misfit[..., np.newaxis])[..., 0]
    free = ~((at_low & (downhill < 0)) | (at_high & (downhill > 0)))
    curvature = (slopes @ slopes.transpose(0, 2, 1)) * free[:, np.newaxis] * free[..., np.newaxis]
    curvature += damping[:, np.newaxis, np.newaxis] * np.eye(free.shape[-1])
    step = np.linalg.solve(curvature, (downhill * free)[..., np.newaxis])[..., 0].astype(float)
    return step, (step * downhill).sum(axis=-1)
