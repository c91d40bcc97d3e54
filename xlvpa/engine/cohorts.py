"""The walk back through the years that every VPA shares."""

from collections.abc import Callable

import numpy as np

from xlvpa.engine.arrays import Floats


def back_calculate(
    last_year: Floats,
    year_count: int,
    step: Callable[[int, Floats], Floats],
    close: Callable[[int, Floats, Floats], Floats],
) -> Floats:
    """Numbers (..., age, year) from those of the last year (..., age).

    A method is its two functions of the year's position t:
    `step(t, survivors)` gives every age but the oldest from the same cohorts a year later;
    `close(t, younger, next_year)` gives the oldest age (..., 1), which has no later year, or
    the two oldest (..., 2) where a plus group ties them together.
    Leading axes are separate runs, all made in the one pass.
    """
    *runs, age_count = last_year.shape
    # Runs lie side by side in memory, which gives numpy long loops even with few ages.
    numbers = np.moveaxis(np.empty((year_count, age_count, *runs)), 1, -1)
    numbers[-1] = last_year
    for t in range(year_count - 2, -1, -1):
        this_year, next_year = numbers[t], numbers[t + 1]
        this_year[..., :-1] = step(t, next_year[..., 1:])
        oldest = close(t, this_year[..., :-1], next_year)
        this_year[..., -oldest.shape[-1] :] = oldest
    return np.moveaxis(numbers, 0, -1)
