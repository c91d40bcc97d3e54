"""The Pope sheet: the error of the approximation against F and M."""

import numpy as np

from xlvpa.engine.baranov import catch_from, pope_numbers
from xlvpa.sheets.kit import CLOSE, Axis, Book, Chart, Formula, Input, Series
from xlvpa.sheets.lessons.solvers.forward import Inputs

_RATES = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3])


def add(book: Book, given: Inputs) -> None:
    sheet = book.sheet("Pope", "The error in Pope's shortcut")
    cases = Axis("Case", [chr(ord("A") + i) for i in range(len(given.compared_m))])
    by_f = Axis("True F (per year)", _RATES, fmt="0.00")
    sheet.heading("Settings")
    timing = sheet.value(
        "PulseTime",
        "Time of the pulse, t",
        Input(given.timing, high=1),
        "0.00",
        "When the shortcut takes the whole catch, as a share of the year.",
    )
    m = sheet.rows(cases).add(
        "ComparedM", "M (per year)", Input(given.compared_m, low=0.01, high=2), "0.00"
    )

    sheet.heading("The true catch from one fish")
    sheet.note("C = F / (F + M) × (1 − e^(−F−M)), as fishing really goes on all year", "Baranov")
    f, each_m = _RATES[:, np.newaxis], np.array(given.compared_m)
    caught = catch_from(1.0, f, each_m)
    table = sheet.columns(by_f)
    rate = table.labels
    catch = table.add_grid(
        "CatchPerFish",
        cases,
        Formula(
            caught,
            lambda i, j: f"{rate[i]}/({rate[i]}+{m[j]})*(1-EXP(-{rate[i]}-{m[j]}))",
            answer=True,
        ),
        "0.0000",
    )

    sheet.heading("Pope's error in N")
    sheet.note("N' × e^M + C × e^(t × M) − 1, where the one fish leaves N' = e^(−F−M)", "Error")
    sheet.hint("Use $ so that one formula fills the table: F is in column A and M in one row.")
    error = sheet.grid(
        "PopeError",
        by_f,
        cases,
        Formula(
            pope_numbers(caught, np.exp(-f - each_m), each_m, given.timing) - 1,
            lambda i, j: f"EXP(-{rate[i]})+{catch[i, j]}*EXP({timing}*{m[j]})-1",
            answer=True,
        ),
        "0.00%",
    )
    sheet.gap()
    sheet.check(
        "CheckPopeError",
        lambda: (
            f"SUMPRODUCT(ABS(({error}+1-EXP(-{rate}))*EXP(-{timing}*{m})*(1+{m}/{rate})"
            f"+EXP(-{rate}-{m})-1))<{CLOSE}"
        ),
        "The catches behind your errors, with their natural deaths and survivors, add up to 1.",
    )
    sheet.heading("Where it matters")
    series = [Series(f"M of case {c}", rate, error[:, j]) for j, c in enumerate(cases.labels)]
    sheet.charts(
        Chart(
            "Error in N from one step back",
            "True F (per year)",
            "Pope's N over the true N, less 1",
            series,
            x_range=(0, 3),
            y_range=(None, None),
            x_fmt="0.0",
            y_fmt="0%",
        )
    )
    sheet.gap()
    sheet.question(
        "AnswerSign",
        "With the pulse at mid-year, the shortcut always gives too many fish. Why?",
        "The cohort shrinks through the year, so most of the catch is really taken before "
        "mid-year. The shortcut exposes those fish to too much natural death, and so has to start "
        "with more of them. An earlier pulse suits a high F better.",
    )
    sheet.question(
        "AnswerWhen",
        "Would you use it for a stock with M = 0.2 and F = 0.5? For M = 1 and F = 2?",
        "For the first, yes: the error is about 0.4%, far below that of the catch data or of M. "
        "For the second it is about 18% in one step, so solve the equation or use shorter steps.",
    )
