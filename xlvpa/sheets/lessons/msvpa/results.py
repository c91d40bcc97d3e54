"""The Results sheet: every year's answer in one place."""

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.sheets.kit import CLOSE, Axis, Block, Formula, Sheet
from xlvpa.sheets.lessons.msvpa.lesson import Lesson


def add(lesson: Lesson) -> None:
    run, catch = lesson.run, lesson["Catch"]
    sheet = lesson.sheet("Results", "The multispecies reconstruction")
    _add_convergence(lesson, sheet)

    def gather(name: str, title: str, show: str, field: str, fmt: str) -> Block:
        sheet.heading(title)
        values: Floats = getattr(run, field)
        formula = Formula(
            values,
            lambda row, t: str(getattr(lesson.solved[t], field)[row]),
            call=lambda: lesson.call("MsvpaByYear", f'"{show}"'),
        )
        return sheet.grid(name, lesson.groups(), lesson.years, formula, fmt)

    title = "Numbers at the start of the year, N (millions)"
    gather("Numbers", title, "numbers", "numbers", "#,##0.0")
    f = gather("FishingMortality", "Fishing mortality, F (a year)", "f", "f", "0.000")
    gather("PredationM", "Predation mortality, Mp (a year)", "predation", "predation_m", "0.000")
    sheet.heading("Mean numbers, C / F (millions)")
    mean = Formula(run.mean_numbers, lambda row, t: f"{catch[row, t]}/{f[row, t]}")
    sheet.grid("MeanNumbers", lesson.groups(), lesson.years, mean, "#,##0.0")


def _add_convergence(lesson: Lesson, sheet: Sheet) -> None:
    sheet.heading("Did it converge?")
    if lesson.book.has_functions:
        sheet.note(
            "MsvpaByYear does what the OneYear sheet does, for every year, with as many passes as "
            "it takes. If it cannot converge, it gives a message instead of numbers."
        )
        report = sheet.grid(
            "Convergence",
            Axis("Year", ["Passes", "Last change in Mp"]),
            lesson.years,
            Formula(
                np.vstack([lesson.run.passes, lesson.run.last_change]),
                call=lambda: lesson.call("MsvpaByYear", '"convergence"'),
            ),
            "[<1]0.0E+00;0",
        )
        changes = [report[1, t] for t in range(lesson.last + 1)]
        sheet.gap()
        table = sheet.rows(lesson.years)
    else:
        sheet.note(
            "The last year needs no iteration, and each other year has a fixed number of passes. "
            "Where they are too few, that year and all before it show #N/A. Go back to smaller "
            "rations, or build the lesson with --edition excel or calc, which keeps going."
        )
        cells = [lesson.solved[t].last_change for t in range(lesson.last + 1)]
        table = sheet.rows(lesson.years)
        moved = Formula(
            [cell.values.item() if cell else 0 for cell in cells], lambda t: str(cells[t] or 0)
        )
        row = table.add("LastChange", "Change in the last pass", moved, "0.0E+00")
        changes = [row[t] for t in range(lesson.last + 1)]
    flags = Formula(
        np.zeros(len(changes)), lambda t: f"IF(ISNUMBER({changes[t]}),1*({changes[t]}>{CLOSE}),1)"
    )
    table.add("Unsettled", "1 if not settled", flags, "0")
