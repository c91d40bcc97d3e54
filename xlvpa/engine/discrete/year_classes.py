"""Pairing each year class with the biomass that spawned it."""

import numpy as np

from xlvpa.engine.arrays import Flags, Floats


def pair(biomass: Floats, numbers: Floats, lag: int) -> tuple[Floats, Floats]:
    """Spawners VB[t - r] and recruits R[t], where the lag r is the youngest age."""
    recruits = numbers[..., 0, lag:]
    return biomass[..., : recruits.shape[-1]], recruits


def final_catch(catch: Floats, lag: int) -> Floats:
    """Each year class's catch in the last year; NaN if it had passed the oldest age by then."""
    age_count, year_count = catch.shape
    row = np.arange(year_count - lag)[::-1]
    return np.where(row < age_count, catch[np.minimum(row, age_count - 1), -1], np.nan)


def usable(catch: Floats, recruits: Floats, lag: int, omit_last: int) -> Flags:
    """The year classes to fit. One that gave no catch in the last year cannot be known."""
    early_enough = np.arange(len(recruits)) < len(recruits) - omit_last
    return early_enough & (final_catch(catch, lag) != 0) & (recruits > 0)
