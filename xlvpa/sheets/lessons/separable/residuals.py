"""The Residuals sheet: what a change in the fishery does to a separable fit."""

from xlvpa.data.haddock import CHANGE_YEAR, simulate_haddock
from xlvpa.sheets.kit import Book, Chart, Formula, Series, Sheet
from xlvpa.sheets.lessons._haddock import (
    AGES,
    BY_AGE,
    BY_YEAR,
    YEAR_RANGE,
    note_if_fixed,
)
from xlvpa.sheets.lessons.separable.fits import MIDDLE, Inputs, call

_GROUPS = {"Young": slice(0, 2), "Old": slice(3, len(AGES))}


def add(book: Book, given: Inputs) -> None:
    sheet = book.sheet("Residuals", "Reading the residuals")
    sheet.heading("Two fisheries")
    sheet.note(
        "The first is the one on the Model sheet. The second fishes the same year classes with "
        "the same effort, but in one year it changed its nets. Each is fitted by least squares, "
        "with the middle terminal F."
    )
    note_if_fixed(sheet, "The residuals on this sheet")
    draw = sheet.reserve_charts(2)
    sheet.heading("The second fishery's catch (thousands)")
    caught = simulate_haddock(mesh_change=True).stock.catch
    sheet.grid("SecondCatch", BY_AGE, BY_YEAR, book.input_if_live(caught, above_low=True), "#,##0")
    draw(_fishery(sheet, given, "First", "Catch"), _fishery(sheet, given, "Second", "SecondCatch"))
    sheet.heading("Questions")
    sheet.question(
        "AnswerChange",
        "When did the second fishery change its nets, and did the mesh get wider or finer?",
        f"In {CHANGE_YEAR}, to a wider mesh. Young fish were caught more than the one selectivity "
        "predicts before then, and less after. Random errors would change sign from year to year.",
    )
    sheet.question(
        "AnswerRecruits",
        "What does the fit then get wrong about the latest year classes, and what would you do?",
        "It reads the small catches of young fish as weak year classes, although the nets spared "
        "them. Fit only the years since the change, or give each period its own selectivity.",
    )


def _fishery(sheet: Sheet, given: Inputs, name: str, catch: str) -> Chart:
    book, fit = sheet.book, given.fit(MIDDLE, "least-squares", mesh_change=name == "Second")
    sheet.heading(f"The {name.lower()} fishery: ln(observed catch / fitted catch)")
    verdict = f"INDEX({call(book, MIDDLE, 'status', 'least-squares', catch)},1,2)"
    sheet.sentence(
        f"{name}Verdict", "The fit", book.formula_if_live(fit.verdict, call=verdict.__str__)
    )
    table = call(book, MIDDLE, "residuals", "least-squares", catch)
    residuals = sheet.grid(
        f"{name}Residuals",
        BY_AGE,
        BY_YEAR,
        book.formula_if_live(fit.residuals, call=table.__str__),
        "0.00",
    )
    sheet.gap()
    sheet.hint("Average each year's residuals over the ages that the row names.")
    rows = sheet.rows(BY_YEAR)

    def mean(group: str, ages: slice) -> Series:
        label = f"ages {AGES[ages][0]} to {AGES[ages][-1]}"
        content = Formula(
            fit.residuals[ages].mean(axis=0),
            lambda t: f"AVERAGE({residuals[ages, t]})",
            answer=True,
        )
        block = rows.add(f"{name}{group}", f"Mean of {label}", content, "0.00")
        return Series(label.capitalize(), rows.labels, block, "marked")

    return Chart(
        f"The {name.lower()} fishery",
        "Year",
        "Mean log residual",
        [mean(group, ages) for group, ages in _GROUPS.items()],
        x_range=YEAR_RANGE,
        y_range=(-0.8, 0.8),
        y_fmt="0.0",
    )
