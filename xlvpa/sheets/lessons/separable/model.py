"""The Model sheet: the separable model in ordinary formulas, at trial values."""

import numpy as np

from xlvpa.data.haddock import simulate_haddock
from xlvpa.engine.baranov import catch_from
from xlvpa.engine.classical.separable import log_catch_per_entrant
from xlvpa.sheets.kit import CLOSE, Axis, Block, Book, Chart, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons._haddock import (
    AGES,
    BY_AGE,
    BY_YEAR,
    YEAR_RANGE,
    YEARS,
)
from xlvpa.sheets.lessons.separable.fits import MIDDLE, REFERENCE_AGE, Inputs

_PAIR_AXES = Axis("Age", AGES[:-1]), Axis("Year", YEARS[:-1])
_NEAR = 1.05


def add(book: Book, given: Inputs) -> None:
    caught, best = simulate_haddock().stock.catch, given.fit(MIDDLE)
    trial = best.selectivity.round(3), best.effort.round(3)
    if book.student:
        trial = np.minimum(1, AGES / REFERENCE_AGE), np.full(len(YEARS), given.terminal_f[MIDDLE])
    selectivities, efforts = given.trial or trial
    rates = np.outer(selectivities, efforts)
    sizes = np.log(caught) - log_catch_per_entrant(rates, np.full(rates.shape, given.m))
    misfit = sizes[1:, 1:] - sizes[:-1, :-1]
    total = (misfit**2).sum()

    sheet = book.sheet("Model", "The separable model")
    sheet.heading("Catch (thousands)")
    sheet.value("NaturalM", "Natural mortality, M", book.input_if_live(given.m, high=1), "0.00")
    ages = Axis("Age", AGES, name="Ages")
    sheet.grid("Catch", ages, BY_YEAR, book.input_if_live(caught, above_low=True), "#,##0")

    sheet.heading("Trial values")
    sheet.note(
        f"Change these to lower SS, by hand or with Solver. Leave selectivity at ages "
        f"{REFERENCE_AGE} and {AGES[-1]} and effort in {YEARS[-1]} alone: the catch cannot "
        "fix them."
    )
    sheet.rows(BY_YEAR).add(
        "Effort", "Effort, E (per year)", Input(efforts, high=5, above_low=True), "0.000"
    )
    sheet.gap()
    sheet.columns(BY_AGE).add(
        "Selectivity", "Selectivity, S", Input(selectivities, high=5, above_low=True), "0.000"
    )
    sheet.gap()
    echo = Formula(total, lambda: f"{book['SumOfSquares']}")
    sheet.value("", "SS at these values", echo, "0.000", "From further down this sheet.")
    _model(sheet, given, rates, misfit, near_best=total < _NEAR * best.ss)


def _model(
    sheet: Sheet, given: Inputs, rates: np.ndarray, misfit: np.ndarray, near_best: bool
) -> None:
    book = sheet.book
    catch, m, selectivity, effort = (
        book[name] for name in ("Catch", "NaturalM", "Selectivity", "Effort")
    )
    sheet.heading("Fishing mortality, F (per year)")
    sheet.note("F = S of the age × E of the year")
    sheet.hint("One formula fills the table if you put $ before S's column and before E's row.")
    f = sheet.grid(
        "ModelF",
        BY_AGE,
        BY_YEAR,
        Formula(rates, lambda a, t: f"{selectivity[a]}*{effort[t]}", answer=True),
        "0.000",
    )
    sheet.heading("The share caught, h")
    sheet.note("h = F / (F + M) × (1 − e^(−F−M)), so that C = N × h")
    share = sheet.grid(
        "ShareCaught",
        BY_AGE,
        BY_YEAR,
        Formula(
            catch_from(1.0, rates, given.m),
            lambda a, t: f"{f[a, t]}/({f[a, t]}+{m})*(1-EXP(-{f[a, t]}-{m}))",
            answer=True,
        ),
        "0.000",
    )

    sheet.heading("Residuals of the log catch ratio")
    sheet.note(
        "A cohort's size cancels out of the ratio of two of its catches. With ' for one age older "
        "and one year later, the model says C' / C = e^(−F−M) × h' / h."
    )
    sheet.note("ln(C' / C) − ln(h' / h) + F + M", "Residual")

    def residual(a: int, t: int) -> str:
        ratios = [f"LN({block[a + 1, t + 1]}/{block[a, t]})" for block in (catch, share)]
        return f"{ratios[0]}-{ratios[1]}+{f[a, t]}+{m}"

    residuals = sheet.grid(
        "RatioResiduals", *_PAIR_AXES, Formula(misfit, residual, answer=True), "0.00"
    )
    sheet.gap()
    ss = sheet.value(
        "SumOfSquares",
        "Sum of squares, SS",
        Formula((misfit**2).sum(), lambda: f"SUMSQ({residuals})", answer=True),
        "0.000",
    )
    z = f"({selectivity}*{effort}+{m})"
    sheet.check(
        "CheckModel",
        lambda: (
            f"AND(SUMPRODUCT(ABS({share}*{z}/({selectivity}*{effort})+EXP(-{z})-1))<{CLOSE},"
            f"SUMPRODUCT(ABS({catch[:-1, :-1]}/{share[:-1, :-1]}*EXP({residuals}-{f[:-1, :-1]}-{m})"
            f"*{share[1:, 1:]}/{catch[1:, 1:]}-1))<{CLOSE})"
        ),
        "With your residuals put back, the model gives each next catch. This does not show that "
        "the trial values are good.",
    )
    sheet.check(
        "CheckBestFit",
        lambda: f"{ss}<{_NEAR}*{book['MiddleSS']}",
        f"Your SS is within {_NEAR - 1:.0%} of the middle run's on the Fits sheet.",
        passed=near_best,
    )
    _diagnostics(sheet, residuals, misfit)


def _diagnostics(sheet: Sheet, residuals: Block, misfit: np.ndarray) -> None:
    sheet.heading("Which value to change")
    by_year = sheet.rows(_PAIR_AXES[1]).add(
        "ResidualByYear",
        "Mean residual",
        Formula(misfit.mean(axis=0), lambda t: f"AVERAGE({residuals[:, t]})"),
        "0.000",
    )
    sheet.gap()
    by_age = sheet.columns(_PAIR_AXES[0]).add(
        "ResidualByAge",
        "Mean residual",
        Formula(misfit.mean(axis=1), lambda a: f"AVERAGE({residuals[a, :]})"),
        "0.000",
    )

    def chart(unit: str, x: Block, y: Block, x_range: tuple[int, int]) -> Chart:
        series = [Series("Mean residual", x, y, "marked")]
        title = f"Mean residual by {unit.lower()}"
        return Chart(
            title,
            unit,
            "Log residual",
            series,
            x_range=x_range,
            y_range=(None, None),
            y_fmt="0.000",
        )

    sheet.charts(
        chart("Year", by_year.column_labels, by_year, YEAR_RANGE),
        chart("Age", by_age.row_labels, by_age, (AGES[0], AGES[-2])),
    )
    sheet.gap()
    sheet.question(
        "AnswerUnknowns",
        "How many values does this model fit, and to how many ratios? Why can it have residuals "
        "when an ordinary VPA has none?",
        f"{len(AGES) - 2} selectivities and {len(YEARS) - 1} efforts, to {misfit.size} ratios. An "
        "ordinary VPA has a free F for every catch, so it passes each error in the catch into F.",
    )
