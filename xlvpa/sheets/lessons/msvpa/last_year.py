"""The Suitability sheet: the last year, in which F is assumed and the stomachs were sampled."""

from xlvpa.engine.msvpa.predation import suitable_food
from xlvpa.engine.msvpa.reconstruction import feeding
from xlvpa.sheets.kit import CLOSE, Formula, Sheet
from xlvpa.sheets.lessons.msvpa import catch_equation as equation
from xlvpa.sheets.lessons.msvpa.lesson import Lesson, YearColumns


def add(lesson: Lesson) -> None:
    run, last, year = lesson.run, lesson.last, lesson.community.years[-1]
    catch, weight, stomachs = lesson["Catch"], lesson["Weight"], lesson["Stomachs"]
    terminal_f, count = lesson["TerminalF"], len(lesson.community.groups)
    sheet = lesson.sheet("Suitability", "From stomachs to suitabilities")

    sheet.heading(f"Mean numbers in {year}")
    sheet.note(
        "Mean numbers = C / F. In the last year F is assumed, so they need no natural mortality."
    )
    sheet.hint("The catch and F are on the Data sheet. Write one formula and fill it down.")
    mean = sheet.columns(lesson.groups()).add(
        "LastMeanNumbers",
        "Mean N (millions)",
        Formula(
            run.mean_numbers[:, -1],
            lambda row: f"{catch[row, last]}/{terminal_f[row]}",
            answer=True,
        ),
        "#,##0.0",
    )

    sheet.heading(f"What there was to eat in {year}")
    sheet.note("Biomass, B = mean numbers × w. Other food is given on the Data sheet.")
    food_values = feeding(lesson.community, last, run.mean_numbers[:, -1])[1]
    food = sheet.columns(lesson.foods("Prey")).add(
        "LastFood",
        "B (thousand t)",
        Formula(
            food_values,
            lambda row: f"{mean[row]}*{weight[row]}" if row < count else str(lesson["OtherFood"]),
            answer=True,
        ),
        "#,##0.0",
    )
    sheet.gap()
    sheet.check(
        "CheckFood",
        lambda: (
            f"SUMPRODUCT(ABS({mean}*{terminal_f}/{catch[:, last]}-1)"
            f"+ABS({food[:-1]}/{weight}/{mean}-1))+ABS({food[-1]}/{lesson['OtherFood']}-1)<{CLOSE}"
        ),
        "Your numbers give back the catch, and your biomass gives back the numbers.",
    )

    sheet.heading("Suitability, U")
    sheet.note(
        "U = (S / B) / (the sum of S / B down the predator's column). A prey is suitable if it is "
        "commoner in stomachs than in the sea. MSVPA takes U to be the same in every year."
    )
    sheet.hint(
        "SUMPRODUCT(one column / another) adds up the ratios. Put $ signs where one formula will "
        "fill the table."
    )
    if lesson.book.has_functions:
        sheet.hint("In this edition you may use MsvpaSuitability instead, with OldestMean = 1.")
    suitability = sheet.grid(
        "Suitability",
        lesson.foods(),
        lesson.groups(),
        Formula(
            run.suitability,
            lambda k, i: f"{stomachs[k, i]}/{food[k]}/SUMPRODUCT({stomachs[:, i]}/{food})",
            call=lambda: lesson.call(
                "MsvpaSuitability", f"MAX({lesson['Years']})", diet="Stomachs"
            ),
            answer=True,
        ),
        "0.000;-0.000;0",
    )
    sheet.gap()

    def gives_back_stomachs() -> str:
        columns = [(suitability[:, i], stomachs[:, i]) for i in range(count)]
        gaps = [
            f"SUMPRODUCT(ABS({u}*{food}/SUMPRODUCT({u},{food})-{s}/SUM({s})))+ABS(SUM({u})-1)"
            for u, s in columns
        ]
        return f"{'+'.join(gaps)}<{CLOSE}"

    sheet.check(
        "CheckSuitability",
        gives_back_stomachs,
        "Every column adds up to 1, and U × B gives back the proportions in the stomachs.",
    )
    sheet.question(
        "AnswerSuitability",
        "The oldest cod have far more herring than cod in their stomachs. Do they prefer herring? "
        "And why does no mortality change when you double other food?",
        "No: tonne for tonne, cod of age 1 suit them best of all. Herring are merely more "
        "plentiful. Doubling other food halves its S / B, so its share of the suitable food stays "
        "what the stomachs say it is. Only a change from year to year would matter.",
    )
    _add_numbers(lesson, sheet)


def _add_numbers(lesson: Lesson, sheet: Sheet) -> None:
    run, last, mean = lesson.run, lesson.last, lesson["LastMeanNumbers"]
    sheet.heading(f"Numbers at the start of {lesson.community.years[-1]}")
    sheet.note(
        "The suitabilities give the predation mortality, Mp, in the way that the next sheet takes "
        f"step by step. Then M = residual M + Mp, and {equation.NUMBERS_IN_WORDS}."
    )
    table = sheet.columns(lesson.groups())
    on_offer = feeding(lesson.community, last, run.mean_numbers[:, -1])[1]
    suitable = Formula(
        suitable_food(on_offer, run.suitability), lambda i: lesson.suitable_food_formula(i, mean)
    )
    food = table.add("", "Suitable food (thousand t)", suitable, "#,##0.0")
    eaten = Formula(run.predation_m[:, -1], lambda k: lesson.predation_formula(k, mean, food))
    predation_m = table.add("LastPredationM", "Mp (a year)", eaten, "0.000")

    def at_start(row: int) -> str:
        m = f"{lesson['ResidualM'][row]}+{predation_m[row]}"
        return equation.numbers_formula(lesson["Catch"][row, last], lesson["TerminalF"][row], m)

    in_sea = Formula(run.numbers[:, -1], at_start)
    numbers = table.add("LastNumbers", "N (millions)", in_sea, "#,##0.0")
    lesson.solved[last] = YearColumns(numbers, lesson["TerminalF"], predation_m)
