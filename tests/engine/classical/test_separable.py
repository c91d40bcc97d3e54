import numpy as np
import pytest
from scipy.optimize import least_squares
from support.forward_stock import EFFORT, SELECTIVITY, assert_recovered, forward

from xlvpa.engine.classical.separable import MISFITS, separable
from xlvpa.errors import InputError

each_misfit = pytest.mark.parametrize("misfit", MISFITS)


def noisy(truth):
    return truth.catch * np.random.RandomState(2).lognormal(0, 0.2, truth.catch.shape)


@each_misfit
def test_truth_comes_back(misfit):
    domed = np.array([0.05, 0.4, 0.8, 1, 1.1, 0.9, 0.7])
    truth = forward(domed, m=np.linspace(0.6, 0.2, 7)[:, None])
    fit = separable(truth.data(), 0.45, misfit=misfit, reference_age=4, oldest_selectivity=0.7)
    assert_recovered(fit, truth, rel=1e-8)
    assert fit.selectivity == pytest.approx(domed)
    assert fit.effort == pytest.approx(EFFORT)
    assert (fit.converged, fit.at_bound, fit.warnings) == (True, (), ())


@each_misfit
def test_truth_comes_back_past_zeros_and_with_a_plus_group(misfit):
    truth = forward(plus_group=True)
    catch = truth.catch.copy()
    catch[0, 2] = catch[3, 8] = 0
    fit = separable(truth.data(catch=catch), 0.45, misfit=misfit, reference_age=4)
    assert_recovered(fit, truth, rel=1e-8)
    assert np.argwhere(np.isnan(fit.residuals)).tolist() == [[0, 2], [3, 8]]
    assert "at age 1 in 1992, at age 4 in 1998" in fit.warnings[0]


@each_misfit
def test_scipy_finds_the_same_fit_with_every_unknown_free(misfit):
    truth = forward()
    catch = noisy(truth)

    def residuals(p):
        s, e, first, recruits = np.split(np.exp(p), [5, 18, 24])
        f = np.outer(np.insert(s, [3, 5], 1), [*e, 0.45])
        n = np.empty(f.shape)
        n[1:, 0], n[0] = first, recruits
        for a in range(1, 7):
            n[a, 1:] = n[a - 1, :-1] * np.exp(-f[a - 1, :-1] - 0.25)
        cells = np.log(catch * (f + 0.25) / (n * f * (1 - np.exp(-f - 0.25))))
        return (cells if misfit == "least-squares" else cells[1:, 1:] - cells[:-1, :-1]).ravel()

    start = [
        *np.delete(SELECTIVITY, [3, 6]),
        *EFFORT[:-1],
        *truth.numbers[1:, 0],
        *truth.numbers[0],
    ]
    other = least_squares(residuals, np.log(start), ftol=1e-14, xtol=1e-14)
    fit = separable(truth.data(catch=catch), 0.45, misfit=misfit, reference_age=4)
    assert fit.ss == pytest.approx(2 * other.cost, rel=1e-9)
    own = fit.residuals if misfit == "least-squares" else fit.ratio_residuals
    assert own.ravel() == pytest.approx(other.fun, abs=1e-5)


@each_misfit
@pytest.mark.parametrize("start", [0.002, 4.5])
def test_the_start_makes_no_difference(misfit, start):
    data = forward().data(catch=noisy(forward()))
    fit = separable(data, 0.45, misfit=misfit, starts=(start,))
    assert_recovered(fit, separable(data, 0.45, misfit=misfit), rel=1e-5)


def test_a_bound_is_reported():
    fit = separable(forward(effort=np.where(EFFORT == 0.9, 7, EFFORT)).data(), 0.45)
    assert fit.at_bound == ("the effort in 1997",)
    assert "bound for the effort in 1997" in fit.warnings[0]


def test_a_year_without_catches_is_named():
    catch = forward().catch * (np.arange(14) != 5)
    with pytest.raises(InputError, match="to fit the effort in 1995"):
        separable(forward().data(catch=catch), 0.45)
