"""The convergence lesson: an error in the terminal F fades as a cohort is worked back."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.lessons._frame import close_lesson, open_lesson
from xlvpa.sheets.lessons._haddock import DATA, MANUAL
from xlvpa.sheets.lessons.convergence import cohort, stock

_COHORT, _STOCK = cohort.Inputs(), stock.Inputs()


def build(
    edition: str, student: bool, one: cohort.Inputs = _COHORT, whole: stock.Inputs = _STOCK
) -> Book:
    book = open_lesson(
        "convergence",
        "Why the past forgets the terminal F",
        "Every VPA starts from a guess. Working back adds known catches to the guessed survivors, "
        "so the guess counts for less at each step. That makes the past solid, and leaves the "
        "present, which is what managers need, as uncertain as the guess.",
        {
            "Cohort": "Start one cohort from a wrong F, under heavy and under light fishing.",
            "Stock": "Run a whole VPA from three guesses, and see in which years they agree.",
        },
        edition=edition,
        student=student,
        data=DATA,
        sources=f"{MANUAL} The data are simulated by xlvpa.",
        caption="simulated",
    )
    cohort.add(book, one)
    stock.add(book, whole)
    close_lesson(book)
    return book
