"""The Recruitment sheet: a Ricker curve for each analysis."""

import numpy as np

from xlvpa.data.silver_hake import waldron
from xlvpa.engine import ricker
from xlvpa.engine.recruitment import CHI_SQUARED_95
from xlvpa.sheets.kit import NOT_DEFINED, Axis, Book, Chart, Fixed, Formula, Input, Series, Sheet
from xlvpa.sheets.kit.sheet import Columns
from xlvpa.sheets.lessons.silver_hake.study import COLOURS, RUNS, SPAWNING, Run, Study

_SHARES = np.linspace(0, 1, 21)


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Recruitment", "Stock and recruitment")
    draw = sheet.reserve_charts(2)
    sheet.note(
        "R = alpha × B × e^(−beta × B), with most recruits at B = 1 / beta. B is the biomass of "
        "ages 3 and up at the start of the year, and R the number at age 1 a year later. The fit "
        "is the straight line of ln(R / B) on B, with beta kept at 0 or more.",
        "Equation",
    )
    sheet.question(
        "AnswerRecruitment",
        "The paper drew its curves by eye, read a peak from each, and judged that the stock could "
        "be halved without losing recruits. Does the regression agree? Try leaving out 1983, or "
        "putting 1972 and 1973 in.",
        "It finds no peak: the spawners span a narrow range, and the largest year class came from "
        "one of the larger stocks. With cannibalism, either change gives a peak, but a doubtful "
        "one far beyond any stock seen. These data do not show that halving the stock is safe.",
    )
    for name, run in study.runs.items():
        _add_fit(sheet, name, run)
    sheet.heading("Year classes")
    sheet.note(
        "The paper leaves out the early year classes for their doubtful catches, and the last two "
        "because they rest on the assumed F."
    )
    table = sheet.columns(Axis("Year class", waldron.YEARS[:-1]))
    table.add("UseInFit", "Use (1 or 0)", Input(study.inputs.use_in_fit, high=1, whole=True), "0")
    for name, run in study.runs.items():
        _add_pairs(table, name, run)
    sheet.heading("Points for the curves in the charts")
    table = sheet.columns(Axis("Share of the largest B", _SHARES, fmt="0.00"))
    draw(*(_add_curve(table, name, run) for name, run in study.runs.items()))


def _add_fit(sheet: Sheet, name: str, run: Run) -> None:
    book, curve = sheet.book, run.curve

    def weighted_mean(*series: str) -> str:
        columns = ",".join(str(book[name + each]) for each in series)
        return f"SUMPRODUCT({book['UseInFit']},{columns})/SUM({book['UseInFit']})"

    def fitted(row: int) -> str:
        pairs = f"{book[name + 'Spawners']},{book[name + 'Recruits']},{book['UseInFit']}"
        return f"INDEX(RickerFit({pairs}),{row},1)"

    def slope() -> str:
        use, logs = book["UseInFit"], book[name + "LogPerSpawner"]
        spread = f"({book[name + 'Spawners']}-{mean_b})"
        return f"SUMPRODUCT({use}*{spread}*{logs})/SUMPRODUCT({use}*{spread}^2)"

    def verdict() -> str:
        use, b, logs = book["UseInFit"], book[name + "Spawners"], book[name + "LogPerSpawner"]
        ss = f"SUMPRODUCT({use}*({logs}+{beta}*{b}-LN({alpha}))^2)"
        line_ss = f"SUMPRODUCT({use}*({logs}-{weighted_mean('LogPerSpawner')})^2)"
        within = f"SUMPRODUCT({use}*({b}<={peak}))*SUMPRODUCT({use}*({b}>={peak}))>0"
        return (
            f'IF({beta}=0,"{ricker.NO_PEAK}",IF({line_ss}<={ss}*EXP({CHI_SQUARED_95}/SUM({use})),'
            f'"{ricker.NOT_IDENTIFIED}",IF({within},"{ricker.IDENTIFIED}","{ricker.OUT_OF_RANGE}")))'
        )

    sheet.heading(RUNS[name])
    formula = Formula(run.spawners[run.fitted].mean(), lambda: weighted_mean("Spawners"))
    mean_b = sheet.value(f"{name}MeanSpawners", "Mean B in the fit (t)", formula, "#,##0")
    formula = Formula(
        curve.alpha,
        lambda: f"EXP({weighted_mean('LogPerSpawner')}+{beta}*{mean_b})",
        call=lambda: fitted(1),
    )
    alpha = sheet.value(f"{name}Alpha", "alpha (thousands per t)", formula, "0.00")
    formula = Formula(curve.beta, lambda: f"MAX(0,-{slope()})", call=lambda: fitted(2))
    beta = sheet.value(f"{name}Beta", "beta (per t)", formula, "0.00E+00")
    formula = Formula(curve.peak_spawners, lambda: f'IF({beta}>0,1/{beta},"{NOT_DEFINED}")')
    peak = sheet.value(f"{name}Peak", "B at the peak (t)", formula, "#,##0")
    by_eye = Fixed(waldron.PEAK_BY_EYE[name.lower()])
    sheet.value(f"{name}PrintedPeak", "Printed, by eye (t)", by_eye, "#,##0")
    sheet.sentence(
        f"{name}Verdict", "Note", Formula(curve.verdict, verdict, call=lambda: fitted(5))
    )


def _add_pairs(table: Columns, name: str, run: Run) -> None:
    book = table.sheet.book
    numbers, weight = book[name + "Numbers"], book["StartWeight"]
    formula = Formula(
        run.spawners,
        lambda t: f"SUMPRODUCT({numbers[SPAWNING, t]},{weight[SPAWNING, t]})",
        answer=True,
    )
    b = table.add(f"{name}Spawners", f"{name}:\nB (t)", formula, "#,##0")
    formula = Formula(run.recruits, lambda t: str(numbers[0, t + 1]), answer=True)
    r = table.add(f"{name}Recruits", f"{name}:\nR (1000s)", formula, "#,##0")
    formula = Formula(np.log(run.recruits / run.spawners), lambda t: f"LN({r[t]}/{b[t]})")
    table.add(f"{name}LogPerSpawner", f"{name}:\nln(R / B)", formula, "0.000")


def _add_curve(table: Columns, name: str, run: Run) -> Chart:
    book = table.sheet.book
    spawners, alpha, beta = (book[name + each] for each in ("Spawners", "Alpha", "Beta"))
    values = _SHARES * run.spawners.max()
    formula = Formula(values, lambda i: f"{table.labels[i]}*MAX({spawners})")
    b = table.add(f"{name}CurveB", f"{name}:\nB (t)", formula, "#,##0")
    formula = Formula(
        ricker.ricker(values, run.curve.alpha, run.curve.beta),
        lambda i: f"{alpha}*{b[i]}*EXP(-{beta}*{b[i]})",
        call=lambda: f"Ricker({b},{alpha},{beta})",
    )
    r = table.add(f"{name}CurveR", f"{name}:\nR (1000s)", formula, "#,##0")
    colour = COLOURS[name]
    series = [
        Series("All year classes", spawners, book[name + "Recruits"], "points", colour),
        Series("Ricker curve of those used", b, r, colour=colour),
    ]
    return Chart(
        RUNS[name],
        "Spawners (1000 t)",
        "Recruits (millions)",
        series,
        x_fmt="#,##0,",
        y_fmt="#,##0,",
    )
