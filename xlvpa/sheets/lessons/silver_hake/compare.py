"""The Compare sheet: the two analyses side by side, and beside Table 9."""

import numpy as np

from xlvpa.data.silver_hake import printed
from xlvpa.sheets.kit import Block, Book, Chart, Fixed, Formula, Series, Sheet
from xlvpa.sheets.lessons.silver_hake.study import AGES, PREY_AGES, YEAR_RANGE, YEARS, Study

_AGREEMENT_PERCENT = 0.5


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Compare", "What cannibalism changes")
    draw = sheet.reserve_charts(4)
    sheet.question(
        "AnswerCompare",
        "Counting the eaten fish raises the numbers at age 1, but lowers them at age 3. Why?",
        "A VPA rebuilds the fish needed to explain all deaths. At ages 1 and 2, cannibalism and "
        "residual M together exceed 0.4, so more are needed. At ages 3 and 4 few are eaten and "
        "the residual M is only 0.2, so fewer are: that part is an assumption, not a finding.",
    )
    _add_differences(sheet, study)
    _add_printed(sheet, study)
    years = book["Catch"].column_labels

    def by_age(block: Block) -> list[Series]:
        return [Series(f"Age {a + 1}", years, block[a, :], "marked") for a in range(len(PREY_AGES))]

    recruits = [
        Series("With cannibalism", years, book["WithNumbers"][0, :]),
        Series("Without", years, book["WithoutNumbers"][0, :]),
        Series("Printed, with", years, book["PrintedNumbers"][0, :], "points", colour=0),
    ]
    removed = [
        Series("Eaten, ages 1-4", years, book["BiomassEaten"], colour=2),
        Series("Landed", years, book["BiomassLanded"], colour=6),
    ]
    plots = (
        ("Recruits", "Thousands at age 1", recruits, "#,##0"),
        ("Cannibalism mortality", "Per year", by_age(book["CannibalismM"]), "0.0"),
        ("Change in numbers with cannibalism", "%", by_age(book["NumbersChange"]), "0"),
        ("Eaten and landed", "Tonnes", removed, "#,##0"),
    )
    draw(
        *(
            Chart(title, "Year", unit, series, x_range=YEAR_RANGE, y_range=(None, None), y_fmt=fmt)
            for title, unit, series, fmt in plots
        )
    )


def _add_differences(sheet: Sheet, study: Study) -> None:
    book, inputs, prey = sheet.book, study.inputs, slice(len(PREY_AGES))
    cannibal, ordinary, weight = study.runs["With"], study.runs["Without"], book["Weight"]
    sheet.heading("Eaten and landed (t)")
    table = sheet.rows(YEARS)
    eaten = Formula(
        cannibal.vpa.biomass_eaten(inputs.weight).sum(axis=0),
        lambda t: f"SUMPRODUCT({book['Eaten'][:, t]},{weight[prey, t]})",
    )
    table.add("BiomassEaten", "Eaten", eaten, "#,##0")
    landed = Formula(
        cannibal.production.landings, lambda t: f"SUMPRODUCT({book['Catch'][:, t]},{weight[:, t]})"
    )
    table.add("BiomassLanded", "Landed", landed, "#,##0")
    sheet.heading("Change in numbers with cannibalism (%)")
    sheet.note(
        "The two analyses also assume different selectivities in 1986, which accounts for much of "
        "the change in the last years. Make them equal on the Data sheet to see cannibalism alone."
    )
    change = _percent_above(
        book["WithNumbers"], book["WithoutNumbers"], cannibal.vpa.numbers / ordinary.vpa.numbers
    )
    sheet.grid("NumbersChange", AGES, YEARS, change, "0")
    sheet.heading("Change in F with cannibalism (%)")
    change = _percent_above(book["WithF"], book["WithoutF"], cannibal.f / ordinary.f)
    sheet.grid("FChange", AGES, YEARS, change, "0")


def _add_printed(sheet: Sheet, study: Study) -> None:
    book, table_9 = sheet.book, printed("waldron_numbers")
    sheet.heading("Printed numbers with cannibalism, Table 9 (thousands)")
    quoted = sheet.grid("PrintedNumbers", AGES, YEARS, Fixed(table_9), "#,##0")
    sheet.heading("Ours above the printed (%)")
    gap = _percent_above(book["WithNumbers"], quoted, study.runs["With"].vpa.numbers / table_9)
    gaps = sheet.grid("PrintedGap", AGES, YEARS, gap, "0.00")
    sheet.check(
        "CheckNumbers",
        lambda: f"AND(COUNT({gaps})>0,MAX({gaps},-MIN({gaps}))<{_AGREEMENT_PERCENT})",
        f"Every number is within {_AGREEMENT_PERCENT}% of Table 9. It can hold only for the "
        "paper's inputs.",
        passed=bool(np.abs(gap.values).max() < _AGREEMENT_PERCENT),
    )
    sheet.heading("Printed cannibalism mortality, Table 9 (per year)")
    quoted_m = Fixed(printed("waldron_cannibalism_m"))
    sheet.grid("PrintedCannibalismM", PREY_AGES, YEARS, quoted_m, "0.000")


def _percent_above(top: Block, bottom: Block, times: np.ndarray) -> Formula:
    return Formula(100 * (times - 1), lambda a, t: f"100*({top[a, t]}/{bottom[a, t]}-1)")
