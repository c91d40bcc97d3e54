"""VPA in which the fish eaten by their elders count as a second catch.

    eaten[i,t] = sum over j of E[i,j] predators[j,t]

Every predator is older than its prey, so a year is solved exactly from the oldest age down.
The two papers differ only in their equation and in when they count the predators:

    "baranov"  Clay and Nielsen (1985): the catch equation, and predators at mid-year
    "pope"     Waldron (1989), CANCOHORT: Pope's step, and predators at the start of the year
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.engine.arrays import Floats, Values, ratio
from xlvpa.engine.baranov import mean_survival, numbers_from
from xlvpa.engine.checks import NON_NEGATIVE, position, require
from xlvpa.engine.classical.catches import Catches
from xlvpa.engine.classical.equations import choose_equations
from xlvpa.engine.classical.vpa import ASSUMED_F, Vpa, checked
from xlvpa.engine.cohorts import back_calculate
from xlvpa.errors import InputError


@dataclass(frozen=True, eq=False)
class CannibalReconstruction:
    """Tables are (..., age, year). F, cannibalism M and residual M add up to Z."""

    numbers: Floats
    f: Floats
    cannibalism_m: Floats
    z: Floats
    """Infinite, like its parts, where no fish survived; the warnings say so."""
    eaten: Floats
    warnings: tuple[str, ...] = ()

    @property
    def mean_numbers(self) -> Floats:
        """Waldron prints each rate as deaths over these, which under Pope's step is a bit low."""
        return self.numbers * mean_survival(self.z)

    def biomass_eaten(self, weight: Floats) -> Floats:
        return self.eaten * weight


def mid_year_numbers(numbers: Values, z: Values) -> Floats:
    """N e^(-Z/2)"""
    return np.asarray(numbers * np.exp(-z / 2))


def cannibal_vpa(
    data: Catches,
    eaten_per_predator: ArrayLike,
    terminal_f: ArrayLike,
    oldest_f: ArrayLike | None = None,
    equation: str = "baranov",
) -> CannibalReconstruction:
    """Work back from F in the last year and at the oldest age. `data.m` is the residual M.

    `eaten_per_predator` is fish a year, with a column for each predator age and rows for as many
    of the youngest ages as are eaten. `terminal_f` is one number or one for each age, and its
    leading axes are separate runs. `oldest_f` is one number or one for each year; without it the
    oldest age keeps its terminal F, as it always does in the last year.
    """
    if data.plus_group:
        raise InputError("The VPA with cannibalism has no plus group; leave the last age out.")
    stepping = choose_equations(equation)[0]
    appetite = _checked_appetite(data, eaten_per_predator)
    last_f = data.by_age("Terminal F", terminal_f, ASSUMED_F)
    by_year = last_f[..., -1:] if oldest_f is None else oldest_f
    top_f = data.by_year("Oldest-age F", by_year, ASSUMED_F)
    catch, m = data.catch, data.m
    age_count, year_count = catch.shape
    oldest, last = age_count - 1, year_count - 1
    shape = (*np.broadcast_shapes(last_f.shape[:-1], top_f.shape[:-1]), *catch.shape)
    numbers, predators, eaten, f, cannibalism_m = np.zeros((5, *shape))

    def count_eaten(a: int, t: int) -> Floats:
        eaten[..., a, t] = predators[..., t] @ appetite[a]
        return eaten[..., a, t]

    def keep(a: int, t: int, alive: Floats, fishing: Floats, cannibalism: Floats) -> None:
        numbers[..., a, t], f[..., a, t], cannibalism_m[..., a, t] = alive, fishing, cannibalism
        z = fishing + cannibalism + m[a, t]
        predators[..., a, t] = alive if equation == "pope" else mid_year_numbers(alive, z)

    def from_assumed_f(a: int, t: int, fishing: Floats) -> None:
        # Fishing and cannibalism act on the same fish, so their rates stand as their deaths do.
        lost = count_eaten(a, t)
        if catch[a, t] == 0 and lost.any():
            raise InputError(
                f"Catch{position((a, t), data.ages, data.years)} is 0, so its F cannot say how "
                "many fish there were for the cannibals. End the data a year earlier."
            )
        cannibalism = fishing * ratio(lost, catch[a, t], otherwise=0.0)
        alive = numbers_from(catch[a, t], fishing, m[a, t] + cannibalism)
        keep(a, t, alive, fishing, cannibalism)

    def step(t: int, survivors: Floats) -> Floats:
        from_assumed_f(oldest, t, top_f[..., t])
        for a in reversed(range(oldest)):
            removed = catch[a, t] + count_eaten(a, t)
            alive, rate = stepping.step_back(removed, survivors[..., a], m[a, t])
            fishing, cannibalism = (
                np.where(deaths > 0, rate * deaths / removed, 0.0)
                for deaths in (catch[a, t], eaten[..., a, t])
            )
            keep(a, t, alive, fishing, cannibalism)
        return numbers[..., :-1, t]

    def close(t: int, younger: Floats, next_year: Floats) -> Floats:
        return numbers[..., -1:, t]  # `step` needed the oldest first, as predators

    # Zero catches give infinite rates on the way; `checked` reports them.
    with np.errstate(all="ignore"):
        for a in reversed(range(age_count)):
            from_assumed_f(a, last, last_f[..., a])
        numbers = back_calculate(numbers[..., last], year_count, step, close)
    warnings = checked(data, Vpa(numbers, f + cannibalism_m)).warnings
    return CannibalReconstruction(numbers, f, cannibalism_m, f + cannibalism_m + m, eaten, warnings)


def _checked_appetite(data: Catches, eaten_per_predator: ArrayLike) -> Floats:
    """The table with a row for every age."""
    name, age_count = "Eaten per predator", len(data.catch)
    given = require(name, eaten_per_predator, NON_NEGATIVE)
    if given.ndim != 2 or given.shape[1] != age_count or len(given) > age_count:
        raise InputError(
            f"{name} needs {age_count} columns, one for each age of the catch, and a row for "
            "each prey age, starting at the youngest age of the catch."
        )
    for cell in np.argwhere(np.tril(given) > 0):
        raise InputError(
            f"{name}{position(tuple(cell))} is above 0, but a predator must be older than its "
            "prey. Put prey ages down and predator ages across, both from the catch's first age."
        )
    return np.pad(given, ((0, age_count - len(given)), (0, 0)))
