"""A sea run forward in time, one fish group at a time, to test multispecies VPA against.

It imports nothing from xlvpa. It solves each year for mean numbers with scipy's root finder, and
counts deaths from the diets (the manual's equations 30 and 31), where the engine iterates on
mortality (its equation 32).
"""

import math
import random
from types import SimpleNamespace

import numpy as np
from scipy.optimize import fsolve

AGES = {"Shark": range(2, 7), "Hake": range(4), "Sprat": range(3), "Squid": range(1, 3)}
FIRST_WEIGHT = {"Shark": 1.5, "Hake": 0.1, "Sprat": 0.01, "Squid": 0.05}
RECRUITS = {"Shark": 12, "Hake": 900, "Sprat": 40000, "Squid": 3000}


def forward_sea(seed, *, hunger=1.0, year_count=7, ages=AGES, plus_groups=()):
    """Weights, rations, residual M and other food all change from year to year."""
    draw = random.Random(seed).uniform
    fish = [(name, age) for name in ages for age in ages[name]]
    years = list(range(1990, 1990 + year_count))
    usual = {(n, a): FIRST_WEIGHT[n] * (1 + a - ages[n][0]) ** 1.5 for n, a in fish}
    liking = {}
    for eater in fish:
        menu = {prey: draw(0.2, 1) for prey in fish if usual[eater] > 4 * usual[prey]}
        menu["other"] = draw(0.1, 0.4)
        liking[eater] = {prey: value / sum(menu.values()) for prey, value in menu.items()}

    alive = {(n, a): RECRUITS[n] * 0.4 ** (a - ages[n][0]) for n, a in fish}
    history = []
    for _ in years:
        year = SimpleNamespace(
            numbers=alive,
            weight={g: usual[g] * draw(0.9, 1.1) for g in fish},
            ration={g: hunger * usual[g] * draw(2, 3) * (g[0] != "Sprat") for g in fish},
            residual_m={g: draw(0.1, 0.3) for g in fish},
            f={g: draw(0.05, 0.8) for g in fish},
            other_food=draw(1500, 2500),
        )
        for name in plus_groups:
            year.f[name, ages[name][-1]] = year.f[name, ages[name][-2]]
        left = _live_one_year(year, fish, liking)
        history.append(year)
        alive = {(n, a): left.get((n, a - 1)) or RECRUITS[n] * draw(0.6, 1.4) for n, a in fish}
        for name in plus_groups:
            alive[name, ages[name][-1]] += left[name, ages[name][-1]]

    def table(field):
        return np.array([[getattr(year, field)[g] for year in history] for g in fish])

    def matrix(by_eater):
        return np.array([[by_eater[e].get(prey, 0) for e in fish] for prey in [*fish, "other"]])

    f = table("f")
    return SimpleNamespace(
        inputs={
            "species": [name for name, _ in fish],
            "ages": [age for _, age in fish],
            "years": years,
            **{name: table(name) for name in ("catch", "weight", "residual_m", "ration")},
            "other_food": [year.other_food for year in history],
            "terminal_f": f[:, -1],
            "oldest_f": np.array([f[fish.index((name, ages[name][-1]))] for name in ages]),
            "plus_groups": plus_groups,
        },
        numbers=table("numbers"),
        f=f,
        predation_m=table("predation_m"),
        suitability=matrix(liking),
        meals={label: matrix(year.meals) for label, year in zip(years, history, strict=True)},
    )


def _live_one_year(year, fish, liking):
    """Adds the year's catch, meals and predation mortality to it, and returns the survivors."""

    def misfit(log_means):
        mean = {g: math.exp(value) for g, value in zip(fish, log_means, strict=True)}
        biomass = {g: mean[g] * year.weight[g] for g in fish} | {"other": year.other_food}
        year.meals = {}
        for eater in fish:
            offered = {prey: like * biomass[prey] for prey, like in liking[eater].items()}
            per_offered = mean[eater] * year.ration[eater] / sum(offered.values())
            year.meals[eater] = {prey: amount * per_offered for prey, amount in offered.items()}
        eaten = {g: sum(meal.get(g, 0) for meal in year.meals.values()) for g in fish}
        year.predation_m = {g: eaten[g] / biomass[g] for g in fish}
        year.z = {g: year.f[g] + year.residual_m[g] + year.predation_m[g] for g in fish}
        year.catch = {g: year.f[g] * mean[g] for g in fish}
        deaths = {g: year.numbers[g] * (1 - math.exp(-year.z[g])) for g in fish}
        return [math.log(deaths[g] / year.z[g] / mean[g]) for g in fish]

    start = [math.log(year.numbers[g] / 2) for g in fish]
    root = fsolve(misfit, start, xtol=1e-14, full_output=True)[0]
    assert max(map(abs, misfit(root))) < 1e-12
    return {g: year.numbers[g] * math.exp(-year.z[g]) for g in fish}
