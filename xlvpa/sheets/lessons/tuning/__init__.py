"""The tuning lesson: ADAPT beside XSA, their residuals, and the retrospective pattern."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons._haddock import DATA
from xlvpa.sheets.lessons.tuning import adapt, compare, data, retrospective, xsa
from xlvpa.sheets.lessons.tuning.data import Inputs

_DEFAULTS = Inputs()


def build(edition: str, student: bool, inputs: Inputs = _DEFAULTS) -> Book:
    book = open_lesson(
        "tuning",
        "Tuning a VPA to a survey",
        "The catch cannot say how many fish are left, but a survey can. The early years, which a "
        "VPA knows well, show how many fish one unit of the survey stands for; the late years of "
        "the survey then set the survivors. ADAPT and XSA are two ways to do that.",
        {
            "Data": "The catch and a survey at age.",
            "Adapt": "Build a VPA from trial survivors, and make it follow the survey.",
            "Xsa": "Work out one cohort's survivors as XSA does, as a weighted mean.",
            "Compare": "Set both beside the truth, and look at their residuals.",
            "Retrospective": "Drop the last years one at a time, with a sound and a faulty survey.",
        },
        edition=edition,
        student=student,
        data=DATA,
        sources="ADAPT is due to Gavaris (1988), XSA to Shepherd (1999) and rho to Mohn (1999). "
        "XSA's weights follow the FLR package FLXSA. The data are simulated by xlvpa.",
        caption="simulated",
        needs_functions="The Adapt sheet is live. The finished ADAPT and XSA fits and their "
        "retrospective runs are stored.",
    )
    for sheet in (data, adapt, xsa, compare, retrospective):
        sheet.add(book, inputs)
    close_lesson(book)
    return book
