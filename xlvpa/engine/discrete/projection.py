"""The stock's future under a constant harvest rate. Leading axes are separate futures."""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.engine.recruitment import beverton_holt

HORIZON = 100
RECOVERY_SHARES = (0.5, 0.75, 1.0)
NOT_RECOVERED = f"not in {HORIZON} yr"


def step_forward(numbers: Floats, catch: Floats, survival: float) -> Floats:
    """N[a+1,t+1] = S (N[a,t] - C[a,t])"""
    return survival * (numbers - catch)


def projection_weight(weight: Floats, choice: str) -> Floats:
    return weight.mean(axis=1) if choice == "mean" else weight[:, -1]


@dataclass(frozen=True, eq=False)
class Dynamics:
    """What stays fixed through a projection. `lag` is the age of recruits."""

    survival: float
    harvest_rate: float
    vulnerability: Floats
    weight: Floats
    so: Values
    k: Values
    lag: int

    def biomass(self, numbers: Floats, from_row: int = 0) -> Floats:
        return (numbers * self.weight * self.vulnerability)[..., from_row:].sum(axis=-1)

    def project(
        self,
        last_numbers: Floats,
        last_catch: Floats,
        past_biomass: Floats,
        log_errors: Floats | None = None,
    ) -> tuple[Floats, Floats]:
        """Numbers (..., year, age) and VB (..., year), from the last observed year on."""
        numbers = np.zeros((HORIZON + 1, *last_numbers.shape))
        numbers[0], catch = last_numbers, last_catch
        biomass = list(np.moveaxis(past_biomass, -1, 0))
        for year in range(1, HORIZON + 1):
            now = numbers[year]
            now[..., 1:] = step_forward(numbers[year - 1], catch, self.survival)[..., :-1]
            # Recruits of age 0 cannot be among their own parents.
            spawners = biomass[-self.lag] if self.lag else self.biomass(now, from_row=1)
            now[..., 0] = beverton_holt(spawners, self.so, self.k)
            if log_errors is not None:
                now[..., 0] *= np.exp(log_errors[..., year - 1])
            biomass.append(self.biomass(now))
            catch = self.harvest_rate * self.vulnerability * now
        return np.moveaxis(numbers, 0, -2), np.stack(biomass[-HORIZON - 1 :], axis=-1)

    @property
    def survivorship(self) -> Floats:
        """The share of recruits that reaches each age."""
        each_year = self.survival * (1 - self.harvest_rate * self.vulnerability[:-1])
        return np.insert(np.cumprod(each_year), 0, 1)

    @property
    def equilibrium_biomass(self) -> float:
        """Where recruits just replace their parents; 0 if they cannot."""
        spawners_per_recruit = self.biomass(self.survivorship, from_row=0 if self.lag else 1)
        recruits = np.maximum(0, self.so - 1 / spawners_per_recruit) / self.k
        return float(recruits * self.biomass(self.survivorship))


def recovery_years(biomass: Floats, target: float) -> int | None:
    """Years after the first value until the target is first reached, or None if it never is."""
    reached = np.flatnonzero(biomass >= target)
    return int(reached[0]) if len(reached) else None
