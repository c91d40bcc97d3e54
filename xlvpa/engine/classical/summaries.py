"""A VPA's table reduced to a few series by year."""

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.classical.catches import Catches
from xlvpa.engine.classical.vpa import Vpa, finite_mean
from xlvpa.errors import InputError


def mean_f_rows(data: Catches, ages: tuple[int, int] | None = None) -> slice:
    """By default from one age past the largest catch to the oldest true age."""
    if ages is None:
        return slice(data.first_selected_row, data.true_age_count)
    if np.shape(ages) != (2,):
        raise InputError("The ages for the mean F must be two: the first and the last.")
    first, last = (data.row_of("An age for the mean F", age) for age in ages)
    if first > last:
        raise InputError("Give the ages for the mean F youngest first.")
    return slice(first, last + 1)


def summarise(data: Catches, run: Vpa, f_rows: slice) -> dict[str, Floats]:
    """Each (..., year), at the start of the year. Biomass needs weights; ssb also maturity."""
    numbers = run.numbers
    series = {"total_numbers": numbers.sum(axis=-2), "recruits": numbers[..., 0, :]}
    if data.weight is not None:
        series["biomass"] = (numbers * data.weight).sum(axis=-2)
        if data.maturity is not None:
            series["ssb"] = (numbers * data.weight * data.maturity).sum(axis=-2)
    mean_f = finite_mean(run.f[..., f_rows, :], axis=-2)
    return {**series, "mean_f": np.where(np.isinf(mean_f), np.nan, mean_f)}
