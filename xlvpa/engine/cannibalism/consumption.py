"""From what is found in stomachs to what a predator eats in a year.

Equation and table numbers are Waldron's (1989). Times are in hours and rates per hour.
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.engine.baranov import mean_survival
from xlvpa.engine.checks import position
from xlvpa.errors import InputError

EVACUATION_POWERS = {"exponential": 1.0, "square-root": 0.5, "surface-area": 0.67}
"""p in dW/dt = -R W^p (equations 1 to 3)."""
HOURS_A_DAY = 24
DAYS_A_YEAR = 365
PREFERENCE_ROUNDING = 0.01
"""How far a predator's preferences may add up to more than 1, as printed ones can."""


def evacuation_rate(temperature: Values, intercept: Values, slope: Values) -> Floats:
    """R = a e^(b T) (equation 16)."""
    return np.asarray(intercept * np.exp(slope * temperature))


def contents_after(meal: Values, rate: Values, hours: Values, model: str = "exponential") -> Floats:
    """What is left of a meal. Under any power below 1 the stomach empties in a finite time."""
    left = 1 - EVACUATION_POWERS[model]
    if left == 0:
        return np.asarray(meal * np.exp(-rate * hours))
    return np.maximum(np.power(meal, left) - left * rate * hours, 0) ** (1 / left)


def contents_at_capture(contents: Values, rate: Values, hours: Values) -> Floats:
    """S e^(R t): undoes the digestion between capture and preserving (equation 17)."""
    return contents_after(contents, rate, -hours)


def elliott_persson(before: Values, after: Values, rate: Values, hours: Values) -> Floats:
    """(S_t - S_0 e^-Rt) R t / (1 - e^-Rt): food eaten at a steady pace (equation 5)."""
    return (after - contents_after(before, rate, hours)) / mean_survival(rate * hours)


@dataclass(frozen=True)
class HourlyConsumption:
    mean: float
    variance: float


def pennington(
    contents: Floats, rate: float, ends: tuple[Floats, Floats, float] | None = None
) -> HourlyConsumption:
    """C = R mean(S) + (S_T - S_0) / T, whatever the pace of feeding (equations 8 to 14).

    `contents` are sample means at random times. `ends` holds the stomachs sampled at the start,
    those sampled at the end, and T; without it the two are taken to be equal. The three samples
    are independent, so var C = R^2 var mean(S) + (var S_T + var S_0) / T^2.
    """
    mean = rate * contents.mean()
    variance = rate**2 * _variance_of_mean("Contents", contents)
    if ends is not None:
        start, end, hours = ends
        mean += (end.mean() - start.mean()) / hours
        variance += (
            _variance_of_mean("AtStart", start) + _variance_of_mean("AtEnd", end)
        ) / hours**2
    return HourlyConsumption(float(mean), float(variance))


def _variance_of_mean(name: str, sample: Floats) -> float:
    if len(sample) < 2:
        raise InputError(f"{name} has {len(sample)} value; a variance needs 2 or more.")
    return float(sample.var(ddof=1) / len(sample))


def daily_ration(mean_contents: Values, rate: Values) -> Floats:
    """24 R S, in the units of the contents (equation 15)."""
    return np.asarray(HOURS_A_DAY * rate * mean_contents)


@dataclass(frozen=True, eq=False)
class YearOfMeals:
    """What one predator eats of its own kind in a year. Tables are (prey age, predator age)."""

    percent: Floats
    """As a percentage of its own weight (Table 8e)."""
    weight: Floats
    """In the units of the body weights (Table 8g)."""
    numbers: Floats
    """In fish (Table 8h)."""


def year_of_meals(
    diet: Floats,
    preference: Floats,
    availability: Floats,
    ration: Floats,
    predator_weight: Floats,
    prey_weight: Floats,
) -> YearOfMeals:
    """Equation 20, and on to numbers.

    By predator age: `diet`, the percentage of its food that is its own kind; `ration`, its daily
    food as a percentage of its weight. `preference` shares that diet among the prey ages, and
    `availability` is the part of the year for which each can be caught.
    """
    shared_out = preference.sum(axis=0)
    for predator in np.flatnonzero(shared_out > 1 + PREFERENCE_ROUNDING):
        raise InputError(
            f"Preference for the predator{position((predator,))} adds up to "
            f"{shared_out[predator]:g}; each column holds shares that add up to 1 at most."
        )
    percent = diet / 100 * preference * availability * ration * DAYS_A_YEAR
    weight = percent / 100 * predator_weight
    return YearOfMeals(percent, weight, weight / prey_weight[:, np.newaxis])
