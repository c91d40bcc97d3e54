"""The rows of a multispecies table, one for each species and age, and messages about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.engine.arrays import Floats, Ints
from xlvpa.engine.checks import Allowed, require, whole
from xlvpa.errors import InputError

OTHER_FOOD = "Other food"


@dataclass(frozen=True, eq=False)
class Groups:
    """Made by `checked_groups`."""

    species: tuple[str, ...]
    ages: Ints

    def __len__(self) -> int:
        return len(self.species)

    @cached_property
    def labels(self) -> list[str]:
        return [f"{name} age {age}" for name, age in zip(self.species, self.ages, strict=True)]

    @cached_property
    def rows(self) -> dict[str, range]:
        """Each species' rows, youngest first."""
        return {
            name: range(first := self.species.index(name), first + self.species.count(name))
            for name in self.species
        }


def checked_groups(species: Sequence[str], ages: ArrayLike) -> Groups:
    numbers = require("Ages", ages, whole(0, 9999)).astype(int)
    if numbers.shape != (len(species),) or not len(species):
        raise InputError(
            f"Species has {len(species)} rows and Ages has {numbers.size}; "
            "each needs one for every species and age."
        )
    groups = Groups(tuple(map(str, species)), numbers)
    runs = [name.casefold() for name, _ in groupby(groups.species)]
    for name, rows in groups.rows.items():
        if runs.count(name.casefold()) > 1:
            raise InputError(
                f"Species has {name} in more than one place; keep its rows together, spelt alike."
            )
        if len(rows) < 2:
            raise InputError(f"Species has one row of {name}; each species needs at least 2 ages.")
        for row in rows[1:]:
            if numbers[row] != numbers[row - 1] + 1:
                raise InputError(
                    f"Ages has {groups.labels[row]} after age {numbers[row - 1]}; "
                    "within a species, ages must rise by one."
                )
    return groups


def require_table(
    name: str, values: ArrayLike, allowed: Allowed, rows: Sequence[str], columns: Sequence[str]
) -> Floats:
    """A full table from one number, one for each row, or the table; faults are named by label."""
    try:
        table = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a rectangle of numbers.") from error
    height, width = len(rows), len(columns)
    if table.shape in ((height,), (1, height)):
        table = table.reshape(height, 1)
    if table.size == 1:
        return np.full((height, width), require(name, table.item(), allowed))
    if table.shape not in ((height, 1), (height, width)):
        raise InputError(
            f"{name} has {table.size} values; give one, or {height} in a column, "
            f"or {height} rows by {width} columns."
        )
    for row, column in np.argwhere(~(np.isfinite(table) & allowed.holds(table))):
        place = f"{rows[row]} {columns[column]}" if table.shape[1] == width else rows[row]
        require(f"{name} for {place}".strip(), table[row, column], allowed)
    return np.broadcast_to(table, (height, width))
