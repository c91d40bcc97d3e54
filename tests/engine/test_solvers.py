import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlvpa.engine import baranov
from xlvpa.engine.solvers import functional_iteration, newton_on_log_f, newton_on_numbers
from xlvpa.errors import InputError

SOLVERS = {
    "newton": lambda m, catch, left: newton_on_numbers(m, catch, left)[-1],
    "functional": lambda m, catch, left: functional_iteration(m, catch, left)[-1],
    "log-f": lambda m, catch, left: newton_on_log_f(m, catch, left)[-1],
    "arrays": lambda m, catch, left: float(baranov.step_back(catch, left, m)[0]),
}
each_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


def one_year(numbers, m, f):
    z = m + f
    return (numbers * (f / z) * -math.expm1(-z) if z else 0.0), numbers * math.exp(-z)


@each_solver
def test_the_manuals_example(solve):
    assert solve(0.2, 100, 500) == pytest.approx(720.730876742, abs=1e-9)


@each_solver
def test_the_corners_of_the_range_satisfy_the_catch_equation(solve):
    for numbers, m, f in itertools.product(
        [1e-3, 1, 1e6, 1e12], [0, 1e-9, 0.2, 3], [0, 1e-9, 1e-3, 0.5, 3, 10]
    ):
        catch, left = one_year(numbers, m, f)
        found = solve(m, catch, left)
        assert found == pytest.approx(numbers, rel=1e-12)
        if f >= 1e-3:  # below this, F is lost in the rounding of N itself
            implied = one_year(found, m, math.log(found / left) - m)[0]
            assert implied == pytest.approx(catch, rel=1e-10)


@each_solver
@given(power=st.floats(-3, 12), m=st.floats(0, 3), f=st.floats(0, 10))
def test_true_numbers_come_back(solve, power, m, f):
    assert solve(m, *one_year(10**power, m, f)) == pytest.approx(10**power, rel=1e-12)


@each_solver
def test_limits(solve):
    assert solve(0.3, 0, 50) == pytest.approx(50 * math.exp(0.3))
    assert solve(0, 20, 50) == pytest.approx(70)
    assert solve(0.3, 20, 0) == 20
    assert solve(0.3, 0, 0) == 0


def test_functional_iteration_is_the_slower_method():
    assert len(functional_iteration(0.5, 900, 50)) > 2 * len(newton_on_numbers(0.5, 900, 50))


def test_a_negative_catch_is_refused():
    with pytest.raises(InputError, match="catch is -1; it must be 0 or more"):
        newton_on_numbers(0.2, -1, 5)


def test_f_comes_back_from_either_end_of_the_year():
    f, m = np.meshgrid([0, 1e-6, 0.3, 2, 10], [0, 0.2, 3])
    catch, left = np.vectorize(one_year)(1e6, m, f)
    assert baranov.f_from_survivors(catch, left, m) == pytest.approx(f, rel=1e-11)
    assert baranov.f_from_numbers(catch, 1e6, m) == pytest.approx(f, rel=1e-10)
    assert baranov.f_from_numbers(11.0, 10.0, 0.2) == np.inf
