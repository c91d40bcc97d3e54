"""The Feeding sheet: the Type II response, with competition."""

from collections.abc import Callable
from functools import partial

import numpy as np

from xlvpa.data.cape_hake import AGES, SPECIES
from xlvpa.engine.arrays import Floats
from xlvpa.engine.cape_hake import feeding
from xlvpa.sheets.kit import Axis, Block, Chart, Formula, Input, Series, Sheet
from xlvpa.sheets.kit.sheet import Columns
from xlvpa.sheets.lessons.cape_hake.job import AGE_AXIS, CLASS_AXIS, SPECIES_AXIS, Job
from xlvpa.sheets.lessons.cape_hake.preference import for_class, of

_RIVALS = (0.25, 1, 4)


def add(job: Job) -> None:
    setup, multiple = job.setup, partial(Input, low=0.001, high=100)
    sheet = job.book.sheet("Feeding", "How much of the diet is hake")
    sheet.heading("The stock this January")
    remark = "As a multiple of their unfished numbers."
    sheet.value("SmallHake", "Small hake", multiple(setup.small_hake), "0.00", remark)
    sheet.value("LargeHake", "Large hake", multiple(setup.large_hake), "0.00", remark)
    age = partial(Input, low=1, high=int(AGES[-1]), whole=True)
    sheet.value("FirstLargeAge", "Large from age", age(setup.first_large_age), "0")
    remark = "Of the capensis whose response is drawn."
    sheet.value("PredatorAge", "Predator's age", age(setup.predator_age), "0", remark)
    draw = sheet.reserve_charts(2)
    unfished = _add_unfished(job, sheet)
    _add_response(job, sheet, unfished)
    curves = _add_curves(job, sheet)
    age_of = job["ClassAge"]
    diets = []
    for s, name in enumerate(SPECIES):
        diets += [
            Series(f"{name}, now", age_of[of(s)], job["DietNow"][of(s)], "line", s),
            Series(f"{name}, unfished", age_of[of(s)], job["UnfishedDiet"][of(s)], "dashed", s),
        ]
    share = "Share of hake in the diet"
    draw(
        Chart(
            "The Type II response",
            "Hake available / unfished",
            share,
            curves,
            x_range=(0, 4),
            y_range=(0, 1),
            y_fmt="0%",
        ),
        Chart("Diet by age", "Predator's age (years)", share, diets, y_fmt="0%"),
    )


def by_species(job: Job, name: str) -> Floats:
    """The values of a column by species and age, as the engine lays them out."""
    return job[name].values.astype(float).reshape(len(SPECIES), len(AGES))


def add_column(
    table: Columns,
    name: str,
    header: str,
    values: Floats,
    cell: Callable[[int], str],
    fmt: str,
    answer: bool = False,
) -> Block:
    return table.add(name, header, Formula(values.ravel(), cell, answer=answer), fmt)


def _add_unfished(job: Job, sheet: Sheet) -> Floats:
    sheet.heading("Unfished numbers (millions)")
    content = job.result("CapeHakeUnfished", *job.model_arguments(), job["Mu"], job["Theta"])
    if job.book.has_functions:
        sheet.note("The equilibrium at which numbers and predation give each other back.")
    else:
        sheet.note(
            "Here these are data for you to change. They began as the model's equilibrium, "
            "rounded, and are not worked out again when Parameters changes."
        )
        content = Input(np.round(content.values, 2), above_low=True)
    block = sheet.grid("UnfishedNumbers", AGE_AXIS, SPECIES_AXIS, content, "#,##0.0")
    return block.values.astype(float).T


