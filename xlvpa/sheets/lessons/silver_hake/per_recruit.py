"""The Yield sheet: Thompson and Bell's curve, with Tables 10a and 10b beside it."""

import numpy as np

from xlvpa.data.silver_hake import waldron
from xlvpa.engine.advice.per_recruit import NO_MAXIMUM, sum_before
from xlvpa.sheets.kit import Axis, Block, Book, Chart, Fixed, Formula, Input, Series, Sheet
from xlvpa.sheets.kit.sheet import Columns
from xlvpa.sheets.lessons.silver_hake import searches
from xlvpa.sheets.lessons.silver_hake.life import Life
from xlvpa.sheets.lessons.silver_hake.study import AGES, COLOURS, LIVES, Study

_TRIALS = np.arange(16) / 10
_NAMES = list(LIVES)
_CURVES = Axis("", list(LIVES.values()))


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Yield", "Yield per recruit and F0.1")
    draw = sheet.reserve_charts(2)
    _add_reference_points(sheet, study)
    _add_ages(sheet, study)
    curves = _add_curves(sheet, study)
    f01, yields = book["ReferenceF"], book["ReferenceYield"]
    lines = [
        Series(label, curve.row_labels, curve, colour=COLOURS[name])
        for (name, label), curve in zip(LIVES.items(), curves, strict=True)
    ]
    points = Series("F0.1", f01, yields, "points", colour=6)
    ages = book["PaperM"].row_labels
    deaths = [
        Series(label, ages, Life.of(book, name).m, "marked", COLOURS[name])
        for name, label in LIVES.items()
    ]
    draw(
        Chart(
            "Yield per recruit", "Full F", "kg", [*lines, points], x_range=(0, 1.5), y_fmt="0.00"
        ),
        Chart("Natural mortality behind each curve", "Age", "Per year", deaths, x_range=(1, 9)),
    )


def _add_reference_points(sheet: Sheet, study: Study) -> None:
    book, lives = sheet.book, list(study.lives.values())
    quoted = (waldron.TABLE_10A, waldron.TABLE_10B)
    sheet.heading("Reference points")
    sheet.note(
        "F0.1 is where the curve rises a tenth as fast as at F = 0. Fmax is its first peak.",
        "Definitions",
    )
    table = sheet.rows(_CURVES)

    def found(point: str, i: int) -> str:
        if book.has_functions:
            return f"PerRecruit{point}({Life.of(book, _NAMES[i]).arguments})"
        return searches.reference_point(book, _NAMES[i], point)

    formula = Formula(list(study.f01.values()), lambda i: found("F01", i))
    f01 = table.add("ReferenceF", "F0.1", formula, "0.0000")
    table.add("PrintedF", "Printed", Fixed([*(each.f01 for each in quoted), np.nan]), "0.0000")
    formula = Formula(
        [float(life.yield_at(life.f01())) for life in lives],
        lambda i: Life.of(book, _NAMES[i]).yield_at(f01[i]),
        answer=True,
    )
    table.add("ReferenceYield", "Yield per recruit at F0.1 (kg)", formula, "0.0000")
    printed_yield = Fixed([*(each.yield_at_f01 for each in quoted), np.nan])
    table.add("PrintedYield", "Printed", printed_yield, "0.0000")
    formula = Formula([life.fmax() or NO_MAXIMUM for life in lives], lambda i: found("Fmax", i))
    table.add("PeakF", "Fmax", formula, "0.0000")
    table.add("PrintedPeakF", "Printed", Fixed([*(each.fmax for each in quoted), np.nan]), "0.0000")
    sheet.note(
        "Table 10b's results follow only from the selectivity of Table 10a, not from the one "
        "printed above them, and its M is not an average of Table 9. The middle curve uses what "
        "reproduces it. The last uses the selectivity and the average M of the With sheet.",
        "Where the paper differs",
    )
    sheet.question(
        "AnswerYield",
        "The paper concludes that cannibalism lowers F0.1 by a fifth. Does that survive in the "
        "last column? And what does no yield-per-recruit curve allow for?",
        "Not at that size: with the VPA's own selectivity and M, much of the fall goes. All three "
        "curves hold M fixed as F rises. In truth, fishing harder removes cannibals, which lowers "
        "M on the young.",
    )


def _add_ages(sheet: Sheet, study: Study) -> None:
    book, inputs = sheet.book, study.inputs
    sheet.heading("By age")
    table = sheet.columns(AGES)
    for name, header, weight in (
        ("Without", "Weight, Table 10a (kg)", inputs.without_yield_weight),
        ("With", "Weight, Table 10b (kg)", inputs.with_yield_weight),
    ):
        table.add(f"{name}YieldWeight", header, Input(weight, above_low=True), "0.000")
    table.add("PaperM", "M, Table 10b", Input(inputs.paper_m, low=0.01, high=5), "0.000")
    sheet.heading("Selectivity (s) and M, summed over all younger ages")
    table = sheet.columns(AGES)
    for name, life in study.lives.items():
        selectivity, m = (book[each] for each in Life.NAMES[name][1:])
        label = "Paper's" if name == "Paper" else name
        _add_sum(table, f"{name}SelectivityBefore", f"{label}, s", selectivity, life.selectivity)
        _add_sum(table, f"{name}MBefore", f"{label}, M", m, life.m)


def _add_sum(table: Columns, name: str, header: str, of: Block, values: np.ndarray) -> None:
    formula = Formula(sum_before(values), lambda a: f"SUM({of[:a]})" if a else "0")
    table.add(name, header, formula, "0.000")


def _add_curves(sheet: Sheet, study: Study) -> list[Block]:
    book = sheet.book
    sheet.heading("Yield per recruit (kg)")
    sheet.note(
        "The sum over ages of weight × N × s F / Z × (1 − e^−Z). s is selectivity, Z = s F + M, "
        "and N = e^−(the sum of Z over all younger ages).",
        "Equation",
    )
    sheet.hint(
        "PerRecruitYield(weight, selectivity, M, F) does it."
        if book.has_functions
        else "One SUMPRODUCT does it, as the sum of Z is F × the sum of s, plus the sum of M. "
        "Selectivity is on the Data sheet, and M at the foot of With and Without."
    )
    table = sheet.columns(Axis("Full F", _TRIALS, fmt="0.0"))

    def add_curve(name: str) -> Block:
        life = Life.of(book, name)
        formula = Formula(
            study.lives[name].yield_at(_TRIALS),
            lambda i: life.yield_at(table.labels[i]),
            call=lambda: f"PerRecruitYield({life.arguments},{table.labels})",
            answer=True,
        )
        return table.add(f"{name}Yield", LIVES[name], formula, "0.0000")

    curves = [add_curve(name) for name in LIVES]
    ours, quoted = book["ReferenceYield"], book["PrintedYield"]
    gaps = (ours.values - quoted.values)[0, :2]
    sheet.check(
        "CheckYield",
        lambda: f"MAX(ABS({ours[0]}-{quoted[0]}),ABS({ours[1]}-{quoted[1]}))<0.0001",
        "Your first two yields at F0.1 match the printed ones. It can hold only for the paper's "
        "inputs.",
        passed=bool(np.abs(gaps).max() < 0.0001),
    )
    return curves
