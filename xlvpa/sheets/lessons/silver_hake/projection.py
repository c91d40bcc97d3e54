"""The Projection sheet: the three scenarios of Table 11."""

import numpy as np

from xlvpa.data.silver_hake import waldron
from xlvpa.engine.advice.projection import HIGHEST_F, QUOTA_MISSED, QUOTA_SLACK
from xlvpa.sheets.kit import Axis, Book, Cells, Chart, Fixed, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons._input_checks import unless_stopped
from xlvpa.sheets.lessons.silver_hake import ahead, production
from xlvpa.sheets.lessons.silver_hake.study import AHEAD, SCENARIOS, Study

_TITLES = {
    "First": "1: with cannibalism",
    "Second": "2: without",
    "Third": "3: with, at the F0.1 of 2",
}
_ALL_MET = "Every quota can be taken."
_MISSED = f"Warning: a quota needs an F above {HIGHEST_F:g}. That year lands less than its quota."


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Projection", "Three projections to 1990")

    def status() -> str:
        missed = "+".join(
            f'COUNTIF({book[name + "QuotaMet"]},"{QUOTA_MISSED}")' for name in SCENARIOS
        )
        return unless_stopped(book["InputStatus"], f'IF({missed}>0,"{_MISSED}","{_ALL_MET}")')

    missed = any(each.projection.quota_missed.any() for each in study.scenarios.values())
    sheet.status(Formula(_MISSED if missed else _ALL_MET, status))
    _add_settings(sheet, study)
    draw = sheet.reserve_charts(2)
    sheet.question(
        "AnswerProjection",
        "Cannibalism raises average recruitment by two thirds, yet the catches advised for 1989 "
        "and 1990 are close. Why? What does scenario 3 cost the stock?",
        "The extra recruits are the ones that get eaten: the same catches were used to find both "
        "stocks, so about as many fish reach the fishery. Scenario 3 lands about a sixth more in "
        "1989, for some 7% less biomass in 1990. M is fixed, so it gains nothing by removing "
        "cannibals.",
    )
    sheet.note("The tables by age are on the Ahead sheet; production is as on its own sheet.")
    sheet.hint("Landings are the sum over ages of F × mean numbers × weight.")
    for name, table_11 in zip(SCENARIOS, waldron.TABLE_11, strict=True):
        _add_scenario(sheet, study, name, table_11)

    def chart(row: str, title: str) -> Chart:
        years = book["First" + row].column_labels
        series = [
            Series(label, years, book[name + row], colour=colour)
            for colour, (name, label) in enumerate(_TITLES.items())
        ] + [
            Series(f"Printed {colour + 1}", years, book[f"{name}Printed{row}"], "points", colour)
            for colour, name in enumerate(_TITLES)
        ]
        return Chart(
            title, "Year", "Tonnes", series, x_range=(1985, 1991), x_fmt="0", y_fmt="#,##0"
        )

    draw(chart("Landings", "Landings"), chart("MeanBiomass", "Mean biomass"))
    ahead.add(book, study)


def _add_settings(sheet: Sheet, study: Study) -> None:
    inputs = study.inputs
    sheet.heading("Settings")
    sheet.value(
        "AdviceFrom",
        "F0.1 for scenario 1",
        Input(inputs.advice_from, choices=("paper", "ours")),
        remark="From the Yield sheet: with the paper's inputs, or with ours from the With sheet.",
    )
    sheet.value(
        "RecruitsFrom",
        "Recruits",
        Input(inputs.recruits_from, choices=("mean", "ricker")),
        remark="The 1977-1985 mean, as in the paper, or the curves on the Recruitment sheet.",
    )
    sheet.gap()
    table = sheet.rows(Axis("Year", AHEAD.labels[1:]))
    table.add("Quota", "Quota (t), or blank for F0.1", Input(inputs.quota), "#,##0")
    sheet.note(
        "1986 takes its known catch. The paper rounds the F0.1 of scenarios 2 and 3 to 0.53, so "
        "our landings in 1989 are a little higher."
    )


def _add_scenario(sheet: Sheet, study: Study, name: str, table_11: waldron.Scenario) -> None:
    book, scenario = sheet.book, study.scenarios[name]
    found = scenario.projection

    def advised() -> str:
        f01 = book["ReferenceF"]
        if name == "First":
            return f'IF({book["AdviceFrom"]}="paper",{f01[1]},{f01[2]})'
        return str(f01[0])

    def cells(table: str, t: int) -> Cells:
        return book[name + table][:, t]

    def year(t: int) -> production.Year:
        z = f"({cells('F', t)}+{book[SCENARIOS[name] + 'AverageM'].whole})"
        mid, start, end = (book[f"Ahead{each}Weight"].whole for each in ("", "Start", "End"))
        numbers, mean = cells("Numbers", t), cells("MeanNumbers", t)
        return production.Year(numbers, z, mean, mid, start, end, landings[t])

    def met(t: int) -> str:
        if t == 0:
            return '"ok"'
        return (
            f'IF({landings[t]}<N({book["Quota"][t - 1]})*(1-{QUOTA_SLACK:G}),"{QUOTA_MISSED}","ok")'
        )

    sheet.heading(f"Scenario {_TITLES[name]}")
    sheet.value(f"{name}AdvisedF", "F0.1", Formula(scenario.f, advised), "0.0000")
    table = sheet.rows(AHEAD)
    formula = Formula(found.f.max(axis=0), lambda t: f"MAX({cells('F', t)})")
    table.add(f"{name}HighestF", "Highest F at any age", formula, "0.000")
    table.add(
        f"{name}QuotaMet", "Quota", Formula(np.where(found.quota_missed, QUOTA_MISSED, "ok"), met)
    )
    formula = Formula(
        found.landings,
        lambda t: f"SUMPRODUCT({cells('F', t)},{cells('MeanNumbers', t)},{book['AheadWeight']})",
        answer=True,
    )
    landings = table.add(f"{name}Landings", "Landings (t)", formula, "#,##0")
    formula = Formula(
        found.numbers.sum(axis=0), lambda t: f"SUM({cells('Numbers', t)})", answer=True
    )
    table.add(f"{name}TotalNumbers", "Numbers (thousands)", formula, "#,##0")
    production.add_rows(table, name, scenario.production, year)
    sheet.gap()
    table = sheet.rows(Axis("Printed, Table 11", AHEAD.labels))
    table.add(f"{name}PrintedLandings", "Landings (t)", Fixed(table_11.landings), "#,##0")
    table.add(f"{name}PrintedNumbers", "Numbers (thousands)", Fixed(table_11.numbers), "#,##0")
    table.add(f"{name}PrintedMeanBiomass", "Mean biomass (t)", Fixed(table_11.biomass), "#,##0")
    table.add(
        f"{name}PrintedProduction", "Total production (t)", Fixed(table_11.production), "#,##0"
    )
