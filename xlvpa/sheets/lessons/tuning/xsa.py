"""The Xsa sheet: the finished fit, and one cohort's survivors worked out from it."""

from functools import partial

import numpy as np

from xlvpa.engine.classical.equations import Baranov, survivors_at
from xlvpa.engine.classical.xsa import SHRINK_OVER, XsaSettings, series_variance
from xlvpa.sheets.kit import CLOSE, Axis, Book, Chart, Fixed, Formula, Series, Sheet
from xlvpa.sheets.lessons._haddock import (
    AGES,
    BY_AGE,
    BY_YEAR,
    YEARS,
    note_if_fixed,
)
from xlvpa.sheets.lessons.tuning.data import SURVEY_AGES, Inputs, call

_ROW = 4  # the cohort that is worked through, by its row in the last year
_SEEN = np.arange(_ROW + 1)
_COLUMNS = list(range(len(YEARS) - 1 - _ROW, len(YEARS)))


def add(book: Book, given: Inputs) -> None:
    fit = given.fits["Xsa"]
    sheet = book.sheet("Xsa", "XSA: a weighted mean for each cohort")
    sheet.heading("Settings")
    sheet.note(
        "XSA runs a VPA, turns every survey value into an estimate of its cohort's survivors, "
        "averages those, and runs the VPA again, until nothing changes. Here is where it ends."
    )
    note_if_fixed(sheet, "The three tables below")
    sheet.value(
        "ShrinkSE",
        "Shrinkage standard error",
        book.input_if_live(given.shrink_se, low=0.05, high=2),
        "0.00",
        "How far the last year's F may stray from the recent mean. Smaller pulls harder.",
    )
    sheet.value(
        "LeastSE",
        "Least standard error",
        Fixed(XsaSettings.min_se, why="The fit always uses this value."),
        "0.00",
        "No age of the survey counts as more precise than this.",
    )
    for name, heading, show, ages, fmt in (
        (
            "XsaNumbers",
            "Numbers at the start of the year, N (thousands)",
            "numbers",
            BY_AGE,
            "#,##0",
        ),
        ("XsaF", "Fishing mortality, F (per year)", "f", BY_AGE, "0.000"),
        ("XsaResiduals", "Residuals: ln(survey / predicted)", "residuals", SURVEY_AGES, "0.00"),
    ):
        sheet.heading(heading)
        content = book.formula_if_live(getattr(fit, show), call=partial(call, book, "Xsa", show))
        sheet.grid(name, ages, BY_YEAR, content, fmt)
    _survey_estimates(sheet, given)
    _weighted_mean(sheet, given)


def _survey_estimates(sheet: Sheet, given: Inputs) -> None:
    book, fit = sheet.book, given.fits["Xsa"]
    numbers, f, residuals, m = (book[n] for n in ("XsaNumbers", "XsaF", "XsaResiduals", "NaturalM"))
    sheet.heading(f"What the survey says of the cohort aged {AGES[_ROW]} in {YEARS[-1]}")
    alive = fit.numbers[_ROW, -1] * np.exp(-fit.f[_ROW, -1] - given.m)
    survivors = sheet.value(
        "CohortSurvivors",
        "Survivors (thousands)",
        Formula(alive, lambda: f"{numbers[_ROW, -1]}*EXP(-{f[_ROW, -1]}-{m})"),
        "#,##0",
        "What the tables above leave at the end of the last year.",
    )
    sheet.note("Survivors × e^residual: a survey 10% above its line says 10% more", "Estimate")
    sheet.note(
        "√(sum of the age's squared residuals / (n − 1) × (1 + 1/n)) for n years, or the least "
        "standard error if that is larger",
        "Standard error",
    )
    sheet.note("e^(−F still to come) / standard error², counting that year's own F", "Weight")
    sheet.hint("The cohort runs down a diagonal. Work out F still to come from the bottom row up.")
    variance = series_variance(fit.residuals, np.isfinite(fit.residuals))[_SEEN, 0]
    errors = np.maximum(np.sqrt(variance), XsaSettings.min_se)
    to_come = np.cumsum(fit.f[_SEEN, _COLUMNS][::-1])[::-1]

    def standard_error(a: int) -> str:
        row = residuals[a, :]
        spread = f"SQRT(SUMSQ({row})/(COUNT({row})-1)*(1+1/COUNT({row})))"
        return f"MAX({spread},{book['LeastSE']})"

    def still_to_come(a: int) -> str:
        return f"{f[a, _COLUMNS[a]]}" + (f"+{later_f[a + 1]}" if a < _ROW else "")

    table = sheet.columns(Axis("Age when surveyed", AGES[_SEEN]))
    table.add(
        "SurveyEstimates",
        "Estimate (thousands)",
        Formula(
            alive * np.exp(fit.residuals[_SEEN, _COLUMNS]),
            lambda a: f"{survivors}*EXP({residuals[a, _COLUMNS[a]]})",
            answer=True,
        ),
        "#,##0",
    )
    se = table.add(
        "SurveySE", "Standard error", Formula(errors, standard_error, answer=True), "0.000"
    )
    later_f = table.add(
        "LaterF", "F still to come", Formula(to_come, still_to_come, answer=True), "0.000"
    )
    table.add(
        "SurveyWeights",
        "Weight",
        Formula(
            np.exp(-to_come) / errors**2, lambda a: f"EXP(-{later_f[a]})/{se[a]}^2", answer=True
        ),
        "0.00",
    )


