"""The stock through time, a month at a step."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlvpa.engine.arrays import Flags, Floats
from xlvpa.engine.cape_hake.feeding import Menu, predation_rate
from xlvpa.engine.cape_hake.fishing import CATCH_FORMS, Fates, Fishery
from xlvpa.engine.cape_hake.model import MONTHS, HakeModel
from xlvpa.engine.cape_hake.unfished import Unfished, find_unfished

_SHORT = 1 - 1e-6
"""Landings below this share of the catch asked for are a shortfall, not rounding."""


class Month(NamedTuple):
    """The stock at the start of a month, by age in years, and what befalls it."""

    numbers: Floats
    biomass: Floats
    predation: Floats
    """Mu times P."""
    prey_short: Flags
    fates: Fates


def live_month(menu: Menu, cohorts: Floats, fishery: Fishery, year: int) -> Month:
    model = menu.model
    numbers, biomass = model.by_year(cohorts), model.biomass(cohorts)
    rate, limited = predation_rate(menu.demand(numbers), model.weight * numbers)
    predation = model.mu * rate
    fates = CATCH_FORMS[fishery.form](
        biomass,
        model.other_mortality + predation,
        fishery.selectivity[year],
        fishery.catch[year] / MONTHS,
    )
    return Month(numbers, biomass, predation, limited & (model.mu > 0), fates)


def grow_older(unfished: Unfished, cohorts: Floats, surviving: Floats) -> Floats:
    """Next month's numbers (4.1 and 4.2). Its recruits come from its own spawners."""
    model = unfished.model
    survivors = cohorts * model.by_month(surviving)
    older = np.zeros(survivors.shape)
    older[..., 1:] = survivors[..., :-1]
    older[..., -1] += survivors[..., -1]
    older[..., 0] = unfished.recruits(model.spawners(older))
    return older


def live_year(
    unfished: Unfished, cohorts: Floats, fishery: Fishery, year: int
) -> Iterator[tuple[Month, Floats]]:
    """Each month from January, with the cohorts that it leaves."""
    menu = unfished.menu(unfished.model.by_year(cohorts))
    for _ in range(MONTHS):
        month = live_month(menu, cohorts, fishery, year)
        cohorts = grow_older(unfished, cohorts, month.fates.surviving)
        yield month, cohorts


def falls_short(landed: Floats, asked: Floats) -> Flags:
    return landed < _SHORT * asked


@dataclass(frozen=True, eq=False)
class HakeRun:
    """Arrays by year, month, any sets of parameters, species, and age in years or fleet."""

    unfished: Unfished
    fishery: Fishery
    numbers: Floats
    """At the start of the month, like `biomass`. `[:, 0]` is the paper's yearly N (4.4)."""
    biomass: Floats
    recruits: Floats
    spawners: Floats
    """In January only (4.8), so with no axis for the month."""
    predation: Floats
    """The monthly rate, mu times P."""
    caught: Floats
    eaten: Floats
    other_deaths: Floats
    f: Floats
    landed: Floats
    prey_short: Flags
    """Where predators wanted more of an age class than they were allowed."""
    final_cohorts: Floats

    @property
    def depletion(self) -> Floats:
        return self.spawners / self.unfished.model.unfished_spawners

    @property
    def yearly_recruits(self) -> Floats:
        """From July of the year before to June (4.10). The months before the run were unfished."""
        half = MONTHS // 2
        before = half * self.unfished.cohorts[None, ..., 0]
        late = np.concatenate([before, self.recruits[:-1, half:].sum(axis=1)])
        return late + self.recruits[:, :half].sum(axis=1)

    @property
    def eaten_weight(self) -> Floats:
        """By year and species of prey."""
        return (self.eaten * self.unfished.model.weight).sum(axis=(1, -1))

    @property
    def catch_short(self) -> Flags:
        """Where a fleet could not land its catch."""
        asked = np.expand_dims(self.fishery.catch, tuple(range(1, self.landed.ndim - 2)))
        return falls_short(self.landed, asked / MONTHS)

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        for flags, what in (
            (self.catch_short, "The fleets could not land their catch"),
            (self.prey_short, "Predators wanted more of an age class than there was"),
        ):
            months = np.flatnonzero(flags.reshape(len(flags) * MONTHS, -1).any(axis=1))
            if months.size:
                year = self.fishery.first_year + months[0] // MONTHS
                found.append(f"{what} in {months.size} of the months, first in year {year}.")
        return tuple(found)


def run_hake(model: HakeModel, fishery: Fishery) -> HakeRun:
    """From the unfished equilibrium, through every year of the fishery."""
    unfished = find_unfished(model)
    return run_from(unfished, unfished.cohorts, fishery)


def run_from(unfished: Unfished, cohorts: Floats, fishery: Fishery) -> HakeRun:
    fishery.require_suits(unfished.model)
    months, spawners, recruits = [], [], [cohorts[..., 0]]
    for year in range(len(fishery.catch)):
        spawners.append(unfished.model.spawners(cohorts))
        for month, older in live_year(unfished, cohorts, fishery, year):
            months.append((*month[:-1], *month.fates))
            recruits.append(older[..., 0].copy())
        cohorts = older

    def by_year(values: tuple[np.ndarray, ...] | list[np.ndarray]) -> np.ndarray:
        return np.reshape(values, (-1, MONTHS, *values[0].shape))

    numbers, biomass, predation, prey_short, *shares = map(by_year, zip(*months, strict=True))
    fates, other = Fates(*shares), unfished.model.other_mortality
    deaths_per_rate = numbers * fates.dying / (other + predation)
    return HakeRun(
        unfished=unfished,
        fishery=fishery,
        numbers=numbers,
        biomass=biomass,
        recruits=by_year(recruits[:-1]),
        spawners=np.array(spawners),
        predation=predation,
        caught=numbers * fates.caught,
        eaten=deaths_per_rate * predation,
        other_deaths=deaths_per_rate * other,
        f=fates.f,
        landed=fates.landed,
        prey_short=prey_short,
        final_cohorts=cohorts,
    )
