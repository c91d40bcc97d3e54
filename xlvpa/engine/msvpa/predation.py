"""Who eats whom in one year. The equation numbers are those of the FAO manual, section 4.8.

A table of suitability or of stomach contents has a column for each predator and a row for each
prey, and then one more row, for other food. A predator or a prey is one age of one species.
"""

import numpy as np

from xlvpa.engine.arrays import Floats, ratio


def food_biomass(mean_numbers: Floats, weight: Floats, other_food: float) -> Floats:
    """What there is to eat: the mean biomass of each prey, and then other food."""
    return np.append(mean_numbers * weight, other_food)


def suitable_food(food: Floats, suitability: Floats) -> Floats:
    """For each predator, the sum over all foods of biomass times suitability."""
    return food @ suitability


def shares(table: Floats) -> Floats:
    """Each column scaled to add up to 1. A column of zeros stays as it is."""
    return ratio(table, table.sum(axis=0), otherwise=0.0)


def diet(food: Floats, suitability: Floats) -> Floats:
    """Equation 30: each food's share of a stomach is its share of the suitable food."""
    return shares(food[:, None] * suitability)


def biomass_eaten(consumption: Floats, food: Floats, suitability: Floats) -> Floats:
    """Equation 31, in weight. `consumption` is each predator's mean numbers times its ration."""
    return consumption * diet(food, suitability)


def mortality_by_predator(consumption: Floats, food: Floats, suitability: Floats) -> Floats:
    """Equation 32: the predation mortality of each prey (row) due to each predator (column)."""
    return suitability[:-1] * ratio(consumption, suitable_food(food, suitability), otherwise=0.0)


def suitability_from(stomachs: Floats, food: Floats) -> Floats:
    """Equation 34: a food is suitable if it is commoner in stomachs than in the sea."""
    return shares(ratio(stomachs, food[:, None], otherwise=0.0))
