"""Multispecies VPA against a forward simulation, single-species VPA and hand arithmetic."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.forward_sea import forward_sea

from xlvpa.data.three_species import simulate_three_species
from xlvpa.engine.classical.catches import checked_catches
from xlvpa.engine.classical.vpa import Rules, vpa
from xlvpa.engine.msvpa import iteration
from xlvpa.engine.msvpa.community import checked_community
from xlvpa.engine.msvpa.reconstruction import msvpa, msvpa_from_stomachs
from xlvpa.errors import InputError

EXACT = 1e-6
SEAS = {
    "four species": {},
    "heavy predation": {"hunger": 6},
    "plus groups": {"plus_groups": ("Shark", "Hake")},
    "one cannibal": {"ages": {"Hake": range(7)}},
}


@cache
def sea_of(name="four species"):
    return forward_sea(list(SEAS).index(name), **SEAS[name])


def community_of(sea, **changes):
    return checked_community(**{**sea.inputs, **changes})


def changed(table, index, value):
    table = np.array(table, dtype=object)
    table[index] = value
    return table.tolist()


def assert_recovers(run, sea):
    assert sea.predation_m.max() > 0.1
    for field in ("numbers", "f", "predation_m"):
        assert_allclose(getattr(run, field), getattr(sea, field), rtol=EXACT)
    feeds = sea.inputs["ration"].any(axis=1)
    assert_allclose(run.suitability[:, feeds], sea.suitability[:, feeds], rtol=EXACT)


@pytest.mark.parametrize("name", SEAS)
def test_given_suitabilities_it_recovers_the_simulation(name):
    sea = sea_of(name)
    run = msvpa(community_of(sea), sea.suitability)
    assert_recovers(run, sea)
    assert run.rounds == 0
    assert run.passes[:-1].min() > 2
    assert run.last_change.max() <= 1e-12


@pytest.mark.parametrize("year", [1990, 1994, 1996])
@pytest.mark.parametrize("name", SEAS)
def test_from_one_years_stomachs_it_recovers_the_suitabilities_too(name, year):
    sea = sea_of(name)
    run = msvpa_from_stomachs(community_of(sea), sea.meals[year], year)
    assert_recovers(run, sea)
    # In the last year mean numbers are just C / F, so there is nothing to go round for.
    assert (run.rounds == 1) == (year == 1996)


def test_it_knows_who_ate_how_much_of_whom():
    sea = sea_of()
    run = msvpa(community_of(sea), sea.suitability)
    for t, (year, meals) in enumerate(sea.meals.items()):
        assert_allclose(run.biomass_eaten(year), meals, rtol=EXACT)
        biomass = sea.inputs["catch"][:, t] / sea.f[:, t] * sea.inputs["weight"][:, t]
        assert_allclose(run.mortality_by_predator(year), meals[:-1] / biomass[:, None], rtol=EXACT)


def test_one_year_by_hand():
    community = checked_community(
        ["Cod", "Cod"],
        [1, 2],
        [2000],
        catch=[[10], [5]],
        weight=[0.5, 4],
        residual_m=0.1,
        ration=[0, 6],
        other_food=150,
        terminal_f=[0.1, 0.5],
    )
    # 10 old cod eat 60, of which a quarter is 15 of the 50 in young cod.
    run = msvpa_from_stomachs(community, [[0, 25], [0, 0], [0, 75]], 2000)
    assert_allclose(run.suitability[:, 1], [0.5, 0, 0.5])
    assert_allclose(run.predation_m[:, 0], [0.3, 0])
    assert_allclose(run.numbers[0, 0], 100 * 0.5 / (1 - np.exp(-0.5)))


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("rule", [{}, {"oldest_f": 0.4}, {"oldest_mean": 2}])
@pytest.mark.parametrize("why", ["no rations", "only other food"])
def test_when_no_fish_is_eaten_it_is_single_species_vpa(why, rule, plus_group):
    sea = forward_sea(5, year_count=5, ages={"Shark": range(2, 7), "Hake": range(4)})
    inputs, suitability = sea.inputs, sea.suitability
    inputs["catch"][1, 2] = 0
    if why == "no rations":
        inputs["ration"] = 0
    else:
        suitability[:-1] = 0
    plus_groups = ["Shark"] * plus_group
    community = community_of(sea, **{"oldest_f": None, **rule}, plus_groups=plus_groups)
    run = msvpa(community, suitability)
    for name, rows in community.groups.rows.items():
        data = checked_catches(
            inputs["catch"][rows], inputs["residual_m"][rows], plus_group=name in plus_groups
        )
        alone = vpa(data, Rules(**rule), terminal_f=inputs["terminal_f"][rows])
        assert_allclose(run.numbers[rows], alone.numbers, rtol=1e-12)
        assert_allclose(run.f[rows], alone.f, rtol=1e-12)
    assert not run.predation_m.any()


def test_the_units_of_catch_weight_and_diet_do_not_matter():
    sea = sea_of()
    given = sea.inputs
    rescaled = community_of(
        sea,
        catch=given["catch"] * 1e6,
        weight=given["weight"] * 1e3,
        ration=given["ration"] * 1e3,
        other_food=np.multiply(given["other_food"], 1e9),
    )
    assert_allclose(msvpa(rescaled, 100 * sea.suitability).numbers, 1e6 * sea.numbers, rtol=EXACT)


def test_with_stomach_data_the_level_of_other_food_cancels():
    sea = sea_of()
    doubled = community_of(sea, other_food=np.multiply(sea.inputs["other_food"], 2))
    run = msvpa_from_stomachs(doubled, sea.meals[1995], 1995)
    assert_allclose(run.predation_m, sea.predation_m, rtol=EXACT)


def test_the_teaching_data_give_back_their_truth_to_their_rounding():
    sea = simulate_three_species()
    run = msvpa_from_stomachs(sea.community, sea.stomachs, 2020)
    assert_allclose(run.numbers, sea.numbers, rtol=2e-3)
    assert_allclose(run.f, sea.f, rtol=2e-3)
    assert_allclose(run.predation_m, sea.predation_m, atol=2e-3)
    assert_allclose(run.suitability, sea.suitability, atol=2e-3)


def test_an_iteration_that_would_swing_for_ever_is_damped():
    found = iteration.settle(lambda x: 8 - 3 * x, np.zeros(1), 1e-12)
    assert found.converged
    assert found.value == pytest.approx(2)


@pytest.mark.parametrize("update", [lambda x: x + 0.01, lambda x: 2 * x + 1, lambda x: x * np.nan])
def test_an_iteration_that_crawls_runs_away_or_breaks_says_so(update):
    assert not iteration.settle(update, np.zeros(1), 1e-12).converged


def test_a_year_with_no_answer_is_an_error_that_names_it():
    sea = sea_of()
    rations_in_grams = community_of(sea, ration=1000 * sea.inputs["ration"])
    with pytest.raises(
        InputError, match=r"did not converge on predation mortality in 1996: \w+ age"
    ):
        msvpa(rations_in_grams, sea.suitability)


def test_suitabilities_that_do_not_settle_are_an_error(monkeypatch):
    monkeypatch.setattr(iteration, "MAX_PASSES", 30)
    monkeypatch.setattr("xlvpa.engine.msvpa.reconstruction.ROUND_TOLERANCE", -1)
    sea = sea_of()
    with pytest.raises(InputError, match="did not converge on the suitabilities"):
        msvpa_from_stomachs(community_of(sea), sea.meals[1995], 1995)


@pytest.mark.parametrize(
    ("name", "index", "value", "message"),
    [
        ("catch", (6, 2), np.nan, "Catch for Hake age 1 in 1992 is blank"),
        ("catch", (5, 6), 0, "Catch for Hake age 0 in 1996 is 0, and a cohort's"),
        ("catch", (4, 1), 0, "Catch for Shark age 6 in 1991 is 0, and a cohort's"),
        ("weight", (0, 0), 0, "Weight for Shark age 2 in 1990 is 0; it must be above 0"),
        ("ration", (9, 3), -1, "Ration for Sprat age 0 in 1993 is -1"),
        ("residual_m", (1, 1), 20, "Residual M for Shark age 3 in 1991 is 20"),
        ("terminal_f", 5, 0, "Terminal F for Hake age 0 in 1996 is 0"),
        ("oldest_f", (1, 2), 0, "Oldest-age F for Hake in 1992 is 0"),
        ("other_food", 1, -5, "Other food for 1991 is -5"),
        ("other_food", 1, 0, "Other food is 0 in 1991, and Hake age 0 eats nothing else"),
        ("species", 0, "Sharq", "one row of Sharq"),
        ("species", slice(3, 5), "shark", "Shark in more than one place"),
        ("species", slice(12, 14), "Shark", "Shark in more than one place"),
        ("ages", 2, 5, "Ages has Shark age 5 after age 3"),
        ("years", 3, 1999, "Years at position 4 is 1999"),
    ],
)
def test_a_bad_cell_is_named(name, index, value, message):
    sea = sea_of()
    suitability = changed(sea.suitability, (slice(-1), 5), 0)
    with pytest.raises(InputError, match=message):
        msvpa(community_of(sea, **{name: changed(sea.inputs[name], index, value)}), suitability)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch": np.ones((14, 6))}, "Catch must be 14 rows by 7 columns"),
        ({"weight": np.ones(13)}, "Weight has 13 values; give one, or 14 in a column"),
        ({"ages": [1, 2]}, "Species has 14 rows and Ages has 2"),
        ({"plus_groups": ["Cod"]}, "'Cod'; choose one of Shark, Hake, Sprat, Squid"),
        ({"oldest_mean": 1}, "Give one rule for the oldest age"),
        ({"oldest_f": None, "oldest_mean": 2}, "younger ages of Squid to average is 2"),
        ({"oldest_f": None, "oldest_mean": 1, "plus_groups": ["Squid"]}, "needs 3 ages of Squid"),
    ],
)
def test_inputs_that_do_not_fit_together_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        community_of(sea_of(), **changes)


def test_an_oldest_age_left_without_an_f_is_named():
    sea = sea_of()
    catch = changed(sea.inputs["catch"], (3, 2), 0)
    with pytest.raises(InputError, match="Shark age 6 gets no F in 1992"):
        msvpa(community_of(sea, catch=catch, oldest_f=None, oldest_mean=1), sea.suitability)


def test_bad_stomach_contents_are_named():
    sea = sea_of()
    community, meals = community_of(sea), sea.meals[1993]
    for stomachs, year, message in [
        (meals[:-1], 1993, "Stomachs must be 15 rows by 14 columns"),
        (changed(meals, (9, 1), -1), 1993, "Stomachs for Sprat age 0 eaten by Shark age 3 is -1"),
        (changed(meals, (slice(None), 1), 0), 1993, "all 0 in the column of Shark age 3"),
        (meals, 1989, "The stomach year is 1989; it must be a whole number from 1990 to 1996"),
    ]:
        with pytest.raises(InputError, match=message):
            msvpa_from_stomachs(community, stomachs, year)
    with pytest.raises(InputError, match="Other food is 0 in 1993, yet the stomachs hold some"):
        msvpa_from_stomachs(community_of(sea, other_food=0), meals, 1993)
