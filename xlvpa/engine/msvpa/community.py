"""The checked inputs of a multispecies VPA."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.engine.arrays import Flags, Floats, Ints
from xlvpa.engine.checks import (
    NON_NEGATIVE,
    POSITIVE,
    Allowed,
    require,
    require_choice,
    require_consecutive,
    whole,
)
from xlvpa.engine.classical.catches import ANNUAL_M
from xlvpa.engine.classical.vpa import ASSUMED_F
from xlvpa.engine.msvpa.groups import OTHER_FOOD, Groups, checked_groups, require_table
from xlvpa.engine.msvpa.predation import shares
from xlvpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Community:
    """Tables are (species and age, year). Made by `checked_community`."""

    groups: Groups
    years: Ints
    catch: Floats
    weight: Floats
    residual_m: Floats
    ration: Floats
    other_food: Floats
    terminal_f: Floats
    """F in the last year, for each row."""
    oldest_f: Floats | None
    """F at the oldest age, (species, year). None when `oldest_mean` sets it."""
    oldest_mean: int
    plus_groups: frozenset[str]

    @cached_property
    def closed_rows(self) -> list[range]:
        """For each species, the oldest age and any plus group: rows with no known survivors."""
        rows = self.groups.rows
        return [rows[name][-2 if name in self.plus_groups else -1 :] for name in rows]

    @cached_property
    def closed(self) -> Flags:
        return np.isin(np.arange(len(self.groups)), np.concatenate(self.closed_rows))

    def column(self, name: str, year: int) -> int:
        first, last = self.years[0], self.years[-1]
        return int(require(name, year, whole(first, last))) - int(first)


def checked_community(
    species: Sequence[str],
    ages: ArrayLike,
    years: ArrayLike,
    *,
    catch: ArrayLike,
    weight: ArrayLike,
    residual_m: ArrayLike,
    ration: ArrayLike,
    other_food: ArrayLike,
    terminal_f: ArrayLike,
    oldest_f: ArrayLike | None = None,
    oldest_mean: int | None = None,
    plus_groups: Collection[str] = (),
) -> Community:
    """`species` and `ages` label the rows of `catch`, and `years` its columns.

    Weight, residual M and ration are one number, one for each row, or a table like the catch.
    The ration is what one fish eats in a year, in the unit of weight. Other food is a biomass,
    in the unit of catch times weight: one number, or one for each year.

    F at the oldest age is `oldest_f` (one number, one for each species, or species by years),
    or the mean over `oldest_mean` younger ages, or else its terminal F in every year.
    """
    groups = checked_groups(species, ages)
    year_labels = require_consecutive("Years", np.ravel(np.asarray(years)))
    when = [f"in {year}" for year in year_labels]

    def by_row(name: str, values: ArrayLike, allowed: Allowed) -> Floats:
        return require_table(name, values, allowed, groups.labels, when)

    if np.asarray(catch, dtype=object).shape != (len(groups), len(when)) or not when:
        raise InputError(
            f"Catch must be {len(groups)} rows by {len(when)} columns, to match Species and Years."
        )
    for name in plus_groups:
        require_choice("A species with a plus group", name, list(groups.rows))
    last_f = require_table("Terminal F", terminal_f, ASSUMED_F, groups.labels, when[-1:])[:, 0]
    if oldest_f is not None and oldest_mean is not None:
        raise InputError("Give one rule for the oldest age: its F, or a mean over younger ages.")
    if oldest_f is None and oldest_mean is None:
        oldest_f = [last_f[rows[-1]] for rows in groups.rows.values()]
    community = Community(
        groups,
        year_labels,
        by_row("Catch", catch, NON_NEGATIVE),
        by_row("Weight", weight, POSITIVE),
        by_row("Residual M", residual_m, ANNUAL_M),
        by_row("Ration", ration, NON_NEGATIVE),
        require_table(OTHER_FOOD, other_food, NON_NEGATIVE, list(map(str, year_labels)), [""])[
            :, 0
        ],
        last_f,
        None
        if oldest_f is None
        else require_table("Oldest-age F", oldest_f, ASSUMED_F, list(groups.rows), when),
        0 if oldest_mean is None else _checked_mean(oldest_mean, groups, plus_groups),
        frozenset(plus_groups),
    )
    _require_last_catches(community)
    return community


def checked_diet(name: str, table: ArrayLike, community: Community) -> Floats:
    """Suitabilities or stomach contents, with each predator's column scaled to add up to 1."""
    groups, size = community.groups, len(community.groups)
    if np.asarray(table, dtype=object).shape != (size + 1, size):
        raise InputError(
            f"{name} must be {size + 1} rows by {size} columns: a row for each prey and a last "
            "one for other food, and a column for each species and age as a predator."
        )
    predators = [f"eaten by {label}" for label in groups.labels]
    checked = require_table(name, table, NON_NEGATIVE, [*groups.labels, "other food"], predators)
    for column in np.flatnonzero(community.ration.any(axis=1) & ~checked.any(axis=0)):
        raise InputError(
            f"{name} is all 0 in the column of {groups.labels[column]}, which has a ration. "
            "Give it something to eat, or a ration of 0."
        )
    return shares(checked)


def _checked_mean(count: int, groups: Groups, plus_groups: Collection[str]) -> int:
    younger = {name: len(rows) - 1 - (name in plus_groups) for name, rows in groups.rows.items()}
    shortest = min(younger, key=younger.__getitem__)
    if not younger[shortest]:
        raise InputError(f"With a plus group, a mean over younger ages needs 3 ages of {shortest}.")
    name = f"The number of younger ages of {shortest} to average"
    return int(require(name, count, whole(1, younger[shortest])))


def _require_last_catches(community: Community) -> None:
    """A cohort wrongly put at 0 would also bend the mortality of all that share its predators."""
    last_of_cohort = np.zeros(community.catch.shape, dtype=bool)
    last_of_cohort[community.closed] = last_of_cohort[:, -1] = True
    for row, t in np.argwhere(last_of_cohort & (community.catch == 0)):
        raise InputError(
            f"Catch for {community.groups.labels[row]} in {community.years[t]} is 0, and a "
            "cohort's numbers come from its last catch. Use fewer ages, or enter the catch that "
            "its likely numbers would give at the assumed F."
        )
