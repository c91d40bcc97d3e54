"""One month's deaths, with the catch taken at mid-month (Pope) or all through it (Baranov)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.baranov import mean_survival
from xlvpa.engine.cape_hake.feeding import MOST_TAKEN, TINY
from xlvpa.engine.cape_hake.model import HakeModel
from xlvpa.engine.checks import PROPORTION, between, require, require_choice
from xlvpa.errors import InputError

HIGHEST_F = -np.log1p(-MOST_TAKEN)
_LAST_CHANGE = 1e-11
_MAX_STEPS = 500


class Fates(NamedTuple):
    """What becomes of each age class in a month, as shares of its numbers that add up to 1."""

    surviving: Floats
    caught: Floats
    dying: Floats
    """Of natural causes, predation included."""
    f: Floats
    """By species and fleet, on fully selected fish: a share under Pope, a rate under Baranov."""
    landed: Floats
    """The weight taken, by species and fleet."""


def pope(biomass: Floats, natural: Floats, selectivity: Floats, catch: Floats) -> Fates:
    """Half a month of natural deaths, the catch, then the other half (4.1 and 4.11 to 4.13)."""
    half = np.exp(-natural / 2)
    exploitable = selected(selectivity, biomass * half)
    f, harvest = _limited_f(catch, exploitable, selectivity, MOST_TAKEN)
    left = half * (1 - harvest)
    return Fates(left * half, half * harvest, (1 - half) * (1 + left), f, f * exploitable)


def baranov(biomass: Floats, natural: Floats, selectivity: Floats, catch: Floats) -> Fates:
    """Fleets and natural causes at once. F = catch / mean biomass, repeated until it settles."""
    fishing = np.zeros_like(biomass)
    for _ in range(_MAX_STEPS):
        mean = mean_survival(natural + fishing)
        exploitable = selected(selectivity, biomass * mean)
        before = fishing
        f, fishing = _limited_f(catch, exploitable, selectivity, HIGHEST_F)
        if np.abs(fishing - before).max() < _LAST_CHANGE:
            break
    total = natural + fishing
    mean = mean_survival(total)
    landed = f * selected(selectivity, biomass * mean)
    return Fates(np.exp(-total), fishing * mean, natural * mean, f, landed)


CATCH_FORMS = {"pope": pope, "baranov": baranov}


def selected(selectivity: Floats, biomass: Floats) -> Floats:
    """The biomass that each fleet, or each survey, can reach."""
    return (selectivity @ biomass[..., None])[..., 0]


def _limited_f(
    catch: Floats, exploitable: Floats, selectivity: Floats, limit: float
) -> tuple[Floats, Floats]:
    """F by fleet, and its total by age. Fleets are cut back together to keep within the limit."""
    f = catch / np.maximum(exploitable, catch / limit + TINY)
    by_age = (f[..., None, :] @ selectivity)[..., 0, :]
    if by_age.max() <= limit:
        return f, by_age
    cut = limit / np.maximum(by_age.max(axis=-1, keepdims=True), limit)
    return f * cut, by_age * cut


@dataclass(frozen=True, eq=False)
class Fishery:
    catch: Floats
    """Weight by year, species and fleet. A twelfth is asked for each month."""
    selectivity: Floats
    """By species, fleet and age; or by year, species, fleet and age."""
    form: str = "pope"
    first_year: int = 1

    def __post_init__(self) -> None:
        catch = require("Catch", self.catch, between(0, 1e12))
        selectivity = require("Selectivity", self.selectivity, PROPORTION)
        require_choice("The catch form", self.form, list(CATCH_FORMS))
        if catch.ndim != 3 or catch.size == 0:
            raise InputError("Catch needs a value for each year, species and fleet.")
        if selectivity.shape[:-1] not in (catch.shape, catch.shape[1:]):
            raise InputError("Selectivity needs the same species and fleets as Catch.")
        selectivity = np.broadcast_to(selectivity, (*catch.shape, selectivity.shape[-1]))
        for _, species, fleet in np.argwhere((catch > 0) & ~selectivity.any(axis=-1)):
            raise InputError(
                f"Fleet {fleet + 1} has a Catch of species {species + 1}, so its Selectivity "
                "must be above 0 at some age."
            )
        object.__setattr__(self, "catch", catch)
        object.__setattr__(self, "selectivity", selectivity)

    def require_suits(self, model: HakeModel) -> None:
        if self.selectivity.shape[1::2] != model.ration.shape:
            raise InputError("Selectivity needs the same species and ages as Ration.")
