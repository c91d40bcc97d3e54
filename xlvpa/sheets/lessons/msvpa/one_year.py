"""The OneYear sheet: the nested iteration, step by step."""

from xlvpa.engine.msvpa.predation import mortality_by_predator, suitable_food
from xlvpa.engine.msvpa.reconstruction import feeding
from xlvpa.sheets.kit import CLOSE, Block, Chart, Formula, Series, Sheet
from xlvpa.sheets.lessons.msvpa import catch_equation as equation
from xlvpa.sheets.lessons.msvpa import passes
from xlvpa.sheets.lessons.msvpa.lesson import NO_VALUE, Lesson


def add(lesson: Lesson) -> None:
    t = lesson.last - 1
    sheet = lesson.sheet("OneYear", f"One year, step by step: {lesson.community.years[t]}")
    sheet.note(
        "Numbers need M, and M needs numbers. So guess that nothing is eaten, solve the catch "
        "equation (the inner iteration), feed the predators, and go round again with the new M "
        "(the outer iteration).",
        "The plan",
    )
    f = _add_inner_iteration(lesson, sheet, t)
    predation_m = _add_feeding(lesson, sheet, t)
    sheet.heading("Going round again: the outer iteration")
    draw = sheet.reserve_charts(1)
    sheet.question(
        "AnswerPasses",
        "M at the youngest ages overshoots a little in pass 2 and swings back. Why?",
        "Pass 1 leaves out the fish that were eaten, so it finds too few prey. The predators' "
        "rations then fall on too little food, and Mp comes out too high. That gives too many "
        "prey in pass 2, and an Mp a little too low. Each swing is smaller than the last.",
    )
    m = passes.add_passes(lesson, sheet, t, lesson["Survivors"], passes.FirstPass(f, predation_m))
    groups = lesson.community.groups
    series = [
        Series(groups.labels[rows[0]], m.column_labels[:8], m[rows[0], :8], "marked")
        for rows in groups.rows.values()
    ]
    draw(Chart("M settles in a few passes", "Pass", "M (a year)", series, x_range=(1, 8)))


def _add_inner_iteration(lesson: Lesson, sheet: Sheet, t: int) -> Block:
    catch, residual = lesson["Catch"], lesson["ResidualM"]
    caught, m = lesson.community.catch[:, t], lesson.community.residual_m[:, t]
    alive = lesson.survivors(lesson.run.numbers[:, t + 1])
    sheet.heading("Pass 1: solve the catch equation, with M = residual M")
    sheet.note("The same cohort's N a year later: one row down, on the Suitability sheet", "N′")
    sheet.note(equation.POPE_IN_WORDS, "First F")
    sheet.note(equation.NEWTON_IN_WORDS, "Steps")
    sheet.note("The last step. The oldest age has no N′, and takes the F of the age before.", "F")
    sheet.note("Mean numbers = C / F, and B = mean numbers × w", "Mean numbers and B")
    sheet.hint("Leave the n/a cells as they are. The white columns follow once yours are full.")
    table = sheet.columns(lesson.groups())
    survivors = passes.add_survivors(lesson, table, t, "Survivors")

    def estimate(before: Block | None) -> Formula:
        def cell(row: int) -> str:
            if lesson.is_oldest(row):
                return NO_VALUE
            known = catch[row, t], survivors[row], residual[row]
            if before is None:
                return equation.pope_formula(*known)
            return equation.newton_formula(before[row], *known)

        return Formula(f_values, cell, answer=before is None)

    f_values = equation.pope_f(caught, alive, m)
    step = pope = table.add("FirstF", "First F (a year)", estimate(None), "0.000000")
    for number in range(1, equation.NEWTON_STEPS + 1):
        f_values = equation.newton_f(f_values, caught, alive, m)
        step = table.add("", f"Step {number}", estimate(step), "0.000000")
    f_values = lesson.oldest_like_younger(f_values)
    in_use = Formula(f_values, lambda row: str(step[row - lesson.is_oldest(row)]))
    f = table.add("PassOneF", "F (a year)", in_use, "0.000000")
    mean = table.add(
        "PassOneMean",
        "Mean N (millions)",
        Formula(caught / f_values, lambda row: f"{catch[row, t]}/{f[row]}", answer=True),
        "#,##0.0",
    )
    weight, weights = lesson["Weight"], lesson.community.weight[:, t]
    weighed = Formula(caught / f_values * weights, lambda r: f"{mean[r]}*{weight[r]}", answer=True)
    biomass = table.add("PassOneBiomass", "B (thousand t)", weighed, "#,##0.0")
    sheet.gap()

    def holds() -> str:
        gaps = [f"SUMPRODUCT(ABS({mean}*{f}/{catch[:, t]}-1)+ABS({biomass}/{weight}/{mean}-1))"]
        for rows in lesson.community.groups.rows.values():
            young, old = slice(rows[0], rows[-1]), slice(rows[1], rows[-1] + 1)
            pulse = f"(EXP({pope[young]})-1)*{survivors[young]}*EXP({residual[young]}/2)"
            gaps.append(
                f"SUMPRODUCT(ABS({survivors[young]}/{lesson['LastNumbers'][old]}-1)"
                f"+ABS({pulse}/{catch[young, t]}-1))"
            )
        return f"{'+'.join(gaps)}<{CLOSE}"

    sheet.check(
        "CheckInner",
        holds,
        "The survivors belong to their cohorts, and your first F, mean numbers and biomass each "
        "give back the catch.",
    )
    return f


