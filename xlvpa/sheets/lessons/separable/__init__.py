"""The separable lesson: F as selectivity times effort, fitted to the catch alone."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons._haddock import DATA, MANUAL
from xlvpa.sheets.lessons.separable import fits, model, residuals
from xlvpa.sheets.lessons.separable.fits import Inputs

_DEFAULTS = Inputs()


def build(edition: str, student: bool, inputs: Inputs = _DEFAULTS) -> Book:
    book = open_lesson(
        "separable",
        "Selectivity, effort and residuals",
        "An ordinary VPA has an F for every cell and believes every catch. A separable model has "
        "one selectivity for each age and one effort for each year, so it cannot fit exactly. "
        "What it leaves over shows the errors in the catch, and any change in the fishery.",
        {
            "Model": "Build the model, and fit it by hand or with Solver.",
            "Fits": "Compare the best fits from three terminal Fs, and two ways to measure misfit.",
            "Residuals": "Find a change of mesh size in the residuals.",
        },
        edition=edition,
        student=student,
        data=DATA,
        sources=f"{MANUAL} It credits the separable model to Pope and Shepherd (1982). The data "
        "are simulated by xlvpa.",
        caption="simulated",
        needs_functions="The Model sheet is live. The best fits on Fits and Residuals are stored.",
    )
    model.add(book, inputs)
    fits.add(book, inputs)
    residuals.add(book, inputs)
    close_lesson(book)
    return book
