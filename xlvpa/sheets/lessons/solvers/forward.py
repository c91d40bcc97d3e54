"""The Forward sheet: one cohort through one year."""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.baranov import catch_from, mean_survival
from xlvpa.sheets.kit import CLOSE, Axis, Book, Chart, Formula, Input, Series


@dataclass(frozen=True)
class Inputs:
    numbers: float = 1000
    f: float = 1.2
    m: float = 0.6
    timing: float = 0.5
    compared_m: tuple[float, ...] = (0.1, 0.2, 0.5, 1.0)

    @property
    def catch(self) -> float:
        return float(catch_from(self.numbers, self.f, self.m))

    @property
    def survivors(self) -> float:
        return float(self.numbers * np.exp(-self.f - self.m))


def add(book: Book, given: Inputs) -> None:
    sheet = book.sheet("Forward", "The catch equation, forward")
    sheet.heading("The cohort")
    numbers = sheet.value(
        "TrueNumbers", "Numbers at the start, N", Input(given.numbers, above_low=True), "#,##0"
    )
    f = sheet.value(
        "TrueF", "Fishing mortality, F", Input(given.f, low=0.01, high=5), "0.00", "Per year."
    )
    m = sheet.value(
        "NaturalM", "Natural mortality, M", Input(given.m, low=0.01, high=2), "0.00", "Per year."
    )

    sheet.heading("Its year")
    sheet.note("Z = F + M.   N' = N × e^(−Z).   C = N × (F / Z) × (1 − e^(−Z))", "Baranov")
    sheet.hint("The blue cells have names, so you can type TrueNumbers, TrueF and NaturalM.")
    total = given.f + given.m
    z = sheet.value(
        "TotalZ", "Total mortality, Z", Formula(total, lambda: f"{f}+{m}", answer=True), "0.00"
    )
    survivors = sheet.value(
        "Survivors",
        "Survivors, N' (fish)",
        Formula(given.survivors, lambda: f"{numbers}*EXP(-{z})", answer=True),
        "#,##0.00",
    )
    catch = sheet.value(
        "Catch",
        "Catch, C (fish)",
        Formula(
            given.catch,
            lambda: f"{numbers}*{f}/{z}*(1-EXP(-{z}))",
            call=lambda: f"BaranovCatch({m},{f},{numbers})",
            answer=True,
        ),
        "#,##0.00",
    )
    sheet.check(
        "CheckForward",
        lambda: (
            f"AND(ABS(LN({numbers}/{survivors})-{f}-{m})<{CLOSE},"
            f"ABS(({catch}*(1+{m}/{f})+{survivors})/{numbers}-1)<{CLOSE})"
        ),
        "Your catch, the natural deaths that go with it and your survivors add up to N.",
    )

    sheet.heading("Month by month")
    draw = sheet.reserve_charts(1)
    sheet.gap()
    months = np.arange(13)
    table = sheet.columns(Axis("Months gone", months))
    month = table.labels
    alive = table.add(
        "Alive",
        "Alive (fish)",
        Formula(
            given.numbers * np.exp(-total * months / 12),
            lambda i: f"{numbers}*({survivors}/{numbers})^({month[i]}/12)",
        ),
        "#,##0",
    )
    fish_years = given.numbers * months / 12 * mean_survival(total * months / 12)
    caught = table.add(
        "CaughtSoFar",
        "Caught (fish)",
        Formula(
            given.f * fish_years,
            lambda i: f"{catch}*({numbers}-{alive[i]})/({numbers}-{survivors})",
        ),
        "#,##0",
    )
    died = table.add(
        "DiedSoFar",
        "Died naturally (fish)",
        Formula(given.m * fish_years, lambda i: f"{numbers}-{alive[i]}-{caught[i]}"),
        "#,##0",
    )
    fates = {"Alive": alive, "Caught": caught, "Died naturally": died}
    series = [Series(name, month, block) for name, block in fates.items()]
    draw(Chart("The cohort through its year", "Months gone", "Fish", series, x_range=(0, 12)))
    sheet.gap()
    sheet.question(
        "AnswerForward",
        "Double F. Why does the catch not double, and why do fewer fish die naturally?",
        "F is a rate on the fish still alive. Harder fishing thins the cohort sooner, so fewer "
        "are left, both to be caught later in the year and to die of other causes.",
    )
