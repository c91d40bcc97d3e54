"""The Data sheet, and the status line that stops bad input from passing for a result."""

from xlvpa.sheets.kit import Axis, Fixed, Formula, Input, Sheet
from xlvpa.sheets.lessons._input_checks import unless_stopped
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
    _add_status(lesson, sheet)


def faults(lesson: Lesson) -> dict[str, str]:
    stomachs = lesson["Stomachs"]
    totals = ",".join(f"SUM({stomachs[:, column]})" for column in range(stomachs.shape[1]))
    return {f"MIN({totals})=0": "on the Data sheet, every predator needs something in its stomach"}


def _add_status(lesson: Lesson, sheet: Sheet) -> None:
    def line() -> str:
        before, _, after = lesson.status_line.partition(f"{lesson.scenario.appetite:g}")
        return unless_stopped(
            lesson["InputStatus"],
            f'IF(SUM({lesson["Unsettled"]})>0,"Stop: MSVPA did not converge. See the top of the '
            f'Results sheet.","{before}"&{lesson["Appetite"]}&"{after}")',
        )

    sheet.gap()
    shown = Formula(lesson.status_line, line, until_done=lesson.status_line)
    sheet.sentence("StatusLine", "Shown on every sheet", shown)
