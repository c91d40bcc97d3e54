"""The Adapt sheet: the sum of squares at trial survivors, in ordinary formulas."""

import numpy as np

from xlvpa.engine.classical.last_year import SurvivorsByAge
from xlvpa.engine.classical.surveys import stack_indices
from xlvpa.sheets.kit import CLOSE, Block, Book, Chart, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons import _haddock as shared
from xlvpa.sheets.lessons._haddock import AGES, BY_AGE, BY_YEAR, YEAR_RANGE, YEARS
from xlvpa.sheets.lessons.tuning.data import RULES, SURVEY_AGES, Inputs, call

_NEAR = 1.01
_CHARTED_ROWS = (1, 4)


def add(book: Book, given: Inputs) -> None:
    data, best = given.data, given.fits["Adapt"]
    trial = (best.numbers * np.exp(-best.f - given.m))[:-1, -1].round()
    if book.student:
        trial = data.catch[:-1, -1]
    trial = trial if given.trial_survivors is None else np.array(given.trial_survivors)
    run = SurvivorsByAge(data, RULES, np.arange(len(trial))).run(np.log(trial))
    catch, m = book["Catch"], book["NaturalM"]

    sheet = book.sheet("Adapt", "ADAPT: least squares on the survey")
    sheet.heading(f"Trial survivors at the end of {YEARS[-1]}")
    sheet.note("Change these to lower SS, by hand or with Solver.")
    survivors = sheet.columns(SURVEY_AGES).add(
        "TrialSurvivors", "Thousands", Input(trial, above_low=True), "#,##0"
    )
    sheet.gap()
    surveys = stack_indices(data)
    log_ratios = surveys.log_ratios(run, surveys.log_index)
    total = ((log_ratios - surveys.mean(log_ratios)) ** 2).sum()
    echo = Formula(total, lambda: f"{book['SumOfSquares']}")
    sheet.value("", "SS at these values", echo, "0.000", "From the foot of this sheet.")
    draw = sheet.reserve_charts(len(_CHARTED_ROWS))

    def number(a: int, t: int) -> str:
        if t == len(YEARS) - 1 and a < len(AGES) - 1:
            return f"{survivors[a]}*EXP({m})+{catch[a, t]}*EXP({m}/2)"
        return shared.pope_cell(numbers, catch, m, a, t)

    sheet.heading("Numbers at the start of the year, N (thousands)")
    sheet.note("N = trial survivors × e^M + C × e^(M/2)", "Last year")
    shared.explain_pope_cells(sheet)
    sheet.hint("Fill the last column, then the oldest age, then one formula for all the rest.")
    numbers = sheet.grid(
        "Numbers", BY_AGE, BY_YEAR, Formula(run.numbers, number, answer=True), "#,##0"
    )
    left = f"({numbers[:-1, -1]}*EXP(-{m}/2)-{catch[:-1, -1]})*EXP(-{m}/2)"
    sheet.gap()
    sheet.check(
        "CheckNumbers",
        lambda: (
            f"AND({shared.cohorts_follow(numbers, catch, m)},"
            f"SUMPRODUCT(ABS({left}/{survivors}-1))<{CLOSE})"
        ),
        "Going forward, your numbers give back each next year and the trial survivors.",
    )
    sheet.heading("Fishing mortality, F (per year)")
    sheet.note("F = −ln(1 − C × e^(M/2) / N)")
    sheet.grid(
        "TrialF",
        BY_AGE,
        BY_YEAR,
        Formula(
            run.f, lambda a, t: f"-LN(1-{catch[a, t]}*EXP({m}/2)/{numbers[a, t]})", answer=True
        ),
        "0.000",
    )
    residuals = _misfit(sheet, given, log_ratios)
    sheet.heading("The survey as the VPA predicts it (fish per tow)")
    rows = sheet.rows(BY_YEAR)

    def chart(a: int) -> Chart:
        survey, values = book["Survey"], data.indices[0].values[a]
        content = Formula(
            values * np.exp(-residuals.content.values[a]),
            lambda t: f"{survey[a, t]}*EXP(-{residuals[a, t]})",
        )
        predicted = rows.add(f"PredictedAge{AGES[a]}", f"Age {AGES[a]}", content, "0.00")
        series = [
            Series("Survey", rows.labels, survey[a, :], "points"),
            Series("From the trial survivors", rows.labels, predicted),
        ]
        return Chart(
            f"Age {AGES[a]}", "Year", "Fish per tow", series, x_range=YEAR_RANGE, y_fmt="0"
        )

    draw(*map(chart, _CHARTED_ROWS))
    sheet.gap()
    sheet.question(
        "AnswerLeverage",
        "Double the survivors of age 5. Which residuals move most, and why not the early years'?",
        "Those on that cohort's diagonal, most of all in the last year. The early years belong to "
        "cohorts that are fished out, whose numbers the catch has already settled; they are what "
        "fixes q.",
    )


def _misfit(sheet: Sheet, given: Inputs, log_ratios: np.ndarray) -> Block:
    book = sheet.book
    survey, numbers, f, m = (book[name] for name in ("Survey", "Numbers", "TrialF", "NaturalM"))
    means = log_ratios.mean(axis=1)
    misfit = log_ratios - means[:, np.newaxis]

    sheet.heading("The survey over the fish present, in logs")
    sheet.note("ln(survey / N) + (F + M) / 2, as the survey runs at mid-year", "Each cell")
    sheet.note(
        "The mean of the row. q is the survey's catch per thousand fish of that age.", "ln q"
    )
    table = sheet.columns(SURVEY_AGES)
    ratios = table.add_grid(
        "LogRatios",
        BY_YEAR,
        Formula(
            log_ratios,
            lambda a, t: f"LN({survey[a, t]}/{numbers[a, t]})+({f[a, t]}+{m})/2",
            answer=True,
        ),
        "0.00",
    )
    log_q = table.add(
        "LogCatchability",
        "ln q",
        Formula(means, lambda a: f"AVERAGE({ratios[a, :]})", answer=True),
        "0.00",
    )
    sheet.heading("Residuals")
    sheet.note("Each cell above, less its row's ln q. SS is the sum of their squares.")
    residuals = sheet.grid(
        "Residuals",
        SURVEY_AGES,
        BY_YEAR,
        Formula(misfit, lambda a, t: f"{ratios[a, t]}-{log_q[a]}", answer=True),
        "0.00",
    )
    sheet.gap()
    total, least = (misfit**2).sum(), given.fits["Adapt"].ss
    ss = sheet.value(
        "SumOfSquares",
        "Sum of squares, SS",
        Formula(total, lambda: f"SUMSQ({residuals})", answer=True),
        "0.000",
    )
    target = sheet.value(
        "LeastSS",
        "The least SS possible",
        book.formula_if_live(least, call=lambda: f"INDEX({call(book, 'Adapt', 'status')},2,2)"),
        "0.000",
        "For the data on the Data sheet" + ("." if book.has_functions else "; it is stored."),
    )
    sheet.check(
        "CheckBestFit",
        lambda: f"AND({ss}>{target}-{CLOSE},{ss}<{_NEAR}*{target})",
        f"Your SS is within {_NEAR - 1:.0%} of the least, and not below it, which would be a slip.",
        passed=total < _NEAR * least,
    )
    return residuals
