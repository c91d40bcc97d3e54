"""A few years ahead, each under a quota or an F, by the Baranov catch equation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Flags, Floats, Ints
from xlvpa.engine.baranov import catch_from, catch_slope, f_from_numbers, mean_survival
from xlvpa.engine.checks import position
from xlvpa.errors import InputError

HIGHEST_F = 5.0
"""On the most selected age, of which it takes over 99%. A quota that needs more is not met."""
NEWTON_STEPS = 12
QUOTA_SLACK = 1e-9
QUOTA_MISSED = "too high"


@dataclass(frozen=True, eq=False)
class Fishing:
    """What stays fixed through a projection, by age. Weights are those of mid-year."""

    weight: Floats
    selectivity: Floats
    m: Floats

    def __post_init__(self) -> None:
        if not self.selectivity.any():
            raise InputError("Selectivity is 0 at every age; give at least one value above 0.")

    def landings(self, numbers: Floats, f: float) -> float:
        return float(catch_from(numbers, f * self.selectivity, self.m) @ self.weight)

    def steps_to_quota(self, numbers: Floats, quota: float) -> list[float]:
        """Newton's estimates of F, from 0. Landings are concave in F, so they climb to it."""
        steps, highest = [0.0], HIGHEST_F / self.selectivity.max()
        for _ in range(NEWTON_STEPS):
            f = steps[-1]
            slope = self.selectivity * catch_slope(numbers, f * self.selectivity, self.m)
            short, gain = quota - self.landings(numbers, f), float(slope @ self.weight)
            steps.append(min(highest, f + short / gain) if gain > 0 else highest * (short > 0))
        return steps


@dataclass(frozen=True, eq=False)
class StockRecruitment:
    """Recruits from a curve, such as `lambda b: ricker(b, alpha, beta)`."""

    curve: Callable[[float], Floats | float]
    spawner_weight: Floats
    """By age: weight at the start of the year times the share that is mature."""
    recruit_age: int = 1
    earlier_spawners: Sequence[float] = ()
    """For recruits older than 1: spawners in the years before the first, oldest first."""

    def __post_init__(self) -> None:
        needed = max(self.recruit_age - 1, 0)
        if len(self.earlier_spawners) != needed:
            raise InputError(
                f"Recruits of age {self.recruit_age} need the spawners of {needed} earlier "
                f"year{'s' * (needed != 1)}, and {len(self.earlier_spawners)} are given."
            )

    def recruits(self, numbers: Floats) -> float:
        """For the last year of `numbers` (age, year), whose own recruits are still 0."""
        spawners = [*self.earlier_spawners, *(self.spawner_weight @ numbers)]
        return float(self.curve(spawners[-1 - self.recruit_age]))


@dataclass(frozen=True, eq=False)
class Projection:
    """Tables are (age, year)."""

    fishing: Fishing
    numbers: Floats
    f: Floats
    quota_missed: Flags
    warnings: tuple[str, ...] = ()

    @property
    def full_f(self) -> Floats:
        """The multiplier of selectivity; in a year of known catches, F on the most selected age."""
        age = self.fishing.selectivity.argmax()
        return self.f[age] / self.fishing.selectivity[age]

    @property
    def mean_numbers(self) -> Floats:
        return self.numbers * mean_survival(self.f + self.fishing.m[:, np.newaxis])

    @property
    def catch(self) -> Floats:
        return self.f * self.mean_numbers

    @property
    def landings(self) -> Floats:
        return self.fishing.weight @ self.catch

    @property
    def mean_biomass(self) -> Floats:
        return self.fishing.weight @ self.mean_numbers


def project(
    first_numbers: Floats,
    fishing: Fishing,
    recruitment: Floats | StockRecruitment,
    quota: Floats,
    f: Floats,
    first_catch: Floats | None = None,
    years: Ints | None = None,
) -> Projection:
    """Each year takes its `quota`, a weight; or where that is NaN, its `f`.

    `first_catch`, in numbers at age, takes the place of both in the first year. `recruitment` is a
    curve, or the recruits of each year after the first.
    """
    numbers, f_at_age = np.zeros((2, len(first_numbers), len(quota)))
    numbers[:, 0] = first_numbers
    missed, warnings = np.zeros(len(quota), dtype=bool), []
    for t in range(len(quota)):
        when = f"in year {t + 1}" if years is None else f"in {years[t]}"
        if t > 0:
            numbers[1:, t] = (numbers[:, t - 1] * np.exp(-f_at_age[:, t - 1] - fishing.m))[:-1]
            numbers[0, t] = (
                recruitment.recruits(numbers[:, : t + 1])
                if isinstance(recruitment, StockRecruitment)
                else recruitment[t - 1]
            )
        if t == 0 and first_catch is not None:
            if not np.isnan(quota[0]):
                raise InputError(f"There is both a catch at age and a quota {when}; clear one.")
            f_at_age[:, 0] = _f_of_catch(first_catch, first_numbers, fishing.m)
        elif not np.isnan(quota[t]):
            full_f = fishing.steps_to_quota(numbers[:, t], quota[t])[-1]
            f_at_age[:, t] = full_f * fishing.selectivity
            landed = fishing.landings(numbers[:, t], full_f)
            if landed < quota[t] * (1 - QUOTA_SLACK):
                missed[t] = True
                warnings.append(
                    f"The quota of {quota[t]:g} {when} cannot be taken: "
                    f"F = {full_f:g} lands only {landed:g}."
                )
        elif np.isnan(f[t]):
            raise InputError(f"There is neither a quota nor an F {when}; give one.")
        else:
            f_at_age[:, t] = f[t] * fishing.selectivity
    return Projection(fishing, numbers, f_at_age, missed, tuple(warnings))


def _f_of_catch(catch: Floats, numbers: Floats, m: Floats) -> Floats:
    f = f_from_numbers(catch, numbers, m)
    for age in np.flatnonzero(np.isinf(f)):
        raise InputError(
            f"The first year's catch{position((age,))} is {catch[age]:g}, from only "
            f"{numbers[age]:g} fish. Check that both are in the same units."
        )
    return f
