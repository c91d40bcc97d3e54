"""The Fit sheet, and the simulated Samples and Stomachs that it fits."""

from collections.abc import Callable

import numpy as np

from xlvpa.data.cape_hake import (
    SERIES,
    SPECIES,
    HakeSimulation,
    illustrative_fishery,
    illustrative_hake,
    simulate_hake,
)
from xlvpa.engine.cape_hake.model import ESTIMATED
from xlvpa.sheets.kit import Axis, Block, Chart, Fixed, Series, Sheet
from xlvpa.sheets.kit.content import Content
from xlvpa.sheets.lessons.cape_hake.job import (
    AGE_AXIS,
    CLASS_AXIS,
    SPECIES_AXIS,
    YEARS_OF_DATA,
    Job,
    pairs_axis,
)
from xlvpa.sheets.lessons.cape_hake.parameters import SPECIES_ROWS

_START = np.array([[1000.0, 1500.0], [1.5, 1.5], [8.0, 8.0]])
_FIGURES = ("K (kt)", "Lambda", "Alpha", "CV of K", "CV of lambda", "CV of alpha", "Spawners / K")
_ROWS = ["Verdict", "−ln L", *(f"{figure}, {name}" for figure in _FIGURES for name in SPECIES)]
_FIRST_ESTIMATE = 2
_YEAR_AXIS = Axis("Year", range(1, YEARS_OF_DATA + 1))


def add(job: Job) -> None:
    sheet = job.results_sheet("Fit", "Estimating K, lambda and alpha")
    simulation = simulate_hake(illustrative_hake(), illustrative_fishery(YEARS_OF_DATA))
    _add_samples(job, simulation)
    sheet.note(
        "−ln L adds three parts: lognormal errors in the indices, normal errors in the square root "
        "of the diet (4.19), and the counts of prey by age (4.21). Smaller is better. Each fit "
        "starts from the one before, with more of the fixed M replaced by predation.",
        "The method",
    )
    if job.book.has_functions:
        sheet.note("Any change to Parameters, Catch or the data fits again, and takes a moment.")
    draw = sheet.reserve_charts(2)
    sheet.question(
        "AnswerFit",
        "As supplied, the data come from a stock with full predation. What does the fit at mu = 0 "
        "make of them, and which cells warn you?",
        "Soon after the boom the indices climb above where they began. A model without predation "
        "cannot do that, and settles for a stock too large to feel the catch: K is many times the "
        "truth. The verdict, the wide CVs and the much worse −ln L all warn of it.",
    )
    start = _add_species(
        job,
        sheet,
        "Start",
        "Where the search starts",
        lambda row: job.book.input_if_live(_START[row], **SPECIES_ROWS[ESTIMATED[row]][2]),
    )
    results, mu = _add_results(job, sheet, start, simulation)
    predicted = _add_predicted(job, sheet, results, mu)
    observed, year, charts = job["Indices"], predicted.row_labels, []
    for s, name in enumerate(SPECIES):
        series = []
        for shade, kind in enumerate(SERIES):
            column = s * len(SERIES) + shade
            series += [
                Series(kind.capitalize(), year, observed[:, column], "points", shade),
                Series(f"Fitted {kind}", year, predicted[:, column], "line", shade),
            ]
        title = f"Simulated {name} indices, last fit"
        charts.append(Chart(title, "Year", "Index", series, x_range=(0, YEARS_OF_DATA), y_fmt="0"))
    draw(*charts)


def _add_species(
    job: Job, sheet: Sheet, prefix: str, heading: str, estimated: Callable[[int], Content]
) -> list[Block]:
    """A Species table with its own K, lambda and alpha. The rest come from Parameters."""
    sheet.heading(heading)
    table, rows = sheet.rows(SPECIES_AXIS), []
    for row, (name, label, _) in enumerate(SPECIES_ROWS.values()):
        source = job[name]
        copy = job.book.formula_if_live(
            source.values.ravel(), cell=lambda s, source=source: str(source[s])
        )
        content = estimated(row) if row < len(ESTIMATED) else copy
        rows.append(table.add(prefix + name, label, content, "#,##0.00##"))
    return rows


