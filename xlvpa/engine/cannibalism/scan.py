"""Residual M against terminal F: which pair makes the stock follow an index?"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.engine.arrays import Floats, ratio
from xlvpa.engine.cannibalism.vpa import cannibal_vpa
from xlvpa.engine.checks import POSITIVE, position, require
from xlvpa.engine.classical.catches import ANNUAL_M, Catches
from xlvpa.engine.discrete.tuning import fit_survey, surveyed
from xlvpa.errors import InputError


@dataclass(frozen=True, eq=False)
class Scan:
    """Tables are (trial M, trial F)."""

    r_squared: Floats
    """Of a straight line through index and stock, which Clay and Nielsen tuned by."""
    sum_of_squares: Floats
    """Of ln(index / stock) about its mean, as in the cod assignment."""


def scan(
    data: Catches,
    eaten_per_predator: ArrayLike,
    selectivity: ArrayLike,
    index: Floats,
    counted: ArrayLike,
    trial_m: Floats,
    trial_f: Floats,
    oldest_f: ArrayLike | None = None,
    equation: str = "baranov",
) -> Scan:
    """Each trial M replaces `data.m` at all ages, and each trial F multiplies `selectivity`.

    The stock is start-of-year numbers times `counted`, summed over ages: give 1 for the ages that
    the index covers, or their weights for an index of biomass. Blank and zero years are skipped.
    """
    used = surveyed(index)
    if np.ptp(index[used]) == 0:
        raise InputError("The index is the same in every year, so it has no trend to fit.")
    last_f = np.outer(trial_f, data.by_age("Selectivity", selectivity, POSITIVE))
    runs = [
        cannibal_vpa(
            replace(data, m=np.full(data.catch.shape, m)),
            eaten_per_predator,
            last_f,
            oldest_f,
            equation,
        ).numbers
        for m in require("Trial M", trial_m, ANNUAL_M)
    ]
    stock = np.asarray(counted) @ np.array(runs)
    for year in np.flatnonzero(used & (stock == 0).any(axis=(0, 1))):
        raise InputError(
            f"The ages counted hold no fish{position((year,), years=data.years)}, where the "
            "index has a value. Count more ages, or leave that year of the index blank."
        )
    return Scan(_r_squared(stock[..., used], index[used]), fit_survey(index, stock)[1])


def _r_squared(stock: Floats, index: Floats) -> Floats:
    x, y = stock - stock.mean(axis=-1, keepdims=True), index - index.mean()
    return ratio((x @ y) ** 2, (x * x).sum(axis=-1) * (y @ y), otherwise=0.0)
