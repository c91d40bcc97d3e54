"""One cohort, one year: the textbook iterations for start-of-year numbers, step by step.

After Lassen and Medley (2001), FAO Fisheries Technical Paper 400, section 4.7. Each solver
returns every estimate it made, from Pope's approximation to the answer.
"""

import math
from collections.abc import Callable

import numpy as np

from xlvpa.engine.baranov import log_f_step, mean_survival, pope_numbers
from xlvpa.engine.checks import NON_NEGATIVE, between, require
from xlvpa.errors import InputError

# Relative: the manual's absolute 0.1 is too coarse for a few fish and unreachable for billions.
_TOLERANCE = 4e-15
_PATIENCE = 200  # steps before a crawling iteration gives way to halving the bracket
_LAST_LOG_STEP = 1e-8  # Newton squares its error, so only rounding is left
PLAUSIBLE_M = between(0, 50)


def misfit_and_slope(
    numbers: float, m: float, catch: float, survivors: float
) -> tuple[float, float]:
    """g(N) = (1 - M/Z)(N - N') - C, where Z = ln(N / N'), and its slope against N."""
    z = _total_mortality(numbers, survivors)
    return (1 - m / z) * (numbers - survivors) - catch, 1 - m / z * (1 - float(mean_survival(z)))


def mean_numbers(numbers: float, survivors: float) -> float:
    return (numbers - survivors) / _total_mortality(numbers, survivors)


def newton_step(numbers: float, m: float, catch: float, survivors: float) -> float:
    misfit, slope = misfit_and_slope(numbers, m, catch, survivors)
    return numbers - misfit / slope


def functional_step(numbers: float, m: float, catch: float, survivors: float) -> float:
    """Take F = C / mean numbers, then N from the catch equation at that F."""
    mean = mean_numbers(numbers, survivors)
    return mean / float(mean_survival(catch / mean + m))


def newton_on_numbers(m: float, catch: float, survivors: float) -> list[float]:
    return _iterate(newton_step, m, catch, survivors)


def functional_iteration(m: float, catch: float, survivors: float) -> list[float]:
    return _iterate(functional_step, m, catch, survivors)


def newton_on_log_f(m: float, catch: float, survivors: float) -> list[float]:
    """Newton's method on ln F, which keeps F above 0 and so needs no bracket."""
    low, high = _bracket(m, catch, survivors)
    if survivors == 0 or high - low <= _TOLERANCE * high:
        return [low]
    per_survivor = np.array(catch / survivors)
    if np.isinf(per_survivor):
        raise InputError("The catch is too many times the survivors to work with.")
    f = np.log1p(per_survivor * math.exp(-m / 2))
    history = [float(pope_numbers(catch, survivors, m))]
    for _ in range(_PATIENCE if f > 0 else 0):
        step = log_f_step(f, per_survivor, m)
        f = f * np.exp(step)
        history.append(survivors * math.exp(f + m))
        if abs(step) < _LAST_LOG_STEP:
            break
    return history


SOLVERS = {
    "newton": newton_on_numbers,
    "log-f": newton_on_log_f,
    "functional": functional_iteration,
}


def _total_mortality(numbers: float, survivors: float) -> float:
    if numbers > 2 * survivors:
        return math.log(numbers) - math.log(survivors)
    return math.log1p((numbers - survivors) / survivors)


def _bracket(m: float, catch: float, survivors: float) -> tuple[float, float]:
    """The answer lies between taking the whole catch on the first day and on the last."""
    require("M", m, PLAUSIBLE_M)
    require("The catch", catch, NON_NEGATIVE)
    require("The number of survivors", survivors, NON_NEGATIVE)
    low, high = survivors * math.exp(m) + catch, (survivors + catch) * math.exp(m)
    if survivors > 0 and math.isinf(high):
        raise InputError("The numbers are too large to work with; use bigger units.")
    return low, high


def _iterate(
    improve: Callable[[float, float, float, float], float], m: float, catch: float, survivors: float
) -> list[float]:
    low, high = _bracket(m, catch, survivors)
    if survivors == 0:
        return [low]
    history = [float(pope_numbers(catch, survivors, m))]
    while high - low > _TOLERANCE * high:
        current = history[-1]
        proposed = improve(current, m, catch, survivors)
        if abs(proposed - current) <= _TOLERANCE * current:
            break
        # Both methods step toward the answer, so the direction of a step narrows the bracket.
        low, high = (current, high) if proposed > current else (low, current)
        crawling = len(history) > _PATIENCE
        history.append(proposed if low < proposed < high and not crawling else (low + high) / 2)
    return history