def _add_feeding(lesson: Lesson, sheet: Sheet, t: int) -> Block:
    mean, biomass, liking = lesson["PassOneMean"], lesson["PassOneBiomass"], lesson["Suitability"]
    other_food, suitability = lesson["OtherFood"], lesson.run.suitability
    needs, on_offer = feeding(lesson.community, t, mean.values.ravel().astype(float))
    sheet.heading("Pass 1: feed the predators")
    sheet.note("Q = mean numbers × R: what all the fish of this age eat in a year", "Consumption")
    sheet.note("The sum of U × B down the predator's column, other food included", "Suitable food")
    sheet.hint("SUMPRODUCT does the fish. Then add the U of other food times OtherFood.")
    table = sheet.rows(lesson.groups("Predator"))
    ration = lesson["RationInUse"]
    consumption = table.add(
        "Consumption",
        "Q (thousand t a year)",
        Formula(needs, lambda i: f"{mean[i]}*{ration[i]}"),
        "#,##0.0",
    )
    food = table.add(
        "SuitableFood",
        "Suitable food (thousand t)",
        Formula(
            suitable_food(on_offer, suitability),
            lambda i: f"SUMPRODUCT({liking[:-1, i]},{biomass})+{liking[-1, i]}*{other_food}",
            answer=True,
        ),
        "#,##0.0",
    )

    sheet.heading("Pass 1: predation mortality, Mp (a year)")
    sheet.note(
        "Each predator causes Mp = U × Q / (its suitable food). A prey's Mp is the sum of its row."
    )
    by_pair = mortality_by_predator(needs, on_offer, suitability)
    columns = sheet.columns(lesson.groups("Prey (down), predator (across)"))
    pairs = columns.add_grid(
        "PassOneByPredator",
        lesson.groups(),
        Formula(by_pair, lambda k, i: f"{liking[k, i]}*{consumption[i]}/{food[i]}", answer=True),
        "0.000;-0.000;0",
    )
    summed = Formula(by_pair.sum(axis=1), lambda k: f"SUM({pairs[k, :]})", answer=True)
    total = columns.add("PassOnePredationM", "All predators", summed, "0.000")
    sheet.gap()
    sheet.check(
        "CheckRations",
        lambda: (
            f"ABS(SUMPRODUCT({total},{biomass})+SUMPRODUCT({liking[-1, :]}*{consumption}/{food})"
            f"*{other_food}-SUM({consumption}))<={CLOSE}*SUM({consumption})"
        ),
        "The fish that die of predation, with the other food eaten, weigh just what the predators "
        "consume. Errors that cancel would pass.",
    )
    return total
