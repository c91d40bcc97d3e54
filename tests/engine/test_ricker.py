import numpy as np
import pytest
from scipy.optimize import least_squares

from xlvpa.engine import ricker
from xlvpa.errors import InputError

SPAWNERS = np.linspace(50, 1200, 25)


def noisy(alpha, beta, sigma):
    errors = np.random.default_rng(4).normal(0, sigma, len(SPAWNERS))
    return alpha * SPAWNERS * np.exp(errors - beta * SPAWNERS)


def test_the_fit_is_the_least_squares_one_on_logs():
    recruits = noisy(5, 0.002, 0.3)
    fit = ricker.fit_ricker(SPAWNERS, recruits)
    best = least_squares(
        lambda p: np.log(recruits / SPAWNERS) - p[0] + p[1] * SPAWNERS / 1000, [1, 1]
    )
    expected = np.exp(best.x[0]), best.x[1] / 1000, 2 * best.cost
    assert (fit.alpha, fit.beta, fit.ss) == pytest.approx(expected)
    assert not fit.warnings


def test_the_peak_is_where_the_curve_is_highest():
    fit, trials = ricker.fit_ricker(SPAWNERS, noisy(5, 0.002, 0)), np.arange(2000.0)
    highest = trials[ricker.ricker(trials, fit.alpha, fit.beta).argmax()]
    assert fit.peak_spawners == pytest.approx(highest) == 500


@pytest.mark.parametrize(
    ("beta", "sigma", "verdict"),
    [
        (-0.001, 0.1, ricker.NO_PEAK),
        (0.0003, 1, ricker.NOT_IDENTIFIED),
        (0.0004, 0.02, ricker.OUT_OF_RANGE),
    ],
)
def test_it_warns_of_a_peak_that_the_data_do_not_show(beta, sigma, verdict):
    fit = ricker.fit_ricker(SPAWNERS, noisy(5, beta, sigma))
    assert fit.warnings == (verdict,)
    assert (fit.peak_spawners is None) == (verdict == ricker.NO_PEAK)


@pytest.mark.parametrize("spawners", [np.array([1.0, 2]), np.full(5, 3.0)])
def test_too_little_to_fit_is_refused(spawners):
    with pytest.raises(InputError, match="Use more years"):
        ricker.fit_ricker(spawners, spawners)