def _weighted_mean(sheet: Sheet, given: Inputs) -> None:
    book, fit = sheet.book, given.fits["Xsa"]
    f, catch, m = book["XsaF"], book["Catch"], book["NaturalM"]
    estimates, weights, survivors = (
        book[name] for name in ("SurveyEstimates", "SurveyWeights", "CohortSurvivors")
    )
    recent = slice(-SHRINK_OVER - 1, -1)
    usual_f = fit.f[_ROW, recent].mean()
    sheet.heading("Shrinkage, and the mean")
    sheet.note(
        f"C × Z / (F × (e^Z − 1)), with the last catch, and F the mean at age {AGES[_ROW]} in the "
        f"{SHRINK_OVER} years before. Its weight is 1 / shrinkage standard error².",
        "Shrinkage estimate",
    )
    sheet.note("e to the weighted mean of the logs of all the estimates", "Next survivors")
    mean_f = sheet.value(
        "RecentF",
        "Mean F (per year)",
        Formula(usual_f, lambda: f"AVERAGE({f[_ROW, recent]})", answer=True),
        "0.000",
    )
    shrunk = sheet.value(
        "ShrinkEstimate",
        "Estimate (thousands)",
        Formula(
            survivors_at(Baranov(), given.data.catch[_ROW, -1], usual_f, given.m),
            lambda: f"{catch[_ROW, -1]}*({mean_f}+{m})/({mean_f}*(EXP({mean_f}+{m})-1))",
            answer=True,
        ),
        "#,##0",
    )
    pull = sheet.value(
        "ShrinkWeight",
        "Its weight",
        Formula(given.shrink_se**-2, lambda: f"1/{book['ShrinkSE']}^2", answer=True),
        "0.00",
    )
    mean = sheet.value(
        "NextSurvivors",
        "Next survivors (thousands)",
        Formula(
            survivors.content.values,
            lambda: (
                f"EXP((SUMPRODUCT({weights},LN({estimates}))+{pull}*LN({shrunk}))"
                f"/(SUM({weights})+{pull}))"
            ),
            answer=True,
        ),
        "#,##0",
    )
    sheet.check(
        "CheckXsa",
        lambda: (
            f"ABS(SUMPRODUCT({weights},LN({estimates}/{mean}))+{pull}*LN({shrunk}/{survivors}))"
            f"<{CLOSE}*{pull}"
        ),
        "Your weighted mean gives back the survivors that it started from: XSA has converged.",
    )
    sheet.charts(
        Chart(
            "The weight of each survey value",
            "Age when surveyed",
            "Weight",
            [Series("Weight", weights.row_labels, weights)],
            y_fmt="0",
            bars="clustered",
        )
    )
    sheet.gap()
    sheet.question(
        "AnswerWeights",
        "Why does the survey of this cohort at age 1 count for less than the last one?",
        "Most of the fish that it saw have since been caught. The survivors are a small "
        "remainder, so a modest error in that old value would be a large error in them.",
    )
