from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlvpa.engine.advice.per_recruit import PerRecruit
from xlvpa.engine.advice.production import production, year_end_weights
from xlvpa.engine.advice.projection import Fishing, StockRecruitment, project
from xlvpa.engine.recruitment import beverton_holt
from xlvpa.engine.ricker import ricker
from xlvpa.errors import InputError

LIFE = np.array([[0.1, 0.4, 0.9, 1.3], [0.2, 0.7, 1, 1], [0.6, 0.4, 0.3, 0.3]])
FISHING, NUMBERS = Fishing(*LIFE), np.array([900.0, 500, 300, 120])
MATURITY = np.array([0, 0.5, 1, 1])
NO_F = np.full(3, np.nan)


def at_f(f, recruitment, years):
    return project(NUMBERS, FISHING, recruitment, np.full(years, np.nan), np.full(years, f))


@pytest.mark.parametrize("seed", range(30))
def test_the_landings_of_an_f_as_a_quota_give_that_f_back(seed):
    random = np.random.default_rng(seed)
    fishing = Fishing(*random.random((2, 4)) ** 3, random.random(4) * random.choice([0, 0.3, 3]))
    f = np.array([0, random.random(), 4.99]) / fishing.selectivity.max()
    by_f = project(NUMBERS, fishing, np.full(2, 800), NO_F, f)
    by_quota = project(NUMBERS, fishing, np.full(2, 800), by_f.landings, NO_F)
    assert_allclose(by_quota.full_f, f, rtol=1e-9)
    assert not by_quota.warnings


def test_an_impossible_quota_is_reported_and_the_years_after_it_go_on():
    quota = np.array([100, 5000, 10.0])
    found = project(NUMBERS, FISHING, np.full(2, 800), quota, NO_F, years=np.arange(2001, 2004))
    assert found.quota_missed.tolist() == [False, True, False]
    assert found.warnings[0].startswith("The quota of 5000 in 2002 cannot be taken: F = 5 lands")
    assert_allclose(found.landings[[0, 2]], [100, 10])


def test_no_quota_can_be_taken_from_no_fish():
    found = project(0 * NUMBERS, FISHING, np.zeros(2), np.array([0, 1.0, 0]), NO_F)
    assert found.quota_missed.tolist() == [False, True, False]


@pytest.mark.parametrize("recruit_age", [0, 1, 3])
@pytest.mark.parametrize(
    ("curve", "equilibrium"),
    [
        (partial(ricker, alpha=8, beta=0.002), lambda spr: np.log(8 * spr) / 0.002),
        (partial(beverton_holt, so=8, k=0.01), lambda spr: (8 * spr - 1) / 0.01),
    ],
)
def test_either_curve_leads_to_its_equilibrium(curve, equilibrium, recruit_age):
    earlier = [300.0] * (recruit_age - 1)
    found = at_f(0.3, StockRecruitment(curve, LIFE[0] * MATURITY, recruit_age, earlier), 150)
    life = PerRecruit(*LIFE)
    spawners_per_recruit = life.spawners(0.3, MATURITY)
    recruits = equilibrium(spawners_per_recruit) / spawners_per_recruit
    assert found.landings[-1] == pytest.approx(recruits * life.yield_at(0.3), rel=1e-5)


def test_recruits_come_from_the_spawners_of_their_year_of_birth():
    found = at_f(0.3, StockRecruitment(lambda b: b, MATURITY, 3, [11.0, 22.0]), 4)
    assert found.numbers[0, 1:].tolist() == [11, 22, MATURITY @ NUMBERS]


@pytest.mark.parametrize(
    ("quota", "first_catch", "message"),
    [
        ([1, np.nan, 1], None, "neither a quota nor an F in year 2"),
        ([1, 1, 1], NUMBERS / 2, "both a catch at age and a quota in year 1"),
        ([np.nan, 1, 1], NUMBERS * [0, 2, 0, 0], "position 2 is 1000, from only 500 fish"),
    ],
)
def test_a_year_with_no_usable_rule_is_refused(quota, first_catch, message):
    with pytest.raises(InputError, match=message):
        project(NUMBERS, FISHING, np.ones(2), np.array(quota), NO_F, first_catch)


def test_at_equilibrium_net_production_is_only_the_fish_that_outlive_the_oldest_age():
    found, weight = at_f(0.3, np.full(5, 800), 6), np.tile(LIFE[0], (6, 1)).T
    made = production(found.numbers, found.f, LIFE[2][:, None], weight)
    leaving = 800 * np.exp(-(0.3 * LIFE[1] + LIFE[2]).sum()) * 1.3**2 / np.sqrt(1.3 * 0.9)
    assert made.net[-1] == pytest.approx(leaving)
    assert_allclose(made.landings, found.landings)
    assert_allclose(made.turnover_years * made.per_biomass, 1)


def test_weights_between_years_are_exact_for_steady_growth():
    start, end = year_end_weights(np.exp(0.3 * (np.indices((4, 3))[0] + 0.5)))
    assert_allclose(start, np.exp(0.3 * np.indices((4, 3))[0]))
    assert_allclose(end, start * np.exp(0.3))
