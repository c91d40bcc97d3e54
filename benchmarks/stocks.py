"""The simulated stock that the classical methods are timed on."""

import numpy as np

from xlvpa import Stock
from xlvpa.engine.baranov import catch_from
from xlvpa.engine.survey_index import SurveyIndex


def simulated(age_count: int = 13, year_count: int = 30) -> Stock:
    """With a plus group, an index of biomass, and one at age in mid-year.

    More ages have lower mortality, so that as many fish reach the oldest.
    """
    random = np.random.RandomState(1)
    ages, pace = np.arange(age_count), 13 / age_count
    selectivity = 1 / (1 + np.exp(3 - pace * ages))
    selectivity[-1] = selectivity[-2]
    f, m = pace * np.outer(selectivity, np.linspace(0.15, 0.5, year_count)), pace * 0.2
    numbers = np.zeros(f.shape)
    numbers[:, 0] = 1e6 * np.exp(-1.5 * m * ages)
    numbers[0] = 1e6 * random.lognormal(0, 0.4, year_count)
    for t in range(1, year_count):
        left = numbers[:, t - 1] * np.exp(-f[:, t - 1] - m)
        numbers[1:, t] = left[:-1]
        numbers[-1, t] += left[-1]
    weight = np.outer(5 * (1 - np.exp(-0.2 * pace * (ages + 1))) ** 3, np.ones(year_count))
    at_age = numbers * np.exp(-(f + m) / 2) * random.lognormal(0, 0.2, f.shape)
    return Stock(
        name="Timing stock",
        ages=ages,
        years=np.arange(2010 - year_count, 2010) + 1,
        catch=catch_from(numbers, f, m),
        weight=weight,
        natural_mortality=np.full(f.shape, m),
        survey=(numbers * weight).sum(axis=0) * random.lognormal(0, 0.2, year_count),
        indices=(SurveyIndex("at age", ages, at_age, 0.5, 0.5),),
        plus_group=True,
        simulated=True,
    )
