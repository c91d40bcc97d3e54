"""The Single sheet: ordinary VPA for each species, for comparison."""

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.classical.catches import checked_catches
from xlvpa.engine.classical.vpa import Rules, vpa
from xlvpa.sheets.kit import CLOSE, Axis, Block, Formula, Input, Sheet
from xlvpa.sheets.lessons.msvpa import catch_equation as equation
from xlvpa.sheets.lessons.msvpa.lesson import NO_VALUE, Lesson


def add(lesson: Lesson) -> None:
    community, catch = lesson.community, lesson["Catch"]
    m_values = np.full(len(community.groups), lesson.scenario.single_m, dtype=float)
    runs = [
        vpa(
            checked_catches(community.catch[rows], m_values[rows]),
            Rules(oldest_mean=1),
            terminal_f=community.terminal_f[rows],
        )
        for rows in community.groups.rows.values()
    ]
    number_values = np.vstack([run.numbers for run in runs])
    sheet = lesson.sheet("Single", "Single-species VPA")
    sheet.heading("Natural mortality")
    sheet.note("One guess for each age, the same in every year. MSVPA does not use these.")
    m = sheet.columns(lesson.groups()).add("SingleM", "M (a year)", Input(m_values, high=3), "0.00")

    sheet.heading("Numbers at the start of the year, N (millions)")
    sheet.note(equation.NUMBERS_IN_WORDS, "Every cell")
    in_sea = Formula(
        number_values,
        lambda row, t: equation.numbers_formula(catch[row, t], lesson["SingleF"][row, t], m[row]),
    )
    numbers = sheet.grid("SingleNumbers", lesson.groups(), lesson.years, in_sea, "#,##0.0")

    def fishing(row: int, t: int) -> str:
        if t == lesson.last:
            return str(lesson["TerminalF"][row])
        return str(lesson["SingleF"][row - 1, t] if lesson.is_oldest(row) else solved[row, t])

    sheet.heading("Fishing mortality, F (a year)")
    sheet.note(
        "Assumed in the last year. At the oldest age, that of the age before. Elsewhere, the F "
        "that takes the catch and leaves next year's numbers, N′: it is worked out below."
    )
    rates = Formula(np.vstack([run.f for run in runs]), fishing)
    f = sheet.grid("SingleF", lesson.groups(), lesson.years, rates, "0.000")
    sheet.gap()

    def cohorts_join() -> str:
        gaps = []
        for rows in community.groups.rows.values():
            young, old = slice(rows[0], rows[-1]), slice(rows[1], rows[-1] + 1)
            left = f"{numbers[young, :-1]}*EXP(-{f[young, :-1]}-{m[young]})"
            gaps.append(f"SUMPRODUCT(ABS({left}/{numbers[old, 1:]}-1))")
        return f"{'+'.join(gaps)}<{CLOSE}"

    sheet.check(
        "CheckSingle",
        cohorts_join,
        "Going forward at these F and M gives back each next year, so the steps below were enough. "
        "It does not show that M is right.",
    )
    solved = _add_steps(lesson, sheet, lesson.survivors(number_values[:, 1:]), m_values[:, None])


def _add_steps(lesson: Lesson, sheet: Sheet, survivors: Floats, m_values: Floats) -> Block:
    """Returns the last step."""
    catch, numbers, m = lesson["Catch"], lesson["SingleNumbers"], lesson["SingleM"]
    caught, years = lesson.community.catch[:, :-1], Axis("Year", lesson.community.years[:-1])

    def place(values: Floats, before: Block | None) -> Block:
        def cell(row: int, t: int) -> str:
            if lesson.is_oldest(row):
                return NO_VALUE
            known = catch[row, t], numbers[row + 1, t + 1], m[row]
            if before is None:
                return equation.pope_formula(*known)
            return equation.newton_formula(before[row, t], *known)

        return sheet.grid("", lesson.groups(), years, Formula(values, cell), "0.000000")

    sheet.heading("Workings: a first F, by Pope's approximation")
    sheet.note(equation.POPE_IN_WORDS)
    f = equation.pope_f(caught, survivors, m_values)
    step = place(f, None)
    for number in range(1, equation.NEWTON_STEPS + 1):
        sheet.heading(f"Workings: a better F, step {number}")
        sheet.note(equation.NEWTON_IN_WORDS)
        f = equation.newton_f(f, caught, survivors, m_values)
        step = place(f, step)
    return step
