"""The two macros of the FAO manual."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.checks import NON_NEGATIVE
from xlvpa.engine.solvers import PLAUSIBLE_M, functional_iteration, newton_on_numbers
from xlvpa.udfs._arguments import Table, spread
from xlvpa.udfs._declare import worksheet_function

TOPIC = "Solving the catch equation"

Mortality = Annotated[
    Floats, Table("Natural mortality per year: a number or a range.", PLAUSIBLE_M)
]
Caught = Annotated[Floats, Table("Catch in numbers during the year.", NON_NEGATIVE)]
Survivors = Annotated[Floats, Table("Numbers alive at the start of the next year.", NON_NEGATIVE)]


@worksheet_function(TOPIC, example=(0.2, 100, 500))
def SolBaranov(M: Mortality, Ca: Caught, Na_1: Survivors) -> Floats:
    """Numbers at the start of the year, from the Baranov catch equation by Newton's method.

    Given ranges, it solves cell by cell and returns a range of the same shape.
    """
    return _cell_by_cell(newton_on_numbers, M, Ca, Na_1)


@worksheet_function(TOPIC, example=(0.2, 100, 500))
def SolVPAFI(M: Mortality, Ca: Caught, Na_1: Survivors) -> Floats:
    """Numbers at the start of the year, from the Baranov catch equation by functional iteration.

    It agrees with SolBaranov, in more steps.
    """
    return _cell_by_cell(functional_iteration, M, Ca, Na_1)


def _cell_by_cell(
    solver: Callable[[float, float, float], list[float]], m: Floats, catch: Floats, left: Floats
) -> Floats:
    shape = max((catch, left, m), key=np.size).shape
    tables = [
        table.reshape(shape)
        if table.shape[::-1] == shape and 1 in shape
        else spread(name, table, shape)
        for name, table in (("M", m), ("Ca", catch), ("Na_1", left))
    ]
    cells = zip(*(table.ravel().tolist() for table in tables), strict=True)
    answers = [solver(*cell)[-1] for cell in cells]
    return np.reshape(answers, shape)
