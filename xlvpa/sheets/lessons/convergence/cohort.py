"""The Cohort sheet: one cohort worked back from a wrong terminal F."""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.baranov import pope_numbers
from xlvpa.engine.classical.equations import Pope
from xlvpa.sheets.kit import CLOSE, Axis, Block, Book, Chart, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons._haddock import AGES


@dataclass(frozen=True)
class Inputs:
    recruits: float = 10_000
    m: float = 0.2
    heavy_f: float = 0.6
    light_f: float = 0.1
    guess: float = 0.5


def add(book: Book, given: Inputs) -> None:
    sheet = book.sheet("Cohort", "One cohort, one wrong guess")
    sheet.heading("Settings")
    sheet.value("Recruits", "Fish at age 1", Input(given.recruits, above_low=True), "#,##0")
    sheet.value("CohortM", "Natural mortality, M", Input(given.m, high=2), "0.00", "Per year.")
    for name, f in (("Heavy", given.heavy_f), ("Light", given.light_f)):
        content = Input(f, low=0.01, high=2)
        sheet.value(f"{name}F", f"{name} fishing, F", content, "0.00", "Per year, at every age.")
    sheet.value(
        "GuessShare",
        "Your guess over the true F",
        Input(given.guess, low=0.05, high=10),
        "0.00",
        "At the oldest age. 0.5 guesses half of the true F.",
    )
    errors = {
        f"{name} fishing": _fishery(sheet, given, name, f)
        for name, f in (("Heavy", given.heavy_f), ("Light", given.light_f))
    }
    sheet.heading("How fast the error fades")
    sheet.charts(
        Chart(
            "Error in numbers at each age",
            "Age",
            "VPA over true numbers, less 1",
            [Series(name, block.row_labels, block, "marked") for name, block in errors.items()],
            x_range=(AGES[0], AGES[-1]),
            y_range=(None, None),
            y_fmt="0%",
        )
    )
    sheet.gap()
    sheet.question(
        "AnswerRate",
        "By what factor does the error shrink with each step back? Does M change that factor?",
        "By e^(−F). The surplus fish and the true ones are both raised by e^M, so M cancels; only "
        "the catch, which is known, dilutes the error. After several steps the factor is "
        "e^(−sum of F).",
    )
    sheet.question(
        "AnswerLight",
        "What does this mean for a stock that is hardly fished?",
        "Its catches are a small part of the cohort, so even the recruits keep much of the error. "
        "VPA then mostly hands back the guess, and surveys must carry the assessment.",
    )


def _fishery(sheet: Sheet, given: Inputs, name: str, rate: float) -> Block:
    book = sheet.book
    m, f = book["CohortM"], book[f"{name}F"]
    truth = given.recruits * np.exp(-(rate + given.m) * (AGES - AGES[0]))
    caught = truth / Pope().numbers_at(1.0, rate, given.m)
    estimate = np.full(len(AGES), Pope().numbers_at(caught[-1], rate * given.guess, given.m))
    for a in range(len(AGES) - 2, -1, -1):
        estimate[a] = pope_numbers(caught[a], estimate[a + 1], given.m)

    def alive(a: int) -> str:
        return f"{true[a - 1]}*EXP(-{f}-{m})" if a else f"{book['Recruits']}"

    def worked_back(a: int) -> str:
        if a == len(AGES) - 1:
            return f"{catch[a]}*EXP({m}/2)/(1-EXP(-{f}*{book['GuessShare']}))"
        return f"{numbers[a + 1]}*EXP({m})+{catch[a]}*EXP({m}/2)"

    sheet.heading(f"{name} fishing")
    sheet.note(
        "N = C × e^(M/2) / (1 − e^(−guessed F)); the catch is taken at mid-year", "Oldest age"
    )
    sheet.note("N = (N one age older) × e^M + C × e^(M/2)", "Younger ages")
    sheet.hint(f"Start at the bottom. The guessed F is {name}F times GuessShare.")
    table = sheet.columns(Axis("Age", AGES))
    true = table.add(f"{name}Truth", "True N (fish)", Formula(truth, alive), "#,##0.0")
    catch = table.add(
        f"{name}Catch",
        "Catch (fish)",
        Formula(caught, lambda a: f"{true[a]}*EXP(-{m}/2)*(1-EXP(-{f}))"),
        "#,##0.0",
    )
    numbers = table.add(
        f"{name}Numbers", "VPA N (fish)", Formula(estimate, worked_back, answer=True), "#,##0.0"
    )
    error = table.add(
        f"{name}Error",
        "VPA / true − 1",
        Formula(estimate / truth - 1, lambda a: f"{numbers[a]}/{true[a]}-1", answer=True),
        "0.0%",
    )
    sheet.gap()
    sheet.check(
        f"Check{name}",
        lambda: (
            f"AND(SUMPRODUCT(ABS({error[:-1]}-{error[1:]}*{true[1:]}/{true[:-1]}*EXP({m})))<{CLOSE},"
            f"ABS((1+{error[-1]})*(1-EXP(-{f}*{book['GuessShare']}))+EXP(-{f})-1)<{CLOSE})"
        ),
        "Your errors start from the guess and shrink at the rate that theory gives.",
    )
    return error
