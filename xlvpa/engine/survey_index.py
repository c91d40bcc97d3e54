"""An abundance index that a VPA can be tuned to."""

from dataclasses import dataclass

from xlvpa.engine.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class SurveyIndex:
    """Catch per unit effort, with a column for each year of the stock and NaN where not observed.

    `values` has a row for each of `ages`, or one row for them all if `aggregated`.
    The survey runs from `start` to `end`, as fractions of the year.
    """

    name: str
    ages: Ints
    values: Floats
    start: float = 0.0
    end: float = 0.0
    aggregated: bool = False
    biomass: bool = False
