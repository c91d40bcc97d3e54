"""The Cape hake model again, in plain loops that share nothing with the engine."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import fsolve

from xlvpa.data.cape_hake import illustrative_fishery, illustrative_hake


def hake(**changes):
    return replace(illustrative_hake(), **changes)


def constant_catch(multiple, years=1, form="pope"):
    """A multiple of the illustrative history's last catch, every year."""
    fishery = illustrative_fishery(form=form)
    catch = np.repeat(multiple * fishery.catch[-1:], years, axis=0)
    return replace(fishery, catch=catch, selectivity=fishery.selectivity[0])


def length(model, s, age):
    return model.l_infinity[s] * (
        1 - math.exp(-model.growth_rate[s] * (age - model.age_at_no_length[s]))
    )


def weight(model, s, age):
    return model.metre_weight[s] * (length(model, s, age) / 100) ** model.weight_power[s]


def plain_age_structured(model, fishery, s):
    """One species with a fixed M: its January spawners, year by year."""
    months = np.arange(181)
    m = (model.basal_m[s] + model.extra_m[s][months // 12]) / 12
    w = np.array([weight(model, s, month / 12) for month in months])
    spawning = w * (months >= 48)
    n = np.ones(181)
    for month in months[1:]:
        n[month] = n[month - 1] * math.exp(-m[month - 1])
    n[-1] /= 1 - math.exp(-m[-1])
    k, h = model.unfished_spawners[s], model.steepness[s]
    n *= k / (n @ spawning)
    alpha, beta = 12 * 4 * h * n[0] / (5 * h - 1), k * (1 - h) / (5 * h - 1)
    spawners = []
    for catch, by_age in zip(fishery.catch[:, s] / 12, fishery.selectivity[:, s], strict=True):
        spawners.append(n @ spawning)
        left = _pope_survivors if fishery.form == "pope" else _baranov_survivors
        for _ in range(12):
            n = left(n, m, w, by_age[:, months // 12], catch)
            n = np.array([0, *n[:-2], n[-2] + n[-1]])
            n[0] = alpha * (n @ spawning) / (12 * (beta + n @ spawning))
    return spawners


def _pope_survivors(n, m, w, selectivity, catch):
    middle = n * np.exp(-m / 2)
    caught = sum(c / (s * w @ middle) * s * middle for c, s in zip(catch, selectivity, strict=True))
    return (middle - caught) * np.exp(-m / 2)


def _baranov_survivors(n, m, w, selectivity, catch):
    def excess(f):
        z = m + f @ selectivity
        return f * (selectivity @ (w * n * (1 - np.exp(-z)) / z)) - catch

    return n * np.exp(-m - fsolve(excess, np.zeros(len(catch)), xtol=1e-11) @ selectivity)


def printed_rations(model, unfished, january):
    """Equations 4.15 to 4.18 and 4.23: H by predator, and daily weight by (predator, prey)."""
    classes = list(np.ndindex(january.shape))
    size = {(s, a): length(model, s, a + 0.5) for s, a in classes}
    mass = {(s, a): weight(model, s, a + 0.5) for s, a in classes}
    diets, rations = {}, {}
    for predator in classes:
        s = predator[0]
        alpha, best = model.preference_shape[s], math.log(1 / model.preferred_size[s])
        gamma = dict.fromkeys(classes, 0.0)
        for prey in classes:
            if (g := math.log(size[predator] / size[prey])) > 0:
                beta = best / (alpha - 1)
                gamma[prey] = (g / best) ** (alpha - 1) * math.exp(-(g - best) / beta)
        if model.diet[predator] == 0:
            continue
        v0, v = (sum(mass[c] * gamma[c] * n[c] for c in classes) for n in (unfished, january))
        omega, root = model.competition[s], math.sqrt(unfished[predator])
        kappa = -math.log(1 - model.diet[predator] / model.diet_multiple[s]) / v0
        kappa *= omega * root + root
        diets[predator] = 1 - math.exp(-kappa * v / (omega * root + math.sqrt(january[predator])))
        daily = model.ration[predator] * mass[predator] * diets[predator]
        liked = sum(gamma[c] * january[c] for c in classes)
        for prey in classes:
            rations[predator, prey] = daily * gamma[prey] * january[prey] / liked
    return diets, rations


def printed_predation(model, rations, numbers):
    """Equation 4.14, with theta."""
    eaten = np.zeros(numbers.shape)
    for (predator, (s, a)), daily in rations.items():
        share = numbers[predator] * daily * 365 / 12 / (weight(model, s, a + 0.5) * numbers[s, a])
        eaten[s, a] += model.theta * share
    return -np.log(1 - eaten)
