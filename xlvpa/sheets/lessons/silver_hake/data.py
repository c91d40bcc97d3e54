"""The Data sheet."""

from functools import partial

from xlvpa.engine.advice.production import year_end_weights
from xlvpa.sheets.kit import Book, Formula, Input
from xlvpa.sheets.lessons.silver_hake.study import AGES, YEARS, Study
from xlvpa.sheets.lessons.silver_hake.weights import EQUATION, end_weight, start_weight


def add(book: Book, study: Study) -> None:
    inputs = study.inputs
    sheet = book.sheet("Data", "Catches, weights and assumptions")
    sheet.heading("Assumptions")
    sheet.value(
        "TerminalF",
        "Full F in 1986",
        Input(inputs.terminal_f, low=0.01, high=2),
        "0.00",
        "Assumed, not tuned. Times selectivity, it gives F at ages 1 to 8 in the last year.",
    )
    sheet.gap()
    table = sheet.columns(AGES)
    rate, share = partial(Input, low=0.01, high=2), partial(Input, low=0.001, high=1)
    table.add("WithoutM", "Without: M (per year)", rate(inputs.without_m), "0.00")
    table.add("WithM", "With: residual M (per year)", rate(inputs.with_m), "0.00")
    table.add(
        "WithoutSelectivity", "Without: selectivity", share(inputs.without_selectivity), "0.000"
    )
    table.add("WithSelectivity", "With: selectivity", share(inputs.with_selectivity), "0.000")
    sheet.gap()
    oldest = Input(inputs.oldest_f, low=0.01, high=3)
    sheet.rows(YEARS).add("OldestF", "F at age 9 (per year)", oldest, "0.000")
    sheet.note(
        "The paper's F and Z at age 9 disagree with each other. These are the rates that give its "
        "numbers at age 9, and both analyses use them."
    )
    sheet.heading("Catch (thousands)")
    sheet.note(
        "Only 1986 is printed. Earlier catches are the printed F times mean numbers, so our F "
        "agrees with the paper's partly by construction."
    )
    sheet.grid("Catch", AGES, YEARS, Input(inputs.catch, above_low=True), "#,##0")
    sheet.heading("Weight at mid-year (kg)")
    sheet.note("The printed mean biomass over mean numbers.")
    weight = sheet.grid("Weight", AGES, YEARS, Input(inputs.weight, above_low=True), "0.000")
    start, end = year_end_weights(inputs.weight)
    sheet.heading("Weight at the start of the year (kg)")
    sheet.note(EQUATION, "Equation")
    sheet.grid("StartWeight", AGES, YEARS, Formula(start, partial(start_weight, weight)), "0.000")
    sheet.heading("Weight at the end of the year (kg)")
    sheet.grid("EndWeight", AGES, YEARS, Formula(end, partial(end_weight, weight)), "0.000")
