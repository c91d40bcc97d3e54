"""The silver hake lesson: one stock with and without cannibalism, from stomachs to advice."""

from xlvpa.data.silver_hake import CLAY_AND_NIELSEN, WALDRON
from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons.silver_hake import (
    clay,
    compare,
    data,
    per_recruit,
    production,
    projection,
    reconstruction,
    recruitment,
    searches,
    stomachs,
)
from xlvpa.sheets.lessons.silver_hake.faults import faults
from xlvpa.sheets.lessons.silver_hake.study import Inputs, Study

_STEPS = {
    "Stomachs": "From diet and ration to the hake that one hake eats in a year.",
    "Data": "Catches, weights, and what each VPA assumes.",
    "Without": "The ordinary cohort analysis, with one M for all causes.",
    "With": "The same analysis, with the eaten fish as a second catch.",
    "Compare": "What cannibalism changes, and our numbers beside the printed ones.",
    "Recruitment": "Ricker curves through both sets of year classes.",
    "Production": "How fast the stock replaces its own weight.",
    "Yield": "Yield per recruit, F0.1 and Fmax.",
    "Projection": "The paper's three projections to 1990.",
    "Ahead": "Those projections, age by age.",
    "Clay": "An earlier study of the same stock, whose hake eat far more.",
}


def build(edition: str, student: bool) -> Book:
    return build_from(Inputs(), edition, student)


def build_from(inputs: Inputs, edition: str = "formulas", student: bool = False) -> Book:
    """The lesson with these values in its blue cells."""
    steps = dict(_STEPS)
    if edition == "formulas":
        steps["Searches"] = "Workings that find F0.1, Fmax and the F of a quota without Solver."
    book = open_lesson(
        "silver-hake",
        "Cannibalism in silver hake",
        "Large silver hake eat small ones. An ordinary VPA hides those deaths in a constant M. "
        "Count them from stomach contents instead, and follow the change through recruitment and "
        "F0.1 to the catch you would advise.",
        steps,
        edition=edition,
        student=student,
        data="Scotian Shelf silver hake (NAFO 4VWX), after Waldron (1989)",
        sources=f"{WALDRON}, and {CLAY_AND_NIELSEN}. Whatever is marked 'printed' is quoted from "
        "them, and stays as it is when you change a blue cell. Table numbers are Waldron's, "
        "except on the Clay sheet.",
    )
    study = Study(inputs)
    parts = (stomachs, data, reconstruction, compare, recruitment, production, per_recruit)
    for part in (*parts, projection, clay):
        part.add(book, study)
    if not book.has_functions:
        searches.add(book, study)
    close_lesson(book, faults(book), may_be_blank=["Quota"])
    return book
