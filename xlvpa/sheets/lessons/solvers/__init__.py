"""The solvers lesson: the catch equation forward, three ways back, and Pope's shortcut."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons._haddock import MANUAL
from xlvpa.sheets.lessons.solvers import forward, shortcut, steps
from xlvpa.sheets.lessons.solvers.forward import Inputs

_DEFAULTS = Inputs()


def build(edition: str, student: bool, inputs: Inputs = _DEFAULTS) -> Book:
    book = open_lesson(
        "solvers",
        "Solving the catch equation",
        "Given the numbers at the start of a year and F, the catch is one formula. VPA needs the "
        "reverse, from the catch and the survivors back to the start, and no formula does that. "
        "Here you fish a cohort whose size you know, then find that size again in three ways.",
        {
            "Forward": "Fish one cohort for one year, to get its catch and survivors.",
            "Steps": "Work back to the start of the year by three methods, and race them.",
            "Pope": "See where Pope's shortcut is good enough, and where it is not.",
        },
        edition=edition,
        student=student,
        data="One invented cohort",
        sources=f"{MANUAL} Its Newton step on ln F uses C / c − 1 where this one uses ln(C / c), "
        "with c the catch at the present F; the two agree near the answer.",
    )
    forward.add(book, inputs)
    steps.add(book, inputs)
    shortcut.add(book, inputs)
    close_lesson(book)
    return book
