"""Thompson and Bell's yield per recruit, and the reference points that lie on its curve.

    Y(F) = sum of w N s F (1 - e^-Z) / Z,    Z = s F + M,    N = e^-(sum of Z at younger ages)

F0.1 and Fmax are where the slope of Y first falls to a tenth of its slope at F = 0, and to 0.
The search is a ladder of trials, then halving the rung that holds the answer: a sheet can do
the same without Solver.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.engine.baranov import catch_from, catch_slope
from xlvpa.errors import InputError

HIGHEST_F = 20.0
"""On the most selected age. Beyond it yield only creeps toward catching every recruit at once."""
LADDER = np.append(0, np.geomspace(0.01, HIGHEST_F, 45))
HALVINGS = 40
F01_SLOPE = 0.1
FMAX_SLOPE = -1e-12  # just below 0, so that rounding on a flat curve cannot pass for a peak
NO_MAXIMUM = "no maximum"


def sum_before(by_age: Floats) -> Floats:
    """The sum over all younger ages."""
    return np.cumsum(by_age, axis=-1) - by_age


@dataclass(frozen=True, eq=False)
class PerRecruit:
    """One recruit's life, with a value for each age. F multiplies the selectivity."""

    weight: Floats
    selectivity: Floats
    m: Floats

    def f_at_age(self, f: Values) -> Floats:
        return np.multiply.outer(f, self.selectivity)

    def survivors(self, f: Values) -> Floats:
        """The share of recruits alive at the start of each age."""
        return np.exp(-sum_before(self.f_at_age(f) + self.m))

    def catch(self, f: Values) -> Floats:
        """Numbers caught at each age."""
        return catch_from(self.survivors(f), self.f_at_age(f), self.m)

    def yield_at(self, f: Values) -> Floats:
        return np.asarray(self.catch(f) @ self.weight)

    def spawners(self, f: Values, maturity: Floats, timing: float = 0.0) -> Floats:
        """Mature biomass, counted when the share `timing` of each year has gone."""
        alive = self.survivors(f) * np.exp(-timing * (self.f_at_age(f) + self.m))
        return np.asarray(alive @ (self.weight * maturity))

    def slope(self, f: Values) -> Floats:
        """dY/dF: more of each age is caught, but fewer reach it."""
        gained = self.selectivity * catch_slope(self.survivors(f), self.f_at_age(f), self.m)
        return np.asarray((gained - sum_before(self.selectivity) * self.catch(f)) @ self.weight)

    @property
    def ladder(self) -> Floats:
        if not (self.weight * self.selectivity).any():
            raise InputError("No age has both weight and selectivity above 0: there is no yield.")
        return LADDER / self.selectivity.max()

    def brackets(self, share: float) -> Iterator[tuple[float, float]]:
        """Ever narrower (low, high) F around where the slope first falls below this share of its
        first value; or around the top of the ladder, if it never does."""
        ladder, target = self.ladder, share * self.slope(0.0)
        passed = np.flatnonzero(self.slope(ladder) < target)
        rung = passed[0] if len(passed) else len(ladder) - 1
        low, high = ladder[rung - 1], ladder[rung]
        for _ in range(HALVINGS):
            yield low, high
            middle = (low + high) / 2
            low, high = (low, middle) if self.slope(middle) < target else (middle, high)

    def f_where_slope_is(self, share: float) -> float | None:
        *_, (low, high) = self.brackets(share)
        return float(low + high) / 2 if self.slope(high) < share * self.slope(0.0) else None

    def f01(self) -> float:
        f = self.f_where_slope_is(F01_SLOPE)
        if f is None:
            raise InputError(
                f"Yield per recruit is still rising steeply at F = {HIGHEST_F:g}, so there is no "
                "F0.1. Check that M is a rate per year."
            )
        return f

    def fmax(self) -> float | None:
        """The first peak of the curve, or None if it is still rising at the top of the ladder."""
        return self.f_where_slope_is(FMAX_SLOPE)
