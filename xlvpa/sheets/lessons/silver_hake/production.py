"""The Production sheet, and the rows that the projections share with it."""

from collections.abc import Callable
from typing import NamedTuple

from xlvpa.engine.advice.production import Production
from xlvpa.sheets.kit import NOT_DEFINED, Block, Book, Cells, Chart, Formula, Series
from xlvpa.sheets.kit.sheet import Rows
from xlvpa.sheets.lessons.silver_hake.study import RUNS, YEAR_RANGE, YEARS, Study

EQUATION = (
    "Total production is the biomass of the recruits plus growth. Growth is what the cohorts gain "
    "over the year, N × (e^−Z × end weight − start weight), plus what their dead take with them, "
    "Z × mean biomass. Surplus is the total less natural deaths, the eaten included. Net is the "
    "surplus less landings. P/B is the total over mean biomass, and turnover its inverse."
)


class Year(NamedTuple):
    """One year's cells, each a column by age except the landings."""

    numbers: Cells
    z: str
    mean_numbers: Cells
    weight: Cells
    start_weight: Cells
    end_weight: Cells
    landings: Cells


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Production", "Production and turnover")
    draw = sheet.reserve_charts(4)
    sheet.note(EQUATION, "Equations")
    sheet.question(
        "AnswerProduction",
        "Total production is higher with cannibalism. Is there more for the fishery to take?",
        "Not reliably. The extra young fish grow and are then eaten, so they leave again as "
        "natural deaths. Surplus production, which is what can be landed, is higher in some years "
        "and lower in others.",
    )
    for name, run in study.runs.items():
        sheet.heading(RUNS[name])

        def year(t: int, name: str = name) -> Year:
            numbers, z, mean = (book[name + each][:, t] for each in ("Numbers", "Z", "MeanNumbers"))
            mid, start, end = (book[each + "Weight"][:, t] for each in ("", "Start", "End"))
            return Year(numbers, str(z), mean, mid, start, end, book["BiomassLanded"][t])

        add_rows(sheet.rows(YEARS), name, run.production, year, answers=name == "With")

    def chart(row: str, title: str, unit: str, fmt: str = "#,##0") -> Chart:
        series = [
            Series(label, book[name + row].column_labels, book[name + row])
            for name, label in RUNS.items()
        ]
        return Chart(
            title, "Year", unit, series, x_range=YEAR_RANGE, y_range=(None, None), y_fmt=fmt
        )

    draw(
        chart("Production", "Total production", "Tonnes"),
        chart("Surplus", "Surplus production", "Tonnes"),
        chart("Net", "Net production", "Tonnes"),
        chart("Turnover", "Turnover time", "Years", "0.0"),
    )


def add_rows(
    table: Rows, name: str, made: Production, year: Callable[[int], Year], *, answers: bool = False
) -> None:
    def row(key: str, label: str, formula: Formula, fmt: str = "#,##0") -> Block:
        return table.add(name + key, label, formula, fmt)

    def mean_biomass(t: int) -> str:
        return f"SUMPRODUCT({year(t).mean_numbers},{year(t).weight})"

    def recruitment(t: int) -> str:
        return f"INDEX({year(t).numbers},1)*INDEX({year(t).start_weight},1)"

    def dead(t: int) -> str:
        return f"SUMPRODUCT({year(t).z}*{year(t).mean_numbers}*{year(t).weight})"

    def gained(t: int) -> str:
        y = year(t)
        return f"SUMPRODUCT({y.numbers}*(EXP(-{y.z})*{y.end_weight}-{y.start_weight}))+{deaths[t]}"

    biomass = row("MeanBiomass", "Mean biomass (t)", Formula(made.mean_biomass, mean_biomass))
    deaths = row("Deaths", "All deaths (t)", Formula(made.natural_deaths + made.landings, dead))
    recruits = row("RecruitBiomass", "Recruits (t)", Formula(made.recruitment, recruitment))
    growth = row("Growth", "Growth (t)", Formula(made.growth, gained))
    formula = Formula(made.total, lambda t: f"{recruits[t]}+{growth[t]}", answer=answers)
    total = row("Production", "Total production (t)", formula)
    formula = Formula(
        made.surplus, lambda t: f"{total[t]}-({deaths[t]}-{year(t).landings})", answer=answers
    )
    surplus = row("Surplus", "Surplus production (t)", formula)
    formula = Formula(made.net, lambda t: f"{surplus[t]}-{year(t).landings}", answer=answers)
    row("Net", "Net production (t)", formula)
    formula = Formula(made.per_biomass, lambda t: f"{total[t]}/{biomass[t]}", answer=answers)
    rate = row("PerBiomass", "P/B (per year)", formula, "0.00")
    formula = Formula(made.turnover_years, lambda t: f'IF({rate[t]}>0,1/{rate[t]},"{NOT_DEFINED}")')
    row("Turnover", "Turnover (years)", formula, "0.00")
