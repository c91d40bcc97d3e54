"""A simulated stock with the northern cod's story and a known truth."""

from dataclasses import dataclass

import numpy as np

from xlvpa.data.stock import Stock
from xlvpa.engine.arrays import Floats
from xlvpa.engine.discrete.projection import step_forward
from xlvpa.engine.recruitment import beverton_holt

TEACHING_SEED = 28
AGES = np.arange(2, 15)
YEARS = np.arange(1962, 1992)
FIRST_SURVEY_YEAR = 1980
SURVIVAL = 0.82
FULL_AGE = 8

# Distant-water fleets, then the 200-mile limit in 1977, then the domestic fleet's growth.
_HARVEST_RATE = {1962: 0.28, 1967: 0.42, 1970: 0.52, 1975: 0.72, 1977: 0.42, 1979: 0.13,
                 1983: 0.15, 1987: 0.45, 1991: 0.58}  # fmt: skip
_AGE_HALF_VULNERABLE = {1962: 4.8, 1984: 4.8, 1991: 4.0}
_SO, _K = 0.85, 1.0e-6
_FIRST_RECRUITS = 660_000.0
_EARLY_HARVEST_RATE = 0.14
_CATCHABILITY = 1e-4
_MOST_CAUGHT = 0.95


@dataclass(frozen=True, eq=False)
class Simulation:
    stock: Stock
    numbers: Floats
    harvest_rate: Floats
    vulnerability: Floats
    so: float
    k: float


def simulate_cod(
    seed: int = TEACHING_SEED,
    *,
    noise: float = 1.0,
    variety: float = 0.0,
    name: str = "Teaching cod",
) -> Simulation:
    """Run the assignment's own model forward, so that its VPA can recover the truth.

    `noise` scales the random error in recruitment, fishing and the survey. `variety` scales
    differences in the size of the stock and in how hard it is fished at the end.
    """
    random = np.random.RandomState(seed)  # its stream is fixed across numpy versions

    def errors(sd: float, count: int) -> Floats:
        return np.exp(sd * random.standard_normal(count))

    size, late_effort, growth = errors(variety * 0.15, 3)
    rate = _through_years(_HARVEST_RATE) * errors(noise * 0.06, len(YEARS))
    rate = np.minimum(0.85, rate * late_effort ** np.clip((YEARS - 1984) / 7, 0, 1))
    vulnerability = _vulnerability(_through_years(_AGE_HALF_VULNERABLE))
    weight = np.round(growth**0.5 * 11 * (1 - np.exp(-0.115 * AGES)) ** 3, 3)
    year_class = errors(noise * 0.3, len(YEARS) + len(AGES))
    survey_error = errors(noise * 0.15, len(YEARS))
    # No fleet fishes its ages exactly alike, not even the fully vulnerable ones.
    unevenness = errors(noise * 0.08, vulnerability.size).reshape(vulnerability.shape)
    vulnerability = np.minimum(vulnerability * unevenness, _MOST_CAUGHT / rate)
    so, k = _SO / growth**0.5, _K / size / growth**0.5

    numbers = np.empty(vulnerability.shape)
    early_survival = SURVIVAL * (1 - _EARLY_HARVEST_RATE * vulnerability[:-1, 0])
    reaching_age = np.insert(np.cumprod(early_survival), 0, 1)
    numbers[:, 0] = size * _FIRST_RECRUITS * reaching_age * year_class[len(YEARS) :] ** 0.5
    catch, biomass = np.empty_like(numbers), np.empty(len(YEARS))
    for t in range(len(YEARS)):
        if t > 0:
            numbers[1:, t] = step_forward(numbers[:-1, t - 1], catch[:-1, t - 1], SURVIVAL)
            numbers[0, t] = beverton_holt(biomass[max(t - AGES[0], 0)], so, k) * year_class[t]
        catch[:, t] = rate[t] * vulnerability[:, t] * numbers[:, t]
        biomass[t] = (numbers[:, t] * weight * vulnerability[:, t]).sum()

    survey = _CATCHABILITY * biomass * survey_error
    survey[YEARS < FIRST_SURVEY_YEAR] = np.nan
    stock = Stock(
        name=name,
        ages=AGES,
        years=YEARS,
        # Rounded as a yearbook would print them, unless the truth is to come back exactly.
        catch=np.maximum(1, catch.round()) if noise else catch,
        weight=np.repeat(weight[:, None], len(YEARS), axis=1),
        survey=survey.round(2) if noise else survey,
        simulated=True,
        catch_unit="thousands",
        weight_unit="kg",
        biomass_unit="t",
        credit="Simulated by xlvpa to follow the story of the northern cod.",
        limits=("These are not observations of any real stock.",),
    )
    return Simulation(stock, numbers, rate, vulnerability, float(so), float(k))


def _through_years(turning_points: dict[int, float]) -> Floats:
    return np.interp(YEARS, list(turning_points), list(turning_points.values()))


def _vulnerability(age_half_vulnerable: Floats) -> Floats:
    """A logistic curve for each year, scaled to reach 1 at the fully vulnerable age."""
    logistic = 1 / (1 + np.exp(-1.4 * (AGES[:, None] - age_half_vulnerable)))
    return np.minimum(1, logistic / logistic[AGES == FULL_AGE])
