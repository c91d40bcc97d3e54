"""One cohort, one year: the textbook iterations for start-of-year numbers, step by step.

After Lassen and Medley (2001), FAO Fisheries Technical Paper 400, section 4.7. Each solver
returns every estimate it made, from Pope's approximation to the answer.
"""

import math
from collections.abc import Callable

from xlvpa.engine.baranov import mean_survival, pope_numbers
from xlvpa.engine.checks import NON_NEGATIVE, between, require
from xlvpa.errors import InputError

# Relative: the manual's absolute 0.1 is too coarse for a few fish and unreachable for billions.
_TOLERANCE = 4e-15
_PATIENCE = 200  # steps before a crawling iteration gives way to halving the bracket
PLAUSIBLE_M = between(0, 50)


def newton_on_numbers(m: float, catch: float, survivors: float) -> list[float]:
    """Newton's method on g(N) = (1 - M/Z)(N - N') - C, where Z = ln(N / N')."""

    def improve(numbers: float) -> float:
        z = _total_mortality(numbers, survivors)
        misfit = (1 - m / z) * (numbers - survivors) - catch
        slope = 1 - m / z * (1 - float(mean_survival(z)))
        return numbers - misfit / slope

    return _iterate(improve, m, catch, survivors)


def functional_iteration(m: float, catch: float, survivors: float) -> list[float]:
    """Take F = C / mean numbers, then N from the catch equation at that F, and repeat."""

    def improve(numbers: float) -> float:
        mean_numbers = (numbers - survivors) / _total_mortality(numbers, survivors)
        return mean_numbers / float(mean_survival(catch / mean_numbers + m))

    return _iterate(improve, m, catch, survivors)


def _total_mortality(numbers: float, survivors: float) -> float:
    if numbers > 2 * survivors:
        return math.log(numbers) - math.log(survivors)
    return math.log1p((numbers - survivors) / survivors)


def _iterate(
    improve: Callable[[float], float], m: float, catch: float, survivors: float
) -> list[float]:
    require("M", m, PLAUSIBLE_M)
    require("The catch", catch, NON_NEGATIVE)
    require("The number of survivors", survivors, NON_NEGATIVE)
    if survivors == 0:
        return [float(catch)]
    # The answer lies between taking the whole catch on the first day and on the last.
    low, high = survivors * math.exp(m) + catch, (survivors + catch) * math.exp(m)
    if math.isinf(high):
        raise InputError("The numbers are too large to work with; use bigger units.")
    history = [float(pope_numbers(catch, survivors, m))]
    while high - low > _TOLERANCE * high:
        current = history[-1]
        proposed = improve(current)
        if abs(proposed - current) <= _TOLERANCE * current:
            break
        # Both methods step toward the answer, so the direction of a step narrows the bracket.
        low, high = (current, high) if proposed > current else (low, current)
        crawling = len(history) > _PATIENCE
        history.append(proposed if low < proposed < high and not crawling else (low + high) / 2)
    return history
