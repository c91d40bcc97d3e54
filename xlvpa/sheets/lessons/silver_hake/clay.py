"""The Clay sheet: Clay and Nielsen's results, and where their own tables part."""

import numpy as np

from xlvpa.data.silver_hake import CLAY_AND_NIELSEN, printed
from xlvpa.engine.cannibalism.vpa import mid_year_numbers
from xlvpa.sheets.kit import Axis, Book, Chart, Fixed, Formula, Series
from xlvpa.sheets.lessons.silver_hake.study import Study


def add(book: Book, study: Study) -> None:
    appetite, numbers, eaten = (
        printed(f"clay_{name}") for name in ("eaten_per_predator", "numbers", "eaten")
    )
    ages, years = Axis("Age", range(1, 11)), Axis("Year", range(1970, 1981))
    prey, stepped = Axis("Prey age", range(1, 4)), Axis("Year", years.labels[:-1])
    sheet = book.sheet("Clay", "An earlier study of the same stock", label_width=32)
    sheet.note(
        f"{CLAY_AND_NIELSEN} used the Baranov equation, predators at mid-year, a residual M of "
        "0.15, and much larger meals. They print only the years to 1980, so their tables are "
        "quoted here and not rebuilt."
    )
    draw = sheet.reserve_charts(2)
    sheet.question(
        "AnswerClay",
        "Both studies explain the same catches. Why do their recruits differ so much, and could "
        "a better fit to the catches say which is right?",
        "A VPA supplies as many young as the predators are said to eat, and prey that are also "
        "predators compound it. Every VPA fits its catches exactly, so only better stomach data, "
        "or a survey of absolute numbers, could decide.",
    )
    sheet.heading("Printed, their Table 1: hake eaten in a year by one predator")
    down = Axis("Prey age down, predator across", prey.labels)
    meals = sheet.grid("ClayAppetite", down, ages, Fixed(appetite), "0.0")
    sheet.heading("Printed, their Table 2: numbers (thousands)")
    alive = sheet.grid("ClayNumbers", ages, years, Fixed(numbers), "#,##0")
    sheet.heading("Printed, their Table 6: eaten (thousands)")
    quoted = sheet.grid("ClayEaten", prey, years, Fixed(eaten), "#,##0")
    sheet.heading("Numbers at mid-year (thousands)")
    sheet.note("N × e^(−Z/2), which is the square root of N × next year's N.", "Equation")
    middle = mid_year_numbers(numbers[:-1, :-1], np.log(numbers[:-1, :-1] / numbers[1:, 1:]))
    formula = Formula(middle, lambda a, t: f"SQRT({alive[a, t]}*{alive[a + 1, t + 1]})")
    predators = sheet.grid("ClayMidYear", Axis("Age", ages.labels[:-1]), stepped, formula, "#,##0")
    sheet.heading("Eaten according to their Table 1, over eaten in their Table 6")
    sheet.note(
        "These should all be 1, and are not: their Table 1 cannot be the one they ran. Only ages 1 "
        "and 2 are shown, as age 10 eats age 3 and has no next year."
    )
    formula = Formula(
        appetite[:2, :-1] @ middle / eaten[:2, :-1],
        lambda a, t: f"SUMPRODUCT(MMULT({meals[a, :-1]},{predators[:, t]}))/{quoted[a, t]}",
    )
    sheet.grid("ClayRatio", Axis("Prey age", prey.labels[:2]), stepped, formula, "0.00")
    shared, labels = slice(len(years)), alive.column_labels
    recruits = [
        Series("Waldron, with", labels, book["WithNumbers"][0, shared]),
        Series("Waldron, without", labels, book["WithoutNumbers"][0, shared]),
        Series("Clay and Nielsen", labels, alive[0, :]),
    ]
    losses = [
        Series("Waldron", labels, book["Eaten"][1, shared]),
        Series("Clay and Nielsen", labels, quoted[1, :], colour=2),
    ]
    draw(
        *(
            Chart(title, "Year", "Thousands", series, x_range=(1970, 1980), y_fmt="#,##0")
            for title, series in (("Recruits at age 1", recruits), ("Eaten at age 2", losses))
        )
    )
