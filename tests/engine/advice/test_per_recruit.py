import math

import numpy as np
import pytest

from xlvpa.engine.advice.per_recruit import PerRecruit
from xlvpa.errors import InputError


def random_life(seed):
    random = np.random.default_rng(seed)
    ages = random.integers(4, 15)
    weight = (1 - np.exp(-random.uniform(0.1, 0.4) * np.arange(1, ages + 1))) ** 3
    return PerRecruit(weight, np.sort(random.random(ages)), random.uniform(0.05, 0.5, ages))


def follow_a_recruit(life, f):
    alive, landed = 1.0, 0.0
    for weight, selectivity, m in zip(life.weight, life.selectivity, life.m, strict=True):
        z = f * selectivity + m
        landed += weight * alive * f * selectivity / z * (1 - math.exp(-z))
        alive *= math.exp(-z)
    return landed


@pytest.mark.parametrize("seed", range(12))
def test_the_reference_points_meet_their_definitions(seed):
    life = random_life(seed)

    def slope(f):
        return (follow_a_recruit(life, f + 1e-6) - follow_a_recruit(life, f - 1e-6)) / 2e-6

    assert life.yield_at(0.4) == pytest.approx(follow_a_recruit(life, 0.4))
    assert slope(life.f01()) == pytest.approx(0.1 * slope(0))
    assert slope(life.fmax()) == pytest.approx(0, abs=1e-8)
    assert life.f01() < life.fmax()


def test_fish_that_do_not_grow_have_the_textbook_f01_and_no_maximum():
    # Y = F / (F + M), whose slope is a tenth of its first at F = M (sqrt(10) - 1).
    life = PerRecruit(np.ones(200), np.ones(200), np.full(200, 0.3))
    assert life.f01() == pytest.approx(0.3 * (math.sqrt(10) - 1))
    assert life.fmax() is None


def test_without_natural_deaths_there_is_still_no_maximum():
    assert PerRecruit(np.ones(8), np.ones(8), np.zeros(8)).fmax() is None


def test_f_scales_with_the_selectivity():
    life = random_life(0)
    scaled = PerRecruit(life.weight, life.selectivity / 1000, life.m)
    assert scaled.fmax() == pytest.approx(1000 * life.fmax())


def test_spawners_are_counted_at_spawning_time():
    life = PerRecruit(np.array([1.0, 3]), np.array([0.5, 1]), np.array([0.3, 0.2]))
    expected = 0.2 * math.exp(-0.25 * 0.5) + 3 * math.exp(-0.5 - 0.25 * 0.6)
    assert life.spawners(0.4, np.array([0.2, 1]), timing=0.25) == pytest.approx(expected)


def test_a_stock_that_is_never_caught_is_refused():
    with pytest.raises(InputError, match="there is no yield"):
        PerRecruit(np.ones(3), np.zeros(3), np.ones(3)).f01()
