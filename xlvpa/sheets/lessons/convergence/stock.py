"""The Stock sheet: three VPAs of one catch table."""

from dataclasses import dataclass

import numpy as np

from xlvpa.data import haddock
from xlvpa.engine.classical.catches import checked_catches
from xlvpa.engine.classical.vpa import Rules, vpa
from xlvpa.sheets.kit import CLOSE, Axis, Block, Book, Chart, Fixed, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons import _haddock as shared
from xlvpa.sheets.lessons._haddock import AGES, BY_AGE, BY_YEAR, YEAR_RANGE, YEARS

_RULES = Rules(equation="pope", terminal_equation="pope", oldest_ratio=1)
_GUESSES = ("Low", "Middle", "High")
_SHOWN_ROW = 3  # the first fully selected age


@dataclass(frozen=True)
class Inputs:
    m: float = haddock.M
    terminal_f: tuple[float, ...] = (0.2, 0.45, 1.0)
    selectivity: tuple[float, ...] = tuple(haddock.SELECTIVITY[:-1])


def add(book: Book, given: Inputs) -> None:
    truth = haddock.simulate_haddock()
    stock = truth.stock
    assert stock.weight is not None
    last_f = np.outer(given.terminal_f, [*given.selectivity, given.selectivity[-1]])
    runs = vpa(checked_catches(stock.catch, given.m), _RULES, terminal_f=last_f)

    sheet = book.sheet("Stock", "A whole stock, three guesses")
    sheet.heading("Settings")
    m = sheet.value("StockM", "Natural mortality, M", Input(given.m, high=1), "0.00", "Per year.")
    for name, guess in zip(_GUESSES, given.terminal_f, strict=True):
        content = Input(guess, low=0.01, high=3)
        sheet.value(f"{name}Guess", f"{name} terminal F", content, "0.00", "At a selectivity of 1.")
    sheet.heading("The result")
    draw = sheet.reserve_charts(2)

    sheet.heading("Catch (thousands)")
    catch = sheet.grid("Catch", BY_AGE, BY_YEAR, Fixed(stock.catch), "#,##0")
    sheet.gap()
    weight = sheet.columns(BY_AGE).add("Weight", "Weight (kg)", Fixed(stock.weight[:, 0]), "0.000")
    sheet.gap()
    sheet.columns(Axis("Age", AGES[:-1])).add(
        "Selectivity",
        f"Selectivity in {YEARS[-1]}",
        Input(given.selectivity, low=0.001, high=2),
        "0.00",
    )
    tables = [_numbers(sheet, name, n) for name, n in zip(_GUESSES, runs.numbers, strict=True)]

    sheet.heading("Biomass (t)")
    sheet.note("The sum over ages of N × weight. SUMPRODUCT does it in one call.")
    rows = sheet.rows(BY_YEAR)
    tonnes = (runs.numbers * stock.weight).sum(axis=1)

    def biomass(name: str, n: Block, values: np.ndarray) -> Block:
        content = Formula(values, lambda t: f"SUMPRODUCT({n[:, t]},{weight})", answer=True)
        return rows.add(f"{name}Biomass", f"{name} terminal F", content, "#,##0")

    biomasses = list(map(biomass, _GUESSES, tables, tonnes))
    true_tonnes = Fixed((truth.numbers * stock.weight).sum(axis=0))
    biomasses.append(rows.add("TrueBiomass", "Simulated truth", true_tonnes, "#,##0"))
    rows.add(
        "Disagreement",
        "Low over high",
        Formula(tonnes[0] / tonnes[2], lambda t: f"{biomasses[0][t]}/{biomasses[2][t]}"),
        "0.00",
    )

    sheet.heading(f"F at age {AGES[_SHOWN_ROW]} (per year)")
    sheet.note("F = −ln(1 − C × e^(M/2) / N)")
    f_rows = sheet.rows(BY_YEAR)

    def rate(name: str, n: Block, values: np.ndarray) -> Block:
        def cell(t: int) -> str:
            return f"-LN(1-{catch[_SHOWN_ROW, t]}*EXP({m}/2)/{n[_SHOWN_ROW, t]})"

        return f_rows.add(f"{name}Rate", f"{name} terminal F", Formula(values, cell), "0.000")

    rates = list(map(rate, _GUESSES, tables, runs.f[:, _SHOWN_ROW]))
    rates.append(f_rows.add("TrueRate", "Simulated truth", Fixed(truth.f[_SHOWN_ROW]), "0.000"))
    draw(
        _chart("Biomass", "Biomass (t)", biomasses, "#,##0"),
        _chart(f"F at age {AGES[_SHOWN_ROW]}", "F (per year)", rates, "0.0"),
    )
    _questions(sheet)


def _numbers(sheet: Sheet, name: str, values: np.ndarray) -> Block:
    book = sheet.book
    catch, m, selectivity, guess = (
        book[each] for each in ("Catch", "StockM", "Selectivity", f"{name}Guess")
    )
    sheet.heading(f"Numbers from the {name.lower()} terminal F (thousands)")
    if name == _GUESSES[0]:
        sheet.note("N = C × e^(M/2) / (1 − e^(−terminal F × selectivity))", "Last year")
        shared.explain_pope_cells(sheet)
        sheet.hint("Fill the last column, then the oldest age, then one formula for all the rest.")

    def cell(a: int, t: int) -> str:
        if t == len(YEARS) - 1 and a < len(AGES) - 1:
            return f"{catch[a, t]}*EXP({m}/2)/(1-EXP(-{guess}*{selectivity[a]}))"
        return shared.pope_cell(numbers, catch, m, a, t)

    numbers = sheet.grid(
        f"{name}Stock", BY_AGE, BY_YEAR, Formula(values, cell, answer=True), "#,##0"
    )
    last_catch = f"{numbers[:-1, -1]}*EXP(-{m}/2)*(1-EXP(-{guess}*{selectivity}))"
    sheet.gap()
    sheet.check(
        f"Check{name}Stock",
        lambda: (
            f"AND({shared.cohorts_follow(numbers, catch, m)},"
            f"SUMPRODUCT(ABS({last_catch}/{catch[:-1, -1]}-1))<{CLOSE})"
        ),
        "Your numbers give back every catch. So would those from any other terminal F.",
    )
    return numbers


def _chart(title: str, y_title: str, rows: list[Block], y_fmt: str) -> Chart:
    *guesses, truth = rows
    series = [
        Series(f"{name} F", row.column_labels, row)
        for name, row in zip(_GUESSES, guesses, strict=True)
    ]
    series.append(Series("Truth", truth.column_labels, truth, "dashed", colour=6))
    return Chart(title, "Year", y_title, series, x_range=YEAR_RANGE, y_fmt=y_fmt)


def _questions(sheet: Sheet) -> None:
    sheet.heading("Questions")
    sheet.question(
        "AnswerYears",
        "In which years do the three runs agree, and what would each tell a manager today?",
        "They agree closely until about six years before the end, then fan out to a factor of "
        "about four. The low F says that the stock has boomed and the high F that it has shrunk. "
        "All three fit the catch exactly, so it takes other data, such as a survey, to choose.",
    )
    sheet.question(
        "AnswerWrongM",
        "Set M to 0.4. The runs still agree about the past. Are they right?",
        "No: all three are now well above the truth. Convergence removes the error of the terminal "
        "F only. A wrong M, or catch that was never reported, stays in every year.",
    )
