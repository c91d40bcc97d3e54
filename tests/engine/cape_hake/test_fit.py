import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.cape_hake import hake, printed_rations

from xlvpa.data.cape_hake import illustrative_fishery, simulate_hake
from xlvpa.engine.cape_hake.dynamics import run_hake
from xlvpa.engine.cape_hake.fit import fit_hake
from xlvpa.engine.cape_hake.likelihood import Indices, misfit
from xlvpa.engine.cape_hake.model import ESTIMATED
from xlvpa.errors import InputError

TRUTH = np.array([[600, 900], [1.1, 1.05], [12, 18]])
# The first K is too small to supply the catches.
FAR = hake(unfished_spawners=[100, 2500], diet_multiple=[2, 0.7], preference_shape=[6, 40])
FISHERY = illustrative_fishery(16)
CHI_SQUARED_99_WITH_6_DF = 16.81


@pytest.fixture(scope="module")
def noisy():
    return simulate_hake(hake(), FISHERY)


def test_it_recovers_the_parameters_behind_exact_data():
    data = simulate_hake(hake(), FISHERY, exact=True)
    fits = fit_hake(FAR, FISHERY, data.indices, data.stomachs, (0, 0.5, 1))
    assert [fit.model.mu for fit in fits] == [0, 0.5, 1]
    assert fits[-1].verdict == "converged"
    assert_allclose(fits[-1].estimates, TRUTH, rtol=1e-6)


def test_with_noise_it_finds_a_minimum_that_does_not_reject_the_truth(noisy):
    (fit,) = fit_hake(FAR, FISHERY, noisy.indices, noisy.stomachs, [1])
    assert fit.verdict == "converged"
    assert fit.cv.max() < 0.2
    at_truth = misfit(noisy.truth, noisy.indices, noisy.stomachs).negative_log_likelihood
    assert 0 < 2 * (at_truth - fit.misfit.negative_log_likelihood) < CHI_SQUARED_99_WITH_6_DF
    for step in np.vstack([np.eye(6), -np.eye(6)]):
        moved = fit.estimates * (1 + 0.002 * step.reshape(3, 2))
        run = run_hake(hake(**dict(zip(ESTIMATED, moved, strict=True))), FISHERY)
        worse = misfit(run, noisy.indices, noisy.stomachs).negative_log_likelihood
        assert worse > fit.misfit.negative_log_likelihood


def test_indices_that_never_fall_leave_k_undetermined_and_it_says_so(noisy):
    rising = np.linspace(100, 130, 16)[:, None, None] * np.ones((2, 2))
    (fit,) = fit_hake(hake(), FISHERY, replace(noisy.indices, values=rising), noisy.stomachs, [0])
    assert fit.verdict == "at a bound"
    assert fit.at_bound[0].all()


def test_a_search_cut_short_says_so(noisy, monkeypatch):
    monkeypatch.setattr("xlvpa.engine.cape_hake.fit._MAX_RUNS", 2)
    assert fit_hake(FAR, FISHERY, noisy.indices, noisy.stomachs, [1])[0].verdict == "not converged"


def test_the_likelihood_is_the_printed_one(noisy):
    run, stomachs, values = noisy.truth, noisy.stomachs, noisy.indices.values.copy()
    values[:5, 0, 0] = values[:, 1, 1] = np.nan
    found = misfit(run, replace(noisy.indices, values=values), stomachs)
    diets, rations = printed_rations(
        hake(), run.unfished.numbers, run.numbers[stomachs.year - 1, 0]
    )

    def normal(residuals):
        sigma = math.sqrt(np.mean(np.square(residuals)))
        return sum(math.log(sigma) + r**2 / (2 * sigma**2) for r in residuals)

    index = 0
    for s, series, first in [(0, 0, 5), (0, 1, 0), (1, 0, 0)]:
        biomass = run.biomass[first:, 0, s] @ noisy.indices.selectivity[s, series]
        logs = np.log(values[first:, s, series] / biomass)
        index += normal(logs - logs.mean())
    diet = sum(
        normal([diets[s, a] ** 0.5 - stomachs.diet_fraction[s, a] ** 0.5 for a in range(1, 11)])
        for s in range(2)
    )
    prey = 0
    for sp, ap, s, a in np.argwhere(stomachs.prey_counts):
        r, n = stomachs.prey_counts[sp, ap, s, a], stomachs.prey_counts[sp, ap, s].sum()
        p = rations[(sp, ap), (s, a)] / sum(rations[(sp, ap), (s, age)] for age in range(16))
        prey -= r * math.log(p) - r * math.log(r / n)
    assert_allclose([found.index_term, found.diet_term, found.preference_term], [index, diet, prey])


@pytest.mark.parametrize(
    ("field", "cells", "value", "message"),
    [
        ("prey_counts", (0, 2, 1, 9), 1, "species 1 at age 2 eating species 2 at age 9"),
        ("prey_counts", 1, 0, "Species 2 needs PreyCounts"),
        ("diet_fraction", 0, np.nan, "Species 1 needs a DietFraction"),
        ("diet_fraction", (1, 0), 0.1, "species 2 at age 0, where Diet is 0"),
    ],
)
def test_stomachs_that_cannot_be_fitted_are_named(noisy, field, cells, value, message):
    changed = getattr(noisy.stomachs, field).copy()
    changed[cells] = value
    with pytest.raises(InputError, match=message):
        fit_hake(hake(), FISHERY, noisy.indices, replace(noisy.stomachs, **{field: changed}))


def test_a_series_too_short_to_have_a_sigma_is_named(noisy):
    values = noisy.indices.values.copy()
    values[2:, 1, 0] = np.nan
    with pytest.raises(InputError, match="Series 1 of species 2 needs 3 values"):
        Indices(values, noisy.indices.selectivity)
