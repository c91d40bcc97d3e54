"""What the lesson's sheets share: the values in its blue cells, and calls to Python."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from xlvpa import udfs
from xlvpa.data.cape_hake import AGES, SPECIES, illustrative_fishery, illustrative_hake
from xlvpa.engine.cape_hake.fishing import Fishery
from xlvpa.engine.cape_hake.model import HakeModel
from xlvpa.errors import InputError
from xlvpa.sheets.kit import Axis, Block, Book, Cells, Formula, Input, Sheet
from xlvpa.sheets.kit.content import Content

YEARS_OF_DATA = 30
AGE_AXIS = Axis("Age", AGES)
SPECIES_AXIS = Axis("Species", SPECIES)
CLASS_AXIS = Axis("Species and age", [f"{name} {age}" for name in SPECIES for age in AGES])
BY_AGE_TABLES = ("Ration", "Diet", "ExtraM", "Maturity")


@dataclass(frozen=True, kw_only=True, eq=False)
class Setup:
    model: HakeModel = field(default_factory=illustrative_hake)
    fishery: Fishery = field(default_factory=lambda: illustrative_fishery(YEARS_OF_DATA))
    small_hake: float = 1.0
    large_hake: float = 0.5
    first_large_age: int = 4
    predator_age: int = 6
    month_catch: float = 30.0
    mu_steps: tuple[float, ...] = (0, 0.5, 1)


@dataclass(frozen=True)
class Argument:
    """What a formula says, and the values that it stands for."""

    text: str
    values: Any


@dataclass(eq=False)
class Job:
    book: Book
    setup: Setup
    species_rows: list[Block] = field(default_factory=list)

    def __getitem__(self, name: str) -> Block:
        return self.book[name]

    def model_arguments(self, species_rows: Sequence[Block] = ()) -> list[Block | Argument]:
        return [stacked(species_rows or self.species_rows), *map(self.__getitem__, BY_AGE_TABLES)]

    def result(self, function: str, *arguments: Block | Cells | Argument | float | str) -> Content:
        """A worksheet function's result: live with the functions, and otherwise saved."""
        given = [_argument(argument) for argument in arguments]
        values = _evaluate(function, tuple(_hashable(argument.values) for argument in given))
        call = f"{function}({','.join(argument.text for argument in given)})"
        return self.book.formula_if_live(values, call=lambda: call)

    def results_sheet(self, name: str, title: str) -> Sheet:
        """A sheet that needs Python. Without it, the sheet says so, in red once it is stale."""
        sheet = self.book.sheet(name, title, label_width=30)
        if not self.book.has_functions:
            blue = [
                block
                for block in self.book.blocks
                if block.sheet == "Parameters" and isinstance(block.content, Input)
            ]
            total = sum(block.values.sum() for block in blue)
            saved = "Not live: saved results for the parameters as they were supplied."
            stale = "Stop: Parameters has changed, and the saved results here have not followed."
            unchanged = f"ABS(SUM({','.join(map(str, blue))})-{total:.8f})<1E-7"
            sheet.status(Formula(saved, lambda: f'IF({unchanged},"{saved}","{stale}")'))
        return sheet


def pairs_axis(kinds: Sequence[str], unit: str = "") -> Axis:
    """Each kind for the first species, then for the second."""
    return Axis("", [f"{name} {kind}{unit}" for name in SPECIES for kind in kinds])


def stacked(rows: Sequence[Block]) -> Argument:
    """Neighbouring rows as one range."""
    first = rows[0].whole
    cells = Cells(rows[0], range(first.rows[0], first.rows[0] + len(rows)), first.columns)
    return Argument(str(cells), np.vstack([row.values for row in rows]))


def _argument(given: Block | Cells | Argument | float | str) -> Argument:
    if isinstance(given, Block):
        return Argument(str(given), given.values)
    if isinstance(given, Cells):
        block = given.block
        rows, columns = np.array(given.rows) - block.top, np.array(given.columns) - block.left
        return Argument(str(given.fixed), block.values[np.ix_(rows, columns)])
    if isinstance(given, Argument):
        return given
    return Argument(f'"{given}"' if isinstance(given, str) else str(given), given)


def _hashable(values: Any) -> tuple[tuple[Any, ...], ...]:
    rows = np.array(values, dtype=object, ndmin=2).tolist()
    return tuple(tuple(None if cell != cell else cell for cell in row) for row in rows)


@lru_cache(maxsize=32)
def _evaluate(function: str, arguments: tuple[Any, ...]) -> Any:
    """Kept, because every edition and form of the lesson shows the same slow results."""
    result = getattr(udfs, function)(*arguments)
    if isinstance(result, str):
        raise InputError(result)
    return result
