"""The baseline: the same work done cell by cell in plain Python, as a macro would do it.

Tables are lists of rows, a row for each age. Nothing here uses numpy or xlvpa.
"""

from collections.abc import Callable
from math import exp, expm1, log, sqrt

Row = list[float]
Table = list[Row]

_GOLDEN = (sqrt(5) - 1) / 2


def golden_section(function: Callable[[float], float], low: float, high: float) -> float:
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    while high - low > 1e-7:
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return (low + high) / 2


def scatter(values: Row) -> float:
    mean = sum(values) / len(values)
    return sum((value - mean) ** 2 for value in values)


def pope(m: float, catch: float, survivors: float) -> float:
    return survivors * exp(m) + catch * exp(m / 2)


def baranov(m: float, catch: float, survivors: float) -> float:
    """Newton's method on numbers, from Pope's."""
    numbers = pope(m, catch, survivors)
    while True:
        z = log(numbers / survivors)
        misfit = (1 - m / z) * (numbers - survivors) - catch
        step = misfit / (1 - m / z * (1 - (numbers - survivors) / (numbers * z)))
        numbers -= step
        if abs(step) < 1e-9 * numbers:
            return numbers


def numbers_at(catch: float, f: float, m: float) -> float:
    return catch * (f + m) / f / -expm1(-f - m)


def vpa(catch: Table, m: float, last_f: Row, solve: Callable[..., float]) -> Table:
    """The last row is a plus group, at the F of the row above."""
    numbers = [[0.0] * len(row) for row in catch]
    for a, f in enumerate(last_f):
        numbers[a][-1] = numbers_at(catch[a][-1], f, m)
    for t in range(len(catch[0]) - 2, -1, -1):
        for a in range(len(catch) - 2):
            numbers[a][t] = solve(m, catch[a][t], numbers[a + 1][t + 1])
        both = catch[-2][t] + catch[-1][t]
        pooled = solve(m, both, numbers[-1][t + 1])
        for a in (-2, -1):
            numbers[a][t] = pooled * catch[a][t] / both
    return numbers


def tuned_f(
    catch: Table, weight: Table, index: Row, m: float, selectivity: Row, solve: Callable[..., float]
) -> float:
    """The terminal F at which start-of-year biomass best follows the index."""

    def ss(log_f: float) -> float:
        numbers = vpa(catch, m, [exp(log_f) * share for share in selectivity], solve)
        return scatter(
            [
                log(value / sum(n[t] * w[t] for n, w in zip(numbers, weight, strict=True)))
                for t, value in enumerate(index)
            ]
        )

    return exp(golden_section(ss, log(0.001), log(5)))


def xsa(catch: Table, index: Table, m: float, timing: float, passes: int) -> Table:
    """Numbers at the true ages, from one fleet, with xlvpa's default shrinkage."""
    ages, years = len(catch), len(catch[0])
    ends = [(ages - 1, t) for t in range(years)] + [(a, years - 1) for a in range(ages - 1)]
    survivors = {(a, t): max(1.0, catch[a][t]) for a, t in ends}
    numbers, f = ([[0.0] * years for _ in catch] for _ in range(2))
    for _ in range(passes):
        for (last_a, last_t), alive in survivors.items():
            for back in range(min(last_a, last_t) + 1):
                a, t = last_a - back, last_t - back
                numbers[a][t] = pope(m, catch[a][t], alive)
                f[a][t] = log(numbers[a][t] / alive) - m
                alive = numbers[a][t]
        residuals, precision = [], []
        for a in range(ages):
            ratios = [
                log(index[a][t] / numbers[a][t]) + timing * (f[a][t] + m) for t in range(years)
            ]
            log_q = sum(ratios) / years
            residuals.append([ratio - log_q for ratio in ratios])
            precision.append(1 / max(0.3**2, scatter(ratios) / (years - 1) * (1 + 1 / years)))
        for (a, t), alive in survivors.items():
            nearby = [row[t] for row in f[a - 5 : a]] if a == ages - 1 else f[a][-6:-1]
            mean_f = sum(nearby) / len(nearby)
            weight, later_f = 1 / 0.5**2, 0.0
            total = weight * (log(numbers_at(catch[a][t], mean_f, m)) - mean_f - m)
            for back in range(min(a, t) + 1):
                later_f += f[a - back][t - back]
                share = precision[a - back] * exp(-later_f)
                total += share * (log(alive) + residuals[a - back][t - back])
                weight += share
            survivors[a, t] = exp(total / weight)
    return numbers
