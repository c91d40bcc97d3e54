"""A stock run forward in plain loops, with none of xlvpa's equations, as a truth to recover."""

import math
from types import SimpleNamespace

import numpy as np

from xlvpa.engine.classical.catches import checked_catches
from xlvpa.engine.survey_index import SurveyIndex

AGES, YEARS = np.arange(1, 8), np.arange(1990, 2004)
SELECTIVITY = np.array([0.1, 0.4, 0.8, 1, 1, 1, 1])
EFFORT = np.array([0.3, 0.35, 0.5, 0.45, 0.6, 0.8, 0.7, 0.9, 0.6, 0.5, 0.55, 0.4, 0.5, 0.45])
WEIGHT = np.outer(0.2 * AGES**1.5, 1 + 0.01 * np.arange(len(YEARS)))


def forward(selectivity=SELECTIVITY, effort=EFFORT, m=0.25, plus_group=False, pulse=None, seed=1):
    random = np.random.RandomState(seed)
    f = np.outer(selectivity, effort)
    m = np.broadcast_to(m, f.shape)
    numbers, catch, left = np.zeros((3, *f.shape))
    numbers[0] = random.uniform(500, 3000, len(effort))
    numbers[1:, 0] = random.uniform(500, 1500, len(f) - 1) * 0.6 ** np.arange(1, len(f))
    for t in range(len(effort)):
        for a in range(len(f)):
            z = f[a, t] + m[a, t]
            left[a, t] = numbers[a, t] * math.exp(-z)
            if pulse is None:
                catch[a, t] = (numbers[a, t] - left[a, t]) * f[a, t] / z
            else:
                catch[a, t] = numbers[a, t] * math.exp(-pulse * m[a, t]) * (1 - math.exp(-f[a, t]))
            if t + 1 < len(effort) and (plus_group or a + 1 < len(f)):
                numbers[min(a + 1, len(f) - 1), t + 1] += left[a, t]

    def survey(name="survey", ages=(1, 6), when=(0.5, 0.5), q=0.01, noise=0.0, **kind):
        rows = slice(ages[0] - 1, ages[1])
        moments, shares = np.polynomial.legendre.leggauss(12)
        moments = when[0] + (when[1] - when[0]) * (moments + 1) / 2
        present = numbers * (np.exp(-(f + m)[..., None] * moments) @ shares) / 2
        values = (present * (WEIGHT if kind.get("biomass") else 1))[rows]
        if kind.get("aggregated"):
            values = values.sum(axis=0, keepdims=True)
        values = q * values * random.lognormal(0, noise, values.shape)
        return SurveyIndex(name, AGES[rows], values, *when, **kind)

    def data(*indices, catch=catch):
        labels = {"ages": AGES, "years": YEARS, "weight": WEIGHT}
        return checked_catches(catch, m, plus_group=plus_group, indices=indices, **labels)

    return SimpleNamespace(numbers=numbers, f=f, catch=catch, left=left, survey=survey, data=data)


def assert_recovered(result, truth, rel=1e-10):
    np.testing.assert_allclose(result.numbers, truth.numbers, rtol=rel)
    np.testing.assert_allclose(result.f, truth.f, rtol=rel)