def _add_response(job: Job, sheet: Sheet, unfished: Floats) -> None:
    setup, model = job.setup, job.setup.model
    numbers = unfished * np.where(setup.first_large_age > AGES, setup.small_hake, setup.large_hake)
    omega = model.competition[:, None]
    available = [feeding.available_biomass(model, n) for n in (unfished, numbers)]
    crowded = [feeding.crowding(n, unfished, omega) for n in (unfished, numbers)]
    kappa = feeding.saturation(model.unfished_diet, available[0], crowded[0])
    diet = feeding.type_two(kappa, available[1], crowded[1])
    menu = feeding.set_menu(model, numbers, diet)

    sheet.heading("The response")
    sheet.note(
        "V is the sum over prey of preference × weight × numbers (4.17). The share of hake in the "
        "diet is H = 1 − e^(−kappa × V / crowding), where crowding = omega × √N0 + √N counts the "
        "predator's own age class, unfished and now (4.16). Kappa is set so that the unfished "
        "stock has H0 = diet / lambda (4.23). A predator eats H × ration × its weight of hake a "
        "day, and splits that among prey in proportion to preference × numbers (4.15): the last "
        "column is its daily hake (kg) over the sum of preference × N.",
        "Equations",
    )
    sheet.check(
        "CheckDiet",
        lambda: f"ABS(SUMPRODUCT(LN(1-{h})*{crowding}+{k}*{v}))<1E-6*SUMPRODUCT({k},{v})",
        "Solved back for kappa × V, your H gives the right total.",
    )
    sheet.question(
        "AnswerCompetition",
        "With half of the large hake gone, the rest eat more hake each. Why? Then set omega to "
        "100 on Parameters and explain what changes.",
        "Fewer rivals of the same age lower the crowding term, so each finds more prey. That makes "
        "up part of the lost predation, and steadies the stock. With omega at 100 crowding hardly "
        "depends on N, and the diet follows only the prey.",
    )
    table = sheet.columns(CLASS_AXIS)
    pairs, weight = job["Preferences"], job["ClassWeight"]

    column = partial(add_column, table)

    def liked(i: int, amounts: str) -> str:
        return f"SUMPRODUCT(MMULT({pairs[i, :]},{amounts}))"

    def now(i: int) -> str:
        small = f"{job['ClassAge'][i]}<{job['FirstLargeAge']}"
        return f"{n0[i]}*IF({small},{job['SmallHake']},{job['LargeHake']})"

    def calibrated(i: int) -> str:
        unfished_crowding = f"({for_class(job, 'Omega', i)}+1)*SQRT({n0[i]})"
        return f"IF({v0[i]}>0,-LN(1-{h0[i]})*{unfished_crowding}/{v0[i]},0)"

    def per_liked_fish(i: int) -> str:
        eats = f"{h[i]}*{for_class(job, 'Ration', i)}*{weight[i]}"
        return f"IF({h[i]}>0,{eats}/{liked(i, str(n))},0)"

    whole, share = "#,##0.0", "0.0%"
    n0 = column(
        "NumbersThen", "N0 (millions)", unfished, partial(for_class, job, "UnfishedNumbers"), whole
    )
    n = column("NumbersNow", "N (millions)", numbers, now, whole)
    v0 = column("UnfishedV", "V0 (kt)", available[0], lambda i: liked(i, f"{weight}*{n0}"), whole)
    v = column("AvailableV", "V (kt)", available[1], lambda i: liked(i, f"{weight}*{n}"), whole)
    h0 = column(
        "UnfishedDiet",
        "H0",
        model.unfished_diet,
        lambda i: f"{for_class(job, 'Diet', i)}/{for_class(job, 'DietMultiple', i)}",
        share,
    )
    k = column("Kappa", "Kappa", kappa, calibrated, "0.0000")
    crowding = column(
        "Crowding",
        "Crowding",
        crowded[1],
        lambda i: f"{for_class(job, 'Omega', i)}*SQRT({n0[i]})+SQRT({n[i]})",
        "0.00",
    )
    h = column(
        "DietNow", "H", diet, lambda i: f"1-EXP(-{k[i]}*{v[i]}/{crowding[i]})", share, answer=True
    )
    header = "Hake per liked fish"
    column("PerLikedFish", header, menu.per_liked_fish, per_liked_fish, "0.00E+00")


def _add_curves(job: Job, sheet: Sheet) -> list[Series]:
    sheet.heading("Points for the response in the chart")
    sheet.note(
        "H for a capensis of the chosen age, with V as a multiple of V0 down the side and its "
        "rivals, N, as a multiple of N0 across the top."
    )
    sheet.hint("INDEX(Kappa, PredatorAge + 1) picks this predator's kappa.")
    prey, rivals = np.arange(17) / 4, np.array(_RIVALS)
    names = ("Kappa", "UnfishedV", "NumbersThen")
    kappa, v0, n0 = (by_species(job, name)[0, job.setup.predator_age] for name in names)
    crowded = feeding.crowding(rivals * n0, n0, job.setup.model.competition[0])

    def cell(i: int, j: int) -> str:
        k, v, n = (f"INDEX({job[name]},{job['PredatorAge']}+1)" for name in names)
        crowding = f"({job['Omega'][0].fixed}+SQRT({curves.column_labels[j]}))*SQRT({n})"
        return f"1-EXP(-{k}*{v}*{curves.row_labels[i]}/({crowding}))"

    curves = sheet.grid(
        "ResponseCurves",
        Axis("V / V0", prey, fmt="0.00"),
        Axis("", rivals),
        Formula(feeding.type_two(kappa, prey[:, None] * v0, crowded), cell, answer=True),
        "0.0%",
    )
    return [
        Series(f"Rivals × {times:g}", curves.row_labels, curves[:, j], colour=j + 2)
        for j, times in enumerate(_RIVALS)
    ]
