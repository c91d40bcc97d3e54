"""Lesson workbooks. Each module has `build(edition, student) -> Book`."""

from importlib import import_module

from xlvpa.engine.checks import require_choice
from xlvpa.sheets.kit import Book

LESSONS = {
    "solvers": "Three ways to solve the catch equation, and the error in Pope's shortcut.",
    "convergence": "Why the past forgets the terminal F, and the present does not.",
    "separable": "Selectivity, effort and residuals.",
    "tuning": "ADAPT beside XSA, their residuals, and the retrospective pattern.",
    "silver-hake": "One stock with and without cannibalism, from stomachs to advice.",
    "msvpa": "Three simulated species that eat each other, beside single-species VPA.",
    "cape-hake": "A monthly predation model for two hakes, and where it is stable.",
}


def lesson_book(name: str, edition: str = "formulas", *, student: bool = False) -> Book:
    require_choice("The lesson", name, list(LESSONS))
    return import_module(f"{__name__}.{name.replace('-', '_')}").build(edition, student)
