"""Which of a stock's surveys a tuned method uses."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.data.readers.surveys import yearly_biomass
from xlvpa.data.stock import Stock
from xlvpa.engine.checks import require_choice
from xlvpa.engine.survey_index import SurveyIndex
from xlvpa.errors import InputError

YEARLY = "yearly"
"""The name of the assignment's survey, which has one value a year."""


def chosen_indices(
    stock: Stock, given: dict[str, Any]
) -> tuple[tuple[SurveyIndex, ...], list[str]]:
    """The indices, and what the user should know about the choice."""
    offered, notes = list(stock.indices), []
    yearly = None
    if stock.survey is not None:
        values = stock.survey[np.newaxis]
        yearly = SurveyIndex(YEARLY, stock.ages, values, aggregated=True, biomass=True)
        offered.append(yearly)

    if "index" in given and offered:
        names = np.atleast_1d(given["index"]).tolist()
        for name in names:
            require_choice("The index", name, [index.name for index in offered])
        indices = [index for index in offered if index.name in names]
    else:
        # The yearly survey is often the same tows summed, which would then count twice.
        indices = list(stock.indices or offered)
        if len(indices) < len(offered) and not _sums_an_index(stock):
            notes.append(f"The survey with one value a year is not used; --index {YEARLY} uses it.")

    if (unit := given.get("index_unit")) is not None:
        require_choice("The index unit", unit, ("numbers", "biomass"))
        if not any(index.aggregated for index in indices):
            raise InputError("--index-unit is for an index summed over ages, and none is in use.")
        indices = [replace(i, biomass=unit == "biomass") if i.aggregated else i for i in indices]
    elif yearly in indices:
        notes.append(
            "The yearly survey is taken as the biomass of all ages at the start of the year. If it "
            "counts fish, add --index-unit numbers."
        )
    return tuple(indices), notes


def _sums_an_index(stock: Stock) -> bool:
    assert stock.survey is not None
    sums = (yearly_biomass(stock, index) for index in stock.indices)
    return any(
        total is not None and np.allclose(total, stock.survey, rtol=1e-3, atol=0, equal_nan=True)
        for total in sums
    )


def described(index: SurveyIndex) -> dict[str, Any]:
    return {
        "name": index.name,
        "ages": index.ages[[0, -1]],
        "by_age": not index.aggregated,
        "unit": "biomass" if index.biomass else "numbers",
        "start": index.start,
        "end": index.end,
    }
