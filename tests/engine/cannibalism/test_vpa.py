import math
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from xlvpa.engine.cannibalism.scan import scan
from xlvpa.engine.cannibalism.vpa import cannibal_vpa
from xlvpa.engine.classical.catches import checked_catches
from xlvpa.engine.classical.vpa import Rules, vpa
from xlvpa.errors import InputError

both_forms = pytest.mark.parametrize("equation", ["baranov", "pope"])
SELECTIVITY = np.array([0.1, 0.4, 0.8, 1, 1, 1])
# Ages 2 and 3 are both predators and prey.
APPETITE = np.array(
    [[0, 0.2, 0.4, 0.6, 1, 1.5], [0, 0, 0.1, 0.2, 0.4, 0.6], [0, 0, 0, 0, 0.2, 0.3]]
)
AGES, YEARS, M, LAST_F = 6, 14, 0.2, 0.5


def simulate(equation, seed=0):
    """Forward in time, one cell at a time, with none of the engine."""
    random = np.random.default_rng(seed)
    f = np.outer(SELECTIVITY, np.append(random.uniform(0.3, 0.8, YEARS - 1), LAST_F))
    numbers = np.zeros((AGES + 1, YEARS + 1))
    numbers[0] = random.lognormal(np.log(4000), 0.1, YEARS + 1)
    numbers[1:AGES, 0] = [1800, 800, 350, 150, 60]
    catch, eaten, cannibalism = np.zeros((3, AGES, YEARS))
    for t in range(YEARS):
        predators = np.zeros(AGES)
        for a in reversed(range(AGES)):
            n, fishing = numbers[a, t], f[a, t]
            lost = eaten[a, t] = APPETITE[a] @ predators if a < len(APPETITE) else 0

            def dying(p, n=n, fishing=fishing):
                """Deaths for each unit of a rate."""
                if pulse:  # noqa: B023
                    return n * math.exp(-M / 2) * -math.expm1(-fishing - p) / (fishing + p)
                return n * -math.expm1(-fishing - p - M) / (fishing + p + M)

            # Waldron takes the last year and the oldest age from the catch equation.
            pulse = equation == "pope" and t < YEARS - 1 and a < AGES - 1
            p = brentq(lambda p, lost=lost: p * dying(p) - lost, 0, 9, xtol=1e-15) if lost else 0
            z = fishing + p + M
            catch[a, t], cannibalism[a, t] = fishing * dying(p), p
            predators[a] = n if equation == "pope" else n * math.exp(-z / 2)
            numbers[a + 1, t + 1] = n * math.exp(-z)
    return SimpleNamespace(
        numbers=numbers[:-1, :-1], f=f, cannibalism_m=cannibalism, eaten=eaten, catch=catch
    )


@both_forms
@pytest.mark.parametrize("seed", range(3))
def test_a_simulated_cannibal_stock_is_recovered_exactly(equation, seed):
    truth = simulate(equation, seed)
    data = checked_catches(truth.catch, M)
    found = cannibal_vpa(data, APPETITE, truth.f[:, -1], truth.f[-1], equation)
    assert truth.cannibalism_m[0].min() > 0.1
    for table in ("numbers", "f", "cannibalism_m", "eaten"):
        assert_allclose(getattr(found, table), getattr(truth, table), rtol=1e-11)
    assert not found.warnings


@both_forms
@pytest.mark.parametrize("oldest_f", [None, np.linspace(0.3, 0.9, YEARS)])
def test_with_nothing_eaten_it_is_the_ordinary_vpa(equation, oldest_f):
    catch = simulate("baranov").catch
    catch[2, 4] = catch[-1, 8] = 0
    data = checked_catches(catch, np.random.default_rng(2).uniform(0.1, 0.5, catch.shape))
    ordinary = vpa(data, Rules(equation=equation, oldest_f=oldest_f), terminal_f=SELECTIVITY)
    found = cannibal_vpa(data, 0 * APPETITE, SELECTIVITY, oldest_f, equation)
    assert_allclose(found.numbers, ordinary.numbers, rtol=1e-13)
    assert_allclose(found.f, ordinary.f, rtol=1e-13)
    assert not found.eaten.any()
    assert not found.cannibalism_m.any()
    assert found.warnings == ordinary.warnings != ()


@both_forms
def test_leading_axes_are_separate_runs(equation):
    data, trials = checked_catches(simulate(equation).catch, M), np.outer([0.3, 0.9], SELECTIVITY)
    together = cannibal_vpa(data, APPETITE, trials, equation=equation).numbers
    apart = [cannibal_vpa(data, APPETITE, f, equation=equation).numbers for f in trials]
    assert_allclose(together, apart, rtol=1e-12)


@both_forms
def test_the_scan_is_best_at_the_true_m_and_f(equation):
    truth, counted = simulate(equation), np.array([0, 0, 1, 1, 1, 1])
    index = 0.01 * counted @ truth.numbers
    index[3], index[6] = np.nan, 0
    trials = np.array([0.1, M, 0.3]), np.array([0.3, 0.4, LAST_F, 0.7])
    data = checked_catches(truth.catch, 0)
    fits = scan(data, APPETITE, SELECTIVITY, index, counted, *trials, truth.f[-1], equation)
    assert fits.r_squared.argmax() == fits.sum_of_squares.argmin() == 6
    assert (fits.r_squared[1, 2], fits.sum_of_squares[1, 2]) == pytest.approx((1, 0))
    wrong = cannibal_vpa(
        checked_catches(truth.catch, 0.1), APPETITE, 0.3 * SELECTIVITY, truth.f[-1], equation
    )
    used = index > 0
    correlation = np.corrcoef(index[used], (counted @ wrong.numbers)[used])[0, 1]
    assert fits.r_squared[0, 0] == pytest.approx(correlation**2)


@pytest.mark.parametrize(
    ("appetite", "message"),
    [
        (np.eye(AGES), "row 1, column 1 is above 0, but a predator must be older"),
        (APPETITE.T, "needs 6 columns"),
        (-APPETITE, "row 1, column 2 is -0.2"),
    ],
)
def test_a_table_that_cannot_be_meant_is_refused(appetite, message):
    with pytest.raises(InputError, match=message):
        cannibal_vpa(checked_catches(simulate("pope").catch, M), appetite, 0.5)


def test_prey_with_no_catch_in_the_last_year_are_refused_by_age_and_year():
    catch = simulate("pope").catch
    catch[0, -1] = 0
    data = checked_catches(catch, M, ages=np.arange(1, 7), years=np.arange(2001, 2015))
    with pytest.raises(InputError, match="Catch at age 1 in 2014 is 0"):
        cannibal_vpa(data, APPETITE, 0.5)
