"""A simulated sea of three species, with a known truth, for teaching multispecies VPA.

Cod eat whiting, herring and their own young, and whiting eat herring. The cod are fished down,
and their prey are released. The names are borrowed and every figure is invented.
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine import baranov
from xlvpa.engine.arrays import Floats
from xlvpa.engine.msvpa import predation
from xlvpa.engine.msvpa.community import Community, checked_community
from xlvpa.engine.msvpa.iteration import settle

YEARS = np.arange(2011, 2021)
RESIDUAL_M = 0.2
OTHER_FOOD = 3000.0
"""Thousands of tonnes: numbers are in millions and weights in kg."""

# The oldest age is fished like the one before it, as the lesson's VPA assumes.
_ROWS = (
    # species, age, weight, ration, selectivity, numbers in the first year
    ("Cod", 1, 0.15, 0.7, 0.15, 420),
    ("Cod", 2, 0.8, 2.4, 0.6, 200),
    ("Cod", 3, 2.0, 4.8, 1.0, 130),
    ("Cod", 4, 3.8, 7.6, 1.0, 85),
    ("Cod", 5, 6.0, 10.5, 1.0, 55),
    ("Whiting", 1, 0.06, 0.25, 0.2, 3000),
    ("Whiting", 2, 0.18, 0.6, 0.7, 1150),
    ("Whiting", 3, 0.32, 0.9, 1.0, 480),
    ("Whiting", 4, 0.45, 1.2, 1.0, 200),
    ("Herring", 0, 0.015, 0.1, 0.1, 60000),
    ("Herring", 1, 0.05, 0.25, 0.5, 24000),
    ("Herring", 2, 0.11, 0.45, 1.0, 10500),
    ("Herring", 3, 0.16, 0.6, 1.0, 4800),
)
_FULL_F = {
    "Cod": (0.2, 0.25, 0.35, 0.5, 0.7, 0.85, 0.95, 1.0, 1.0, 1.0),
    "Whiting": (0.45, 0.5, 0.5, 0.55, 0.5, 0.55, 0.6, 0.55, 0.5, 0.5),
    "Herring": (0.3, 0.3, 0.35, 0.3, 0.35, 0.4, 0.35, 0.4, 0.4, 0.4),
}
# Year classes as multiples of the first. Those of the prey have no trend.
_YEAR_CLASS = {
    "Cod": (1.0, 0.95, 1.05, 0.85, 0.8, 0.85, 0.7, 0.65, 0.7, 0.6),
    "Whiting": (1.0, 1.1, 0.9, 1.05, 0.95, 1.1, 0.9, 1.0, 1.05, 0.95),
    "Herring": (1.0, 0.92, 1.1, 1.0, 0.9, 1.08, 0.96, 1.06, 0.94, 1.0),
}
_APPETITE_FOR = {
    "Cod": {"Cod": 3.0, "Whiting": 3.0, "Herring": 1.5},
    "Whiting": {"Herring": 2.0},
}
_FAVOURITE_WEIGHT_RATIO, _RATIO_SPREAD, _SMALLEST_RATIO = 40.0, 1.0, 6.0


@dataclass(frozen=True, eq=False)
class ThreeSpecies:
    community: Community
    stomachs: Floats
    """Per cent by weight in the last year, (prey and then other food, predator)."""
    numbers: Floats
    f: Floats
    predation_m: Floats
    suitability: Floats


def simulate_three_species() -> ThreeSpecies:
    """The data, rounded as a yearbook would print them, and the truth behind them."""
    species, ages, *columns = zip(*_ROWS, strict=True)
    weight, ration, selectivity, first_numbers = np.array(columns, dtype=float)
    f = selectivity[:, None] * np.array([_FULL_F[name] for name in species])
    suitability = _suitability(species, weight)
    youngest = [species.index(name) for name in _YEAR_CLASS]

    def food(mean_numbers: Floats) -> Floats:
        return predation.food_biomass(mean_numbers, weight, OTHER_FOOD)

    def mean_numbers(guess: Floats) -> Floats:
        return numbers[:, t] * baranov.mean_survival(f[:, t] + RESIDUAL_M + guess)

    def implied(guess: Floats) -> Floats:
        mean = mean_numbers(guess)
        return predation.mortality_by_predator(mean * ration, food(mean), suitability).sum(axis=1)

    numbers, predation_m = np.zeros((2, *f.shape))
    alive = first_numbers
    for t in range(len(YEARS)):
        numbers[:, t] = alive
        numbers[youngest, t] = first_numbers[youngest] * [row[t] for row in _YEAR_CLASS.values()]
        predation_m[:, t] = settle(implied, np.zeros(len(_ROWS)), 1e-13).value
        alive = np.roll(numbers[:, t] * np.exp(-f[:, t] - RESIDUAL_M - predation_m[:, t]), 1)

    community = checked_community(
        species,
        ages,
        YEARS,
        catch=baranov.catch_from(numbers, f, RESIDUAL_M + predation_m).round(2),
        weight=weight,
        residual_m=RESIDUAL_M,
        ration=ration,
        other_food=OTHER_FOOD,
        terminal_f=f[:, -1].round(3),
        oldest_mean=1,
    )
    stomachs = 100 * predation.diet(food(mean_numbers(predation_m[:, -1])), suitability)
    return ThreeSpecies(community, stomachs.round(2), numbers, f, predation_m, suitability)


def _suitability(species: tuple[str, ...], weight: Floats) -> Floats:
    """A bell curve in the logarithm of predator weight over prey weight. Other food scores 1."""
    times_heavier = weight / weight[:, None]
    fit = np.exp(-0.5 * (np.log(times_heavier / _FAVOURITE_WEIGHT_RATIO) / _RATIO_SPREAD) ** 2)
    appetite = [
        [_APPETITE_FOR.get(eater, {}).get(prey, 0) for eater in species] for prey in species
    ]
    fish = appetite * fit * (times_heavier >= _SMALLEST_RATIO)
    return predation.shares(np.vstack([fish, np.ones(len(species))]))
