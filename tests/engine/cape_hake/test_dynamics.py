from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.cape_hake import (
    constant_catch,
    hake,
    plain_age_structured,
    printed_predation,
    printed_rations,
)

from xlvpa.data.cape_hake import illustrative_fishery
from xlvpa.engine.cape_hake.dynamics import run_hake
from xlvpa.engine.cape_hake.fishing import Fishery
from xlvpa.engine.cape_hake.model import preference
from xlvpa.engine.cape_hake.unfished import NoEquilibriumError, find_unfished
from xlvpa.errors import InputError

both_forms = pytest.mark.parametrize("form", ["pope", "baranov"])
UNEVEN = {
    "preferred_size": [0.41, 0.5],
    "competition": [0.01, 2],
    "steepness": [0.7, 0.9],
    "basal_m": [0.35, 0.3],
    "weight_power": [3.1, 2.9],
}


def test_preference_peaks_at_the_preferred_size_and_spares_larger_fish():
    liking = preference(100, np.array([40, 41, 42, 100, 120]), 12, 0.41)
    assert liking[1] == pytest.approx(1)
    assert liking[0] < 1 > liking[2]
    assert liking[3] == liking[4] == 0


@pytest.mark.parametrize(("mu", "theta"), [(0, 1), (0.7, 0.7), (1, 1)])
def test_it_stays_at_its_equilibrium_without_fishing(mu, theta):
    run = run_hake(hake(mu=mu, theta=theta), constant_catch(0, years=100))
    assert_allclose(run.numbers / run.unfished.numbers, 1, rtol=1e-10)
    assert_allclose(run.spawners[-1], [600, 900], rtol=1e-10)
    assert_allclose(run.yearly_recruits / run.recruits[0, 0], 12, rtol=1e-10)
    assert not run.warnings


@both_forms
def test_without_predation_it_is_a_plain_age_structured_model(form):
    model, fishery = hake(mu=0, **UNEVEN), illustrative_fishery(12, form)
    on_young_fish = np.linspace(0.5, 1, 12)[:, None, None, None] ** np.linspace(1.5, 0, 16)
    fishery = replace(fishery, selectivity=fishery.selectivity * on_young_fish)
    run = run_hake(model, fishery)
    assert run.depletion.min() < 0.6
    for species in range(2):
        expected = plain_age_structured(model, fishery, species)
        assert_allclose(run.spawners[:, species], expected, rtol=1e-10)


def test_predation_follows_the_printed_equations_in_a_fished_stock():
    model = hake(mu=0.8, theta=0.6, **UNEVEN)
    run = run_hake(model, illustrative_fishery(12))
    january, september = run.numbers[6, 0], run.numbers[6, 8]
    _, rations = printed_rations(model, run.unfished.numbers, january)
    expected = 0.8 * printed_predation(model, rations, september)
    assert_allclose(run.predation[6, 8], expected, rtol=1e-10, atol=1e-15)
    natural = (model.basal_m[:, None] + 0.2 * model.extra_m) / 12
    assert_allclose(run.eaten[6, 8] / run.other_deaths[6, 8], expected / natural, atol=1e-12)


@both_forms
@pytest.mark.parametrize("multiple", [2, 40])
def test_every_months_deaths_are_the_caught_the_eaten_and_the_rest(form, multiple):
    run = run_hake(hake(), constant_catch(multiple, 10, form))
    alive, born, *deaths = (
        values.reshape(120, 2, -1).sum(axis=-1)
        for values in (run.numbers, run.recruits, run.caught, run.eaten, run.other_deaths)
    )
    assert_allclose(alive[:-1] - (alive - born)[1:], sum(deaths)[:-1], rtol=1e-11)
    weighed = (run.caught * run.biomass / run.numbers).sum(axis=-1)
    assert_allclose(weighed, run.landed.sum(axis=-1), rtol=1e-11)


@both_forms
def test_each_fleet_lands_a_twelfth_of_its_catch_each_month(form):
    fishery = illustrative_fishery(12, form)
    run = run_hake(hake(), fishery)
    assert_allclose(run.landed / fishery.catch[:, None], 1 / 12, rtol=1e-9)


def test_a_years_recruits_run_from_july_to_june():
    run = run_hake(hake(), illustrative_fishery(12))
    assert_allclose(run.yearly_recruits[5], run.recruits.reshape(-1, 2)[54:66].sum(axis=0))


@both_forms
def test_an_impossible_catch_empties_the_stock_but_no_further_and_is_reported(form):
    run = run_hake(hake(), replace(constant_catch(200, 60, form), first_year=1950))
    assert run.spawners[-1].max() < 1e-6  # one kilogram
    assert run.numbers.min() >= 0
    assert "could not land their catch" in run.warnings[0]
    assert "first in year 1950" in run.warnings[0]


def test_predators_that_want_more_than_there_is_are_limited_and_reported():
    model = hake(ration=np.full((2, 16), 0.3), preference_shape=[3, 3])
    run = run_hake(model, constant_catch(1, 30))
    assert run.predation.max() == pytest.approx(-np.log(0.05))
    assert run.numbers.min() >= 0
    assert any("Predators wanted more" in warning for warning in run.warnings)


def test_sets_of_parameters_run_together_as_they_do_apart():
    sets = {
        "unfished_spawners": [[600, 900], [200, 2000]],
        "diet_multiple": [[1, 1], [2, 0.7]],
        "preference_shape": [[12, 18], [30, 7]],
    }
    fishery = illustrative_fishery(6, "baranov")
    together = run_hake(hake(**sets), fishery)
    for row in range(2):
        alone = run_hake(hake(**{name: values[row] for name, values in sets.items()}), fishery)
        assert_allclose(together.numbers[:, :, row], alone.numbers, rtol=1e-9)
        assert (together.catch_short[:, :, row] == alone.catch_short).all()


def test_an_equilibrium_is_found_where_the_first_steps_overshoot():
    model = hake(
        unfished_spawners=[850, 1500],
        preference_shape=[12, 8],
        preferred_size=[0.13, 0.25],
        ration=hake().ration * 8,
        mu=0.16,
    )
    run = run_hake(model, constant_catch(0))
    assert_allclose(run.final_cohorts, run.unfished.cohorts, rtol=1e-9)


def test_a_missing_equilibrium_is_reported():
    gluttons = hake(ration=np.ones((2, 16)), preferred_size=[0.05, 0.05], age_at_no_length=[0, 0])
    with pytest.raises(NoEquilibriumError, match="No unfished equilibrium"):
        find_unfished(replace(gluttons, mu=0.01))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"diet_multiple": [1, 0.2]}, "Lambda of species 2 must be above its Diet at age 6"),
        ({"preference_shape": [1, 5]}, "Alpha at position 1 is 1"),
        ({"diet": np.full((2, 16), 0.1)}, "Diet at age 0 must be 0"),
        ({"maturity": np.zeros((2, 16))}, "Maturity of species 1"),
        ({"extra_m": np.zeros((2, 15))}, "Extra M needs the same species and ages"),
        ({"steepness": [0.8]}, "Steepness needs 2 values"),
        ({"theta": 1.5}, "Theta is 1.5"),
    ],
)
def test_bad_parameters_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        hake(**changes)


def test_a_fleet_that_selects_nothing_cannot_have_a_catch():
    with pytest.raises(InputError, match="Fleet 1 has a Catch of species 1"):
        Fishery(np.ones((3, 2, 1)), np.zeros((2, 1, 16)))
