"""Functional iteration that does not overshoot, and that says whether it arrived."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats

MAX_PASSES = 400
# The unknowns are mortalities and logarithms, for which a step of 1 is already a long way.
_LONGEST_STEP = 1.0
_RUNAWAY = 50.0


@dataclass(frozen=True, eq=False)
class Settled:
    value: Floats
    passes: int
    change: Floats
    """How far one more full pass would move each value."""
    converged: bool


def settle(update: Callable[[Floats], Floats], start: Floats, tolerance: float) -> Settled:
    """Look for x = update(x) by feeding each result back in.

    Under heavy predation the plain iteration swings to and fro for ever: a high mortality means
    many prey, and many prey mean a low mortality. So after a swing, only part of a step is taken.
    """
    value, change = start, update(start) - start
    passes, share = 1, 1.0
    while not (size := np.abs(change).max()) <= tolerance:
        if passes == MAX_PASSES or not np.isfinite(size) or np.abs(value - start).max() > _RUNAWAY:
            return Settled(value, passes, change, converged=False)
        value = value + min(share, _LONGEST_STEP / size) * change
        before, change = change, update(value) - value
        passes += 1
        swung_back = change @ before < -0.5 * (before @ before)
        share = share / 2 if swung_back else min(1.0, 1.1 * share)
    return Settled(value, passes, change, converged=True)
