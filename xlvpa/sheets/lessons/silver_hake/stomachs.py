"""The Stomachs sheet: Tables 2 and 8."""

import numpy as np

from xlvpa.data.silver_hake import printed, waldron
from xlvpa.engine.cannibalism import consumption
from xlvpa.sheets.kit import Axis, Book, Chart, Fixed, Formula, Input, Series, Sheet
from xlvpa.sheets.lessons.silver_hake.study import PREY_AGES, Study

_PREDATORS = Axis("Predator age", waldron.AGES)
_ALL_PREY = Axis("Prey age down, predator across", waldron.PREY_AGES)


def add(book: Book, study: Study) -> None:
    sheet = book.sheet("Stomachs", "From stomachs to hake eaten", label_width=32)
    _add_evacuation(sheet, study)
    _add_inputs(sheet, study)
    _add_meals(sheet, study)


def _add_evacuation(sheet: Sheet, study: Study) -> None:
    inputs = study.inputs
    sheet.heading("How fast a stomach empties (Table 2)")
    sheet.note(
        "R = a × e^(b × temperature), per hour. Contents are multiplied by e^(R × hours) to undo "
        "digestion after capture, and the daily ration is 24 × R × mean contents. The paper gives "
        "its rations but not its stomach weights, so this table stands alone.",
        "Equations",
    )
    slope = sheet.value("TemperatureSlope", "b", Fixed(waldron.TEMPERATURE_SLOPE), "0.000")
    intercepts = {"Small": waldron.SMALL_PREY_INTERCEPT, "Fish": waldron.FISH_PREY_INTERCEPT}
    for prey, intercept in intercepts.items():
        sheet.value(f"{prey}Intercept", f"a, {prey.lower()} prey", Fixed(intercept), "0.00000")
    hours = sheet.value(
        "HoursOnDeck", "Hours until preserved", Input(inputs.hours_on_deck, high=24), "0.0"
    )
    sheet.gap()
    table = sheet.rows(Axis("Season", list(waldron.TEMPERATURE)))
    degrees = table.add(
        "Temperature", "Temperature (°C)", Input(inputs.temperature, high=30), "0.0"
    )

    def add_prey(prey: str) -> None:
        a, label = sheet.book[f"{prey}Intercept"], f"{prey.lower()} prey"
        rates = consumption.evacuation_rate(
            inputs.temperature, intercepts[prey], waldron.TEMPERATURE_SLOPE
        )
        formula = Formula(
            rates,
            lambda i: f"{a}*EXP({slope}*{degrees[i]})",
            call=lambda: f"EvacuationRate({degrees},{a},{slope})",
            answer=True,
        )
        rate = table.add(f"{prey}Rate", f"R, {label} (per hour)", formula, "0.000")
        correction = Formula(
            consumption.contents_at_capture(1, rates, inputs.hours_on_deck),
            lambda i: f"EXP({rate[i]}*{hours})",
            answer=True,
        )
        table.add(f"{prey}Correction", f"Correction, {label}", correction, "0.000")

    for prey in intercepts:
        add_prey(prey)


def _add_inputs(sheet: Sheet, study: Study) -> None:
    inputs = study.inputs
    sheet.heading("What the stomachs held (Table 8)")
    table = sheet.rows(_PREDATORS)
    table.add("Diet", "Silver hake in the diet (%)", Input(inputs.diet, high=100), "0.0")
    table.add("Ration", "Ration (% of body weight a day)", Input(inputs.ration, high=100), "0.00")
    table.add("PredatorGrams", "Body weight (g)", Input(inputs.predator_grams, above_low=True), "0")
    sheet.gap()
    table = sheet.rows(Axis("Prey age", waldron.PREY_AGES))
    table.add("PreyGrams", "Body weight (g)", Input(inputs.prey_grams, above_low=True), "0")
    table.add(
        "Availability", "Part of the year available", Input(inputs.availability, high=1), "0.0"
    )
    sheet.gap()
    sheet.note("How each predator's hake are shared among the prey ages.", "Preference")
    preference = sheet.grid(
        "Preference", _ALL_PREY, _PREDATORS, Input(inputs.preference, high=1), "0.000"
    )
    sheet.gap()
    total = Formula(inputs.preference.sum(axis=0), lambda j: f"SUM({preference[:, j]})")
    sheet.rows(_PREDATORS).add("PreferenceTotal", "Sum of preferences", total, "0.000")


def _add_meals(sheet: Sheet, study: Study) -> None:
    book, meals = sheet.book, study.meals
    names = "Diet Preference Availability Ration PredatorGrams PreyGrams"
    diet, preference, available, ration, body, prey = given = [book[n] for n in names.split()]

    def call(result: str) -> str:
        return f'EatenPerPredator({",".join(map(str, given))},"{result}")'

    sheet.heading("Hake eaten in a year, as % of the predator's weight")
    sheet.note("Diet / 100 × preference × availability × ration × 365.", "Equation")
    sheet.hint("Availability and prey weight run across: anchor them, or use INDEX(row, age + 1).")
    formula = Formula(
        meals.percent,
        lambda i, j: (
            f"{diet[j]}/100*{preference[i, j]}*{available[i].fixed}*{ration[j]}"
            f"*{consumption.DAYS_A_YEAR}"
        ),
        call=lambda: call("percent"),
        answer=True,
    )
    percent = sheet.grid("PercentEaten", _ALL_PREY, _PREDATORS, formula, "0.00")
    sheet.heading("Hake eaten in a year by one predator")
    sheet.note(
        "That percentage / 100 × predator weight / prey weight. The VPA starts at age 1, so it "
        "leaves out the first row.",
        "Equation",
    )
    formula = Formula(
        meals.numbers,
        lambda i, j: f"{percent[i, j]}/100*{body[j]}/{prey[i].fixed}",
        call=lambda: call("numbers"),
        answer=True,
    )
    appetite = sheet.grid("Appetite", _ALL_PREY, _PREDATORS, formula, "0.00")
    sheet.gap()
    table_8h = printed("waldron_eaten_per_predator")
    quoted = sheet.grid(
        "PrintedAppetite",
        Axis("Printed, Table 8h", PREY_AGES.labels),
        _PREDATORS,
        Fixed(table_8h),
        "0.00",
    )
    sheet.check(
        "CheckAppetite",
        lambda: f"SUMPRODUCT(1*(ABS({appetite[1:, :]}-{quoted})>0.02))=0",
        "Ages 1 to 4 are within 0.02 of the printed table. That needs the paper's inputs.",
        passed=bool(np.abs(meals.numbers[1:] - table_8h).max() <= 0.02),
    )
    sheet.heading("Who eats whom")
    series = [
        Series(f"Prey age {age}", appetite.column_labels, appetite[age, :])
        for age in waldron.PREY_AGES.tolist()
    ]
    sheet.charts(
        Chart("Hake eaten by one hake", "Predator age", "Fish a year", series, bars="stacked")
    )
    sheet.question(
        "AnswerStomachs",
        "Which eat more fish of age 1 in all: the hake of age 2, or those of age 7? Come back "
        "once you have the numbers at age.",
        "One hake of age 7 eats 100 times as many, but in most years age 2 outnumbers it by more "
        "than that. A rare meal in a common predator matters, and is the hardest to measure.",
    )
