"""The Data sheet, and the checks that stop bad input from passing for a result."""

from xlvpa.sheets.kit import Axis, Fixed, Formula, Input, Sheet
from xlvpa.sheets.lessons.msvpa.lesson import Lesson


def add(lesson: Lesson) -> None:
    sea = lesson.scenario.sea
    given = sea.community
    sheet = lesson.sheet("Data", "The data")
    sheet.heading("Settings")
    appetite = sheet.value(
        "Appetite",
        "Multiply every ration by",
        Input(lesson.scenario.appetite),
        "0.00",
        "At 0 nothing is eaten, and MSVPA becomes single-species VPA at the residual M.",
    )
    sheet.value(
        "OtherFood",
        "Other food (thousand t)",
        Input(given.other_food[0], above_low=True),
        "#,##0",
        "Plankton, shellfish and all else that is not modelled. The same in every year.",
    )

    sheet.heading("The fish")
    sheet.note(
        "Each row is one age of one species, and can be both predator and prey. The ration is what "
        "one fish eats in a year. Residual M is natural mortality from all causes but these "
        "predators."
    )
    table = sheet.columns(lesson.groups())
    table.add("Species", "Species", Fixed(given.groups.species))
    table.add("Ages", "Age", Fixed(given.groups.ages), "0")
    table.add("Weight", "Weight, w (kg)", Input(given.weight[:, 0], above_low=True), "0.000")
    ration = table.add("Ration", "Ration (kg a year)", Input(given.ration[:, 0]), "0.00")
    table.add("ResidualM", "Residual M (a year)", Input(given.residual_m[:, 0], high=3), "0.00")
    terminal_f = Input(given.terminal_f, high=5, above_low=True)
    table.add("TerminalF", f"F in {given.years[-1]} (a year)", terminal_f, "0.000")
    in_use = Formula(lesson.community.ration[:, 0], lambda row: f"{ration[row]}*{appetite}")
    table.add("RationInUse", "Ration in use, R (kg a year)", in_use, "0.00")

    sheet.heading("Catch, C (millions)")
    sheet.note("The formulas divide by F, so every catch must be above 0.")
    years = Axis("Year", given.years, "Years")
    sheet.grid("Catch", lesson.groups(), years, Input(given.catch, above_low=True), "#,##0.00")

    sheet.heading(f"Stomach contents in {given.years[-1]}, S (per cent by weight)")
    sheet.note(
        "Each column is one predator's diet. Only its proportions count, so you can change one "
        "cell without making the column add up to 100 again."
    )
    sheet.grid("Stomachs", lesson.foods(), lesson.groups(), Input(sea.stomachs), "0.00;-0.00;0")
    _add_checks(lesson, sheet)


def _add_checks(lesson: Lesson, sheet: Sheet) -> None:
    sheet.heading("Checks on the inputs")
    sheet.note("A spreadsheet reads a blank as 0. A fault here puts a red warning on every sheet.")
    problem = sheet.sentence("DataProblem", "Problem", Formula("none", lambda: _problem(lesson)))

    def line() -> str:
        before, _, after = lesson.status_line.partition(f"{lesson.scenario.appetite:g}")
        return (
            f'IF({problem}<>"none","Stop: "&{problem}&".",'
            f'IF(SUM({lesson["Unsettled"]})>0,"Stop: MSVPA did not converge. See the top of the '
            f'Results sheet.","{before}"&{lesson["Appetite"]}&"{after}"))'
        )

    shown = Formula(lesson.status_line, line, until_done=lesson.status_line)
    sheet.sentence("StatusLine", "Shown on every sheet", shown)


def _problem(lesson: Lesson) -> str:
    """Pasting and deleting both get past a cell's validation, so the formulas look again."""
    stomachs = lesson["Stomachs"]
    above_0, from_0 = (">0", "above 0"), (">=0", "of 0 or more")
    needs = {
        "Appetite": ("the multiplier of rations", from_0),
        "OtherFood": ("other food", above_0),
        "Weight": ("every weight", above_0),
        "Ration": ("every ration", from_0),
        "ResidualM": ("every residual M", from_0),
        "TerminalF": ("every F of the last year", above_0),
        "Catch": ("every catch", above_0),
        "Stomachs": ("every cell of the stomach contents", from_0),
        "SingleM": ("every M on the Single sheet", from_0),
    }
    totals = ",".join(f"SUM({stomachs[:, column]})" for column in range(stomachs.shape[1]))
    formula = f'IF(MIN({totals})>0,"none","every predator needs something in its stomach")'
    for name, (what, (test, wording)) in reversed(needs.items()):
        cells = lesson[name]
        sound = f'COUNTIF({cells},"{test}")=ROWS({cells})*COLUMNS({cells})'
        formula = f'IF({sound},{formula},"{what} must be a number {wording}")'
    return formula
