"""The Compare sheet: MSVPA beside single-species VPA and the simulated truth."""

from xlvpa.sheets.kit import CLOSE, Chart, Fixed, Formula, Series, Sheet
from xlvpa.sheets.lessons.msvpa.lesson import Lesson


def add(lesson: Lesson) -> None:
    groups, predation_m = lesson.community.groups, lesson["PredationM"]
    youngest = [rows[0] for rows in groups.rows.values()]
    sheet = lesson.sheet("Compare", "One species at a time, or all together")
    sheet.heading("Recruits and their predators")
    draw = sheet.reserve_charts(len(youngest) + 1)
    _add_questions(sheet)
    sheet.heading("Recruits: numbers at the youngest age (millions)")
    sheet.note(
        "The truth is what the simulation had. It stays put when you change an input, as the sea "
        "would."
    )
    charts = [_add_recruits(lesson, sheet, row) for row in youngest]
    series = [
        Series(groups.labels[row], predation_m.column_labels, predation_m[row, :], "marked")
        for row in youngest
    ]
    title = "Predation on recruits"
    draw(*charts, Chart(title, "Year", "Mp (a year)", series, x_range=lesson.year_range))

    numbers, single = lesson["Numbers"], lesson["SingleNumbers"]
    sheet.heading("How many more fish MSVPA finds")
    sheet.note("N by MSVPA / N by single-species VPA")
    sheet.hint("The two tables are on the Results and Single sheets.")
    times = Formula(
        numbers.values / single.values, lambda r, t: f"{numbers[r, t]}/{single[r, t]}", answer=True
    )
    ratio = sheet.grid("NumbersRatio", lesson.groups(), lesson.years, times, "0.00")
    sheet.gap()
    sheet.check(
        "CheckRatio",
        lambda: f"SUMPRODUCT(ABS({ratio}*{single}/{numbers}-1))<{CLOSE}",
        "Your ratios turn one table into the other.",
    )


def _add_recruits(lesson: Lesson, sheet: Sheet, row: int) -> Chart:
    label = lesson.community.groups.labels[row]
    table = sheet.rows(lesson.years)

    def copy(method: str, name: str) -> Series:
        source = lesson[name]
        cells = Formula(source.values[row], lambda t: str(source[row, t]))
        return Series(method, table.labels, table.add("", f"{label}: {method}", cells, "#,##0"))

    series = [copy("MSVPA", "Numbers"), copy("single-species", "SingleNumbers")]
    truth = table.add("", f"{label}: truth", Fixed(lesson.scenario.sea.numbers[row]), "#,##0")
    series.append(Series("truth", table.labels, truth, "points", colour=6))
    sheet.gap()
    return Chart(label, "Year", "N (millions)", series, x_range=lesson.year_range, y_fmt="#,##0")


def _add_questions(sheet: Sheet) -> None:
    sheet.heading("Questions")
    sheet.question(
        "AnswerTrend",
        "Single-species VPA says that whiting recruitment rose, and that cod recruitment held up "
        "far better than it did. What really happened?",
        "Large cod were fished down, so fewer young whiting and young cod were eaten, and more "
        "lived to be caught. With M held constant, better survival can only be read as more "
        "recruits. Whiting recruitment had no trend, and cod recruitment fell.",
    )
    sheet.question(
        "AnswerHerring",
        "Cod eat herring, and cod declined. Why did predation on the youngest herring rise?",
        "Whiting eat more of the youngest herring than cod do, and whiting increased as cod "
        "declined. Fishing one predator released another. The Diet sheet shows it: compare the "
        "first year with the last.",
    )
    sheet.question(
        "AnswerConstantM",
        "On the Single sheet, set each M to residual M plus that row's average Mp. What does this "
        "mend, and what does it not?",
        "It mends the general level of the numbers, but not their trend: the early years stay too "
        "low for cod and whiting, and the late years are now too high.",
    )
    sheet.question(
        "AnswerTrust",
        "MSVPA lands on the truth here. Halve the rations, then restore them and halve the last "
        "year's F for cod. Would it do as well on a real sea?",
        "No. Here it is given the true rations, diets, residual M and last F, and preferences "
        "really are constant. Half the rations means far fewer recruits. A wrong last F for cod "
        "misjudges both the predators and the suitabilities, so it reaches other species and "
        "every year.",
    )