def _data(job: Job) -> list[Block]:
    return [job[name] for name in ("Selectivity", "Catch", "IndexSelectivity", "Indices")]


def _add_results(
    job: Job, sheet: Sheet, start: list[Block], simulation: HakeSimulation
) -> tuple[Block, Block]:
    sheet.heading("The fits")
    steps = Axis("", [f"Fit {step + 1}" for step in range(len(job.setup.mu_steps))])
    mu = sheet.rows(steps).add(
        "MuSteps", "Mu", job.book.input_if_live(job.setup.mu_steps, high=1), "0.00"
    )
    stomachs = (job[name] for name in ("DietYear", "DietFraction", "PreyCounts"))
    arguments = (*job.model_arguments(start), *_data(job), *stomachs, mu)
    content = job.result("CapeHakeFit", *arguments, job["Theta"], job["CatchForm"])
    sheet.gap()
    table = sheet.columns(Axis("Result", _ROWS))
    results = table.add_grid("FitResults", steps, content, "#,##0.00")
    true = np.array([getattr(simulation.truth.unfished.model, field) for field in ESTIMATED])
    column = [*[np.nan] * _FIRST_ESTIMATE, *true.flat, *[np.nan] * true.size]
    column += list(simulation.truth.depletion[-1])
    table.add("SimulatedTruth", "Simulated truth", Fixed(column), "#,##0.00")
    return results, mu


def _add_predicted(job: Job, sheet: Sheet, results: Block, mu: Block) -> Block:
    def estimate(row: int) -> Content:
        first = _FIRST_ESTIMATE + row * len(SPECIES)
        values = results.values[first : first + len(SPECIES), -1]
        return job.book.formula_if_live(values, cell=lambda s: str(results[first + s, -1].fixed))

    fitted = _add_species(job, sheet, "Fitted", "The parameters of the last fit", estimate)
    sheet.heading("The indices that they predict")
    arguments = (*job.model_arguments(fitted), *_data(job), mu[-1], job["Theta"], job["CatchForm"])
    content = job.result("CapeHakeIndices", *arguments)
    return sheet.grid("PredictedIndices", _YEAR_AXIS, pairs_axis(SERIES), content, "0.0")


def _add_samples(job: Job, simulation: HakeSimulation) -> None:
    indices, stomachs, series = simulation.indices, simulation.stomachs, pairs_axis(SERIES)
    sheet = job.book.sheet("Samples", "Simulated indices and diets")
    sheet.note(
        "Drawn once, with random error, from the model with the parameters and catches as "
        "supplied and mu = theta = 1. They are data: they do not follow Parameters.",
        "Simulated",
    )
    sheet.heading("Indices of January biomass")
    values = job.book.input_if_live(indices.values.reshape(YEARS_OF_DATA, -1), above_low=True)
    sheet.grid("Indices", _YEAR_AXIS, series, values, "0.0")
    sheet.heading("Selectivity of the indices")
    selectivity = job.book.input_if_live(indices.selectivity.reshape(len(series), -1).T, high=1)
    sheet.grid("IndexSelectivity", AGE_AXIS, series, selectivity, "0.000")
    sheet.heading("Share of hake in the diet")
    year = job.book.input_if_live(stomachs.year, low=1, high=YEARS_OF_DATA, whole=True)
    sheet.value("DietYear", "Year of the stomachs", year, "0", "A blank below was not sampled.")
    diet = job.book.input_if_live(stomachs.diet_fraction.T, high=1)
    sheet.grid("DietFraction", AGE_AXIS, SPECIES_AXIS, diet, "0.0%")

    sheet = job.book.sheet("Stomachs", "Simulated counts of hake in stomachs")
    sheet.heading("Predators down, and prey across")
    counts = job.book.input_if_live(stomachs.prey_counts.reshape(len(CLASS_AXIS), -1))
    sheet.grid("PreyCounts", Axis("Predator", CLASS_AXIS.labels), CLASS_AXIS, counts, "0")
