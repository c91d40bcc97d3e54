"""A small simulated stock with a survey at age, for the classical methods and their lessons."""

from dataclasses import dataclass

import numpy as np

from xlvpa.data.stock import Stock
from xlvpa.engine.arrays import Floats
from xlvpa.engine.baranov import catch_from
from xlvpa.engine.survey_index import SurveyIndex

SEED = 10
AGES = np.arange(1, 9)
YEARS = np.arange(2001, 2017)
M = 0.2
SURVEY_TIME = 0.5
CHANGE_YEAR = 2010
SELECTIVITY = np.array([0.08, 0.35, 0.75, 1, 1, 1, 1, 1])

_WIDER_MESH = np.array([0.03, 0.15, 0.55, 1, 1, 1, 1, 1])
_EFFORT = {2001: 0.35, 2008: 0.8, 2012: 0.65, 2016: 0.45}
_MATURITY = np.array([0, 0.3, 0.8, 1, 1, 1, 1, 1])
_CATCHABILITY = 1e-3 * np.array([0.5, 0.9, 1, 1, 1, 1, 1])
_MEAN_RECRUITS = 200_000


@dataclass(frozen=True, eq=False)
class Haddock:
    stock: Stock
    numbers: Floats
    f: Floats


def simulate_haddock(seed: int = SEED, *, mesh_change: bool = False) -> Haddock:
    """Separable fishing all year round, with errors in the reported catch and in the survey.

    `mesh_change` spares young fish from CHANGE_YEAR on; the random errors stay the same.
    """
    random = np.random.RandomState(seed)  # its stream is fixed across numpy versions
    effort = np.interp(YEARS, list(_EFFORT), list(_EFFORT.values()))
    effort = (effort * random.lognormal(0, 0.06, len(YEARS))).round(2)
    changed = mesh_change & (YEARS >= CHANGE_YEAR)
    f = np.where(changed, _WIDER_MESH[:, None], SELECTIVITY[:, None]) * effort

    year_classes = _MEAN_RECRUITS * random.lognormal(0, 0.5, len(YEARS) + len(AGES) - 1)
    numbers = np.empty(f.shape)
    numbers[0] = year_classes[: len(YEARS)]
    numbers[1:, 0] = year_classes[len(YEARS) :] * np.exp(-np.cumsum(f[:-1, 0] + M))
    for a in range(1, len(AGES)):
        numbers[a, 1:] = numbers[a - 1, :-1] * np.exp(-f[a - 1, :-1] - M)

    catch = catch_from(numbers, f, M) * random.lognormal(0, 0.08, f.shape)
    present = (numbers * np.exp(-SURVEY_TIME * (f + M)))[: len(_CATCHABILITY)]
    index = (_CATCHABILITY[:, None] * present * random.lognormal(0, 0.25, present.shape)).round(2)
    weight = (3.2 * (1 - np.exp(-0.28 * (AGES + 0.4))) ** 3).round(3)
    every_year = np.ones(len(YEARS))
    stock = Stock(
        name="Teaching haddock",
        ages=AGES,
        years=YEARS,
        catch=catch.round(),
        weight=np.outer(weight, every_year),
        natural_mortality=np.full(f.shape, M),
        maturity=np.outer(_MATURITY, every_year),
        indices=(SurveyIndex("survey", AGES[: len(index)], index, SURVEY_TIME, SURVEY_TIME),),
        simulated=True,
        catch_unit="thousands",
        weight_unit="kg",
        biomass_unit="t",
        credit="Simulated by xlvpa.",
        limits=("These are not observations of any real stock.",),
    )
    return Haddock(stock, numbers, f)
