"""The Cape hake lesson: feeding and one month in formulas, then runs, stability and a fit."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons.cape_hake import (
    feeding,
    fit,
    month,
    parameters,
    preference,
    run,
    stability,
)
from xlvpa.sheets.lessons.cape_hake.job import Job, Setup

FORMULA_SHEETS = (parameters, preference, feeding, month)
FUNCTION_SHEETS = (run, stability, fit)

_STEPS = {
    "Parameters": "Meet the two species. The figures are illustrative.",
    "Preference": "Grow the fish, and find the size of prey that a hake likes best.",
    "Pairs": "Work out every predator's liking for every prey.",
    "Feeding": "Find how much of the diet is hake, when prey and rivals are many or few.",
    "Month": "Share one month's deaths among predators, a fleet and other causes, in two ways.",
    "Run": "Take the same catches from stocks with and without predation.",
    "Stability": "See when a disturbance dies away, and when the swings grow.",
    "Fit": "Estimate K, lambda and alpha, bringing predation in by steps.",
    "Samples": "Look at the simulated indices and diets behind the fit.",
    "Stomachs": "And at the simulated prey that were counted.",
}


def build(edition: str, student: bool, setup: Setup | None = None) -> Book:
    job = open_job(edition, student, setup or Setup())
    for sheet in (*FORMULA_SHEETS, *FUNCTION_SHEETS):
        sheet.add(job)
    return close_job(job)


def open_job(edition: str, student: bool, setup: Setup) -> Job:
    book = open_lesson(
        "cape-hake",
        "Cape hakes that eat each other",
        "Large hake eat small hake of both species. A fishery that removes the large ones also "
        "spares the small, so the stock can bear more than a single-species model says. But the "
        "relief comes years late, and a late response can set a stock swinging.",
        _STEPS,
        edition=edition,
        student=student,
        data="Illustrative parameters and simulated data: not an assessment of the real Cape hakes",
        caption="illustrative",
        sources="The model is that of A. Ross-Gillespie and D. S. Butterworth, Incorporating "
        "cannibalism and inter-species predation effects into the hake assessment model: methods "
        "and some preliminary results (University of Cape Town). Equation numbers are theirs. "
        "The paper prints no data or estimates, so nothing here reproduces its figures.",
        needs_functions="Run, Stability and Fit hold saved results, which do not follow changes.",
    )
    return Job(book, setup)


def close_job(job: Job) -> Book:
    close_lesson(job.book, parameters.faults(job), may_be_blank=["Indices", "DietFraction"])
    return job.book
