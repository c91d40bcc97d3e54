"""Where a year's new biomass comes from, and where it goes.

Waldron (1989) takes these terms from Rivard (1982) without their equations. The ones here are
those that reproduce the production in his Table 11.
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, ratio
from xlvpa.engine.baranov import mean_survival
from xlvpa.errors import InputError


def year_end_weights(weight: Floats) -> tuple[Floats, Floats]:
    """Weights (age, year) at the start and at the end of each year, from those of mid-year.

    Between two years a cohort weighs the geometric mean of its two mid-year weights. The first
    and last years' weights stand in for the years beyond them. The youngest and the oldest ages
    grow at one rate all year.
    """
    if len(weight) < 2:
        raise InputError("Growth needs the weights of at least 2 ages.")
    padded = np.pad(weight, ((0, 0), (1, 1)), mode="edge")
    between = np.sqrt(padded[:-1, :-1] * padded[1:, 1:])
    start, end = between[:, :-1], between[:, 1:]
    return (
        np.vstack([weight[0] ** 2 / end[0], start]),
        np.vstack([end, weight[-1] ** 2 / start[-1]]),
    )


@dataclass(frozen=True, eq=False)
class Production:
    """Biomass by year."""

    recruitment: Floats
    growth: Floats
    natural_deaths: Floats
    landings: Floats
    mean_biomass: Floats

    @property
    def total(self) -> Floats:
        return self.recruitment + self.growth

    @property
    def surplus(self) -> Floats:
        """What could be landed without changing the stock."""
        return self.total - self.natural_deaths

    @property
    def net(self) -> Floats:
        """The change in biomass over the year, its recruits included."""
        return self.surplus - self.landings

    @property
    def per_biomass(self) -> Floats:
        """P/B. NaN for a year with no fish."""
        return ratio(self.total, self.mean_biomass)

    @property
    def turnover_years(self) -> Floats:
        """B/P. NaN unless production is above 0."""
        return ratio(self.mean_biomass, np.maximum(self.total, 0))


def production(numbers: Floats, f: Floats, m: Floats, weight: Floats) -> Production:
    """From tables (age, year) of start-of-year numbers, F, all natural deaths, and weight."""
    start, end = year_end_weights(weight)
    z = f + m
    biomass = numbers * mean_survival(z) * weight
    # Growth is what the cohorts gained over the year, plus what their dead took with them.
    growth = numbers * (np.exp(-z) * end - start) + z * biomass
    return Production(
        recruitment=numbers[0] * start[0],
        growth=growth.sum(axis=0),
        natural_deaths=(m * biomass).sum(axis=0),
        landings=(f * biomass).sum(axis=0),
        mean_biomass=biomass.sum(axis=0),
    )
