"""A plus group that gathers the survivors of itself and of the oldest true age."""

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.classical.equations import Equation, survivors_at

_NUDGE = 1e-7
_LAST_STEP = 1e-8
_MAX_STEPS = 100


def pools_exactly(m: Floats, ratio: float) -> bool:
    """With one F and one M the last two rows are one group of fish, shared like their catch."""
    return ratio == 1 and np.array_equal(m[-1], m[-2])


def share_survivors(
    equation: Equation, catch: Floats, m: Floats, ratio: float, survivors: Floats, start: Floats
) -> tuple[Floats, Floats]:
    """Numbers and F (..., 2) of the last two rows, whose survivors must add up to `survivors`.

    The plus group's F is `ratio` times the other. Newton's method on ln F, from `start`.
    """
    multiples = np.array([1.0, ratio])

    def left_alive(f: Floats) -> Floats:
        return survivors_at(equation, catch, f * multiples, m).sum(axis=-1, keepdims=True)

    f = np.where(survivors > 0, start / max(ratio, 1.0), 1.0)
    for _ in range(_MAX_STEPS):
        alive = left_alive(f)
        slope = np.log(left_alive(f * (1 + _NUDGE)) / alive) / _NUDGE
        step = np.where(survivors > 0, np.log(survivors / alive) / slope, 0.0)
        f = f * np.exp(np.clip(step, -1, 1))
        if not (np.abs(step) > _LAST_STEP).any():
            break
    emptied = equation.step_back(catch, np.zeros(2), m)
    return (
        np.where(survivors > 0, equation.numbers_at(catch, f * multiples, m), emptied[0]),
        np.where(survivors > 0, f * multiples, emptied[1]),
    )
