"""The Compare sheet: both finished fits beside the truth."""

from xlvpa.data.haddock import simulate_haddock
from xlvpa.sheets.kit import Block, Book, Chart, Fixed, Formula, Series
from xlvpa.sheets.lessons._haddock import BY_AGE, BY_YEAR, YEAR_RANGE, note_if_fixed
from xlvpa.sheets.lessons.tuning.data import METHODS, SURVEY_AGES, Inputs, call


def add(book: Book, given: Inputs) -> None:
    fits, weight = given.fits, given.data.weight
    assert weight is not None
    sheet = book.sheet("Compare", "ADAPT beside XSA")
    sheet.heading("The finished fits")
    note_if_fixed(sheet, "These fits")
    sheet.note("ADAPT here is the best fit, whatever the trial survivors on the Adapt sheet are.")

    def verdict(method: str) -> None:
        content = book.formula_if_live(
            fits[method].verdict, call=lambda: f"INDEX({call(book, method, 'status')},1,2)"
        )
        sheet.sentence(f"{method}Verdict", f"The {method.upper()} fit", content)

    for method in METHODS:
        verdict(method)
    draw = sheet.reserve_charts(2)

    sheet.heading("ADAPT's numbers (thousands)")
    content = book.formula_if_live(
        fits["Adapt"].numbers, call=lambda: call(book, "Adapt", "numbers")
    )
    sheet.grid("AdaptNumbers", BY_AGE, BY_YEAR, content, "#,##0")
    sheet.heading("ADAPT's residuals")
    content = book.formula_if_live(
        fits["Adapt"].residuals, call=lambda: call(book, "Adapt", "residuals")
    )
    sheet.grid("AdaptResiduals", SURVEY_AGES, BY_YEAR, content, "0.00")

    sheet.heading("By year")
    sheet.note("Biomass is the sum over ages of N × weight. XSA's tables are on the Xsa sheet.")
    rows = sheet.rows(BY_YEAR)

    def biomass(method: str) -> Block:
        content = Formula(
            (fits[method].numbers * weight).sum(axis=0),
            lambda t: f"SUMPRODUCT({book[f'{method}Numbers'][:, t]},{book['Weight']})",
        )
        return rows.add(f"{method}Biomass", f"{method.upper()} biomass (t)", content, "#,##0")

    def mean_residual(method: str) -> Block:
        content = Formula(
            fits[method].residuals.mean(axis=0),
            lambda t: f"AVERAGE({book[f'{method}Residuals'][:, t]})",
        )
        return rows.add(f"{method}ByYear", f"{method.upper()} mean residual", content, "0.00")

    tonnes = [Series(method.upper(), rows.labels, biomass(method)) for method in METHODS]
    true_tonnes = Fixed((simulate_haddock().numbers * weight).sum(axis=0))
    truth = rows.add("TrueBiomass", "Simulated truth (t)", true_tonnes, "#,##0")
    tonnes.append(Series("Truth", rows.labels, truth, "dashed", colour=6))
    means = [Series(m.upper(), rows.labels, mean_residual(m), "marked") for m in METHODS]
    draw(
        Chart("Biomass", "Year", "Biomass (t)", tonnes, x_range=YEAR_RANGE, y_fmt="#,##0"),
        Chart(
            "Mean residual of the survey",
            "Year",
            "ln(survey / predicted)",
            means,
            x_range=YEAR_RANGE,
            y_range=(None, None),
            y_fmt="0.00",
        ),
    )
    sheet.gap()
    sheet.question(
        "AnswerShrinkage",
        "F has been falling in this stock. Why is XSA's last biomass below ADAPT's?",
        "Shrinkage pulls the last F toward the higher F of earlier years, and a higher F on the "
        "same catch means fewer fish. It steadies the estimate, at the price of lagging a trend.",
    )
    sheet.question(
        "AnswerResiduals",
        "What pattern in the residuals would make you distrust the survey?",
        "A whole year of one sign, which suggests an unusual survey; or a run of years below zero "
        "and then above, which suggests that q has changed. Scatter with no pattern is expected.",
    )
