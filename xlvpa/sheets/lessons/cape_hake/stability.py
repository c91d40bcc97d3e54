"""The Stability sheet: eigenvalues for both catch forms, and two long runs."""

from functools import partial

import numpy as np

from xlvpa.data.cape_hake import FLEETS, SPECIES
from xlvpa.engine.arrays import Floats
from xlvpa.engine.cape_hake.fishing import CATCH_FORMS
from xlvpa.sheets.kit import Axis, Block, Chart, Fixed, Series, Sheet
from xlvpa.sheets.kit.sheet import Columns
from xlvpa.sheets.lessons.cape_hake.job import Job, pairs_axis
from xlvpa.sheets.lessons.cape_hake.run import add_run

# Mu and theta, and the catch as a multiple of the last year's.
_CASES = np.array(
    [(0, 0), (0.7, 0), (1, 0), (0, 1), (0.7, 1), (1, 1), (1, 3), (1, 4.5), (0, 3)], dtype=float
)
_UNFISHED, _FISHED, _FULL_PREDATION = slice(0, 3), slice(3, 6), slice(5, 8)
_COLUMNS = ["Verdict", "Growth factor", "Period (years)", *(f"Spawners / K, {s}" for s in SPECIES)]
_LONG_RUNS = (3, 4.5)
_YEARS = 100


def add(job: Job) -> None:
    sheet = job.results_sheet("Stability", "Does a disturbance die away?")
    sheet.note(
        "Take the same catch every year, and find the stock that stays the same. Nudge it. The "
        "growth factor is what the most lasting part of the nudge is multiplied by each year (the "
        "largest eigenvalue of a year's step). Below 1 the stock returns; above 1 the swings grow, "
        "into a lasting cycle or a collapse. The verdict says if no steady stock was found.",
        "The test",
    )
    sheet.note(
        "As supplied, the model is stable up to mu = theta = 1 with no catch or a moderate one. It "
        "is not stable everywhere. A heavy constant catch sets off swings of about 11 years. "
        "Unchoosy predators (alpha of 3 for both) make even the unfished stock flip from year to "
        "year, because diets are fixed each January and cannot follow the prey.",
        "Where it fails",
    )
    draw = sheet.reserve_charts(4)
    sheet.question(
        "AnswerStability",
        "The paper suggests trying Baranov's catch equation in place of Pope's. Does it calm the "
        "swings here? What drives them?",
        "Hardly: with monthly steps the two forms give nearly the same growth factor. The swings "
        "come from delay. Few predators let strong year classes through, which years later are "
        "many predators. A constant catch adds to this, as it takes a larger share of a low stock.",
    )
    mu, multiple, results = _add_cases(job, sheet)
    runs = _add_long_runs(job, sheet)
    edge = partial(Series, "Edge of stability", style="dashed", colour=7)
    by_mu = [Series("No catch", mu[_UNFISHED], results["Pope"][_UNFISHED, 1], "marked", 2)]
    by_catch = []
    for shade, (form, result) in enumerate(results.items()):
        line = partial(Series, style="points" if shade else "line", colour=shade)
        by_mu.append(line(f"Last catch, {form}", mu[_FISHED], result[_FISHED, 1]))
        by_catch.append(line(form, multiple[_FULL_PREDATION], result[_FULL_PREDATION, 1]))
    by_mu.append(edge(mu[_FISHED], job["StabilityEdge"][_FISHED]))
    by_catch.append(edge(multiple[_FULL_PREDATION], job["StabilityEdge"][_FULL_PREDATION]))
    growth = partial(Chart, y_range=(0.7, None), y_fmt="0.00", x_fmt="0.0")
    draw(
        growth("More predation", "Mu", "Growth factor", by_mu, x_range=(0, 1)),
        growth("More catch", "Catch / last year's", "Growth factor", by_catch),
        *(
            Chart(
                f"Long run {number}",
                "Year",
                "Spawners (kt)",
                [Series(name, run.row_labels, run[:, s]) for s, name in enumerate(SPECIES)],
                x_range=(0, _YEARS),
            )
            for number, run in enumerate(runs, 1)
        ),
    )


def _add_catches(job: Job, table: Columns, name: str, multiples: Floats) -> tuple[Block, Block]:
    last = job["Catch"]
    times = table.add(
        f"{name}Multiple", "Catch / last year's", job.book.input_if_live(multiples), "0.0"
    )
    content = job.book.formula_if_live(
        np.outer(multiples, last.values[-1]), cell=lambda i, j: f"{times[i]}*{last[-1:, j]}"
    )
    return times, table.add_grid(f"{name}Catch", pairs_axis(FLEETS, " (kt)"), content, "0.0")


def _add_cases(job: Job, sheet: Sheet) -> tuple[Block, Block, dict[str, Block]]:
    sheet.heading("The cases")
    sheet.note("These set their own mu, theta and catch form. The last case is not charted.")
    cases = Axis("Case", range(1, len(_CASES) + 1))
    table = sheet.columns(cases)
    mu = table.add("CaseMu", "Mu", job.book.input_if_live(_CASES[:, 0], high=1), "0.0")
    theta = table.add("CaseTheta", "Theta", job.book.input_if_live(_CASES[:, 0], high=1), "0.0")
    multiple, catch = _add_catches(job, table, "Case", _CASES[:, 1])
    table.add("StabilityEdge", "Stable below", Fixed(np.ones(len(cases))), "0")
    results = {}
    for form in map(str.title, CATCH_FORMS):
        sheet.heading(f"With {form}'s catch equation")
        fishery = (job["Selectivity"], catch, mu, theta, form.lower())
        content = job.result("CapeHakeStability", *job.model_arguments(), *fishery)
        results[form] = sheet.grid(f"{form}Stability", cases, Axis("", _COLUMNS), content, "0.000")
    return mu, multiple, results


def _add_long_runs(job: Job, sheet: Sheet) -> list[Block]:
    sheet.heading("Two long runs")
    sheet.note("From unfished, with a constant catch, and mu, theta and the form on Parameters.")
    table = sheet.columns(Axis("Long run", range(1, len(_LONG_RUNS) + 1)))
    _, catch = _add_catches(job, table, "LongRun", np.array(_LONG_RUNS))
    runs = []
    for row, name in enumerate(("FirstLongRun", "SecondLongRun")):
        sheet.heading(f"Long run {row + 1}")
        runs.append(add_run(job, sheet, name, catch[row, :], job["Mu"], _YEARS))
    return runs
