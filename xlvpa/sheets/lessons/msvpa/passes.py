"""One year's outer iteration, unrolled into a fixed number of passes, and the Earlier sheet."""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.msvpa.predation import suitable_food
from xlvpa.engine.msvpa.reconstruction import feeding, predation_mortality
from xlvpa.sheets.kit import CLOSE, Axis, Block, Formula, Sheet
from xlvpa.sheets.kit.sheet import Columns
from xlvpa.sheets.lessons.msvpa import catch_equation as equation
from xlvpa.sheets.lessons.msvpa.lesson import NO_VALUE, Lesson, YearColumns

PASSES = Axis("Pass", np.arange(1, 17))
_DECIMALS = 8  # of the last change, below which there is only rounding to see


@dataclass(frozen=True)
class FirstPass:
    """Pass 1, where a sheet has already taken it step by step."""

    f: Block
    predation_m: Block


def add_earlier_years(lesson: Lesson) -> None:
    sheet = lesson.sheet("Earlier", "The earlier years")
    sheet.note(
        "Each year repeats the OneYear sheet, from the numbers of the year after it. Here the "
        "first pass stops at Pope's approximation, and later passes make up the difference."
    )
    for t in reversed(range(lesson.last - 1)):
        sheet.heading(f"{lesson.community.years[t]}: the survivors")
        add_passes(lesson, sheet, t, add_survivors(lesson, sheet.columns(lesson.groups()), t))


def add_survivors(lesson: Lesson, table: Columns, t: int, name: str = "") -> Block:
    """With a name, it is also the student's to fill in."""
    next_year = lesson.solved[t + 1].numbers
    survivors = Formula(
        lesson.survivors(lesson.run.numbers[:, t + 1]),
        lambda row: NO_VALUE if lesson.is_oldest(row) else str(next_year[row + 1]),
        answer=bool(name),
    )
    return table.add(name, "Survivors, N′ (millions)", survivors, "#,##0.0")


def add_passes(
    lesson: Lesson, sheet: Sheet, t: int, survivors: Block, first: FirstPass | None = None
) -> Block:
    """Four tables with a column for each pass, then the year's answer. Returns the table of M."""
    catch, residual, year = lesson["Catch"], lesson["ResidualM"], lesson.community.years[t]
    first_f = None if first is None else first.f.values.ravel().astype(float)
    m_values, f_values, mean_values, food_values = _unroll(lesson, t, first_f)

    def natural(row: int, p: int) -> str:
        if p == 0:
            return str(residual[row])
        if p == 1 and first:
            return f"{residual[row]}+{first.predation_m[row]}"
        return f"{residual[row]}+{lesson.predation_formula(row, mean[:, p - 1], food[:, p - 1])}"

    def fishing(row: int, p: int) -> str:
        if lesson.is_oldest(row):
            return str(f[row - 1, p])
        known = catch[row, t].fixed, survivors[row], m[row, p]
        if p > 0:
            return equation.newton_formula(f[row, p - 1], *known)
        return str(first.f[row]) if first else equation.pope_formula(*known)

    def table(title: str, words: str, formula: Formula, fmt: str) -> Block:
        sheet.heading(f"{year}: {title}")
        sheet.note(words)
        return sheet.grid("", lesson.groups("Pass"), PASSES, formula, fmt)

    m = table(
        "natural mortality, M (a year)",
        "M = residual M + the Mp that the pass before implies. In pass 1 nothing is eaten.",
        Formula(m_values, natural),
        "0.000000",
    )
    f = table(
        "fishing mortality, F (a year)",
        "The inner iteration at the new M. It starts from the last pass's F, which is so close "
        "that it takes just one Newton step a pass.",
        Formula(f_values, fishing),
        "0.000000",
    )
    mean = table(
        "mean numbers (millions)",
        "Mean numbers = C / F",
        Formula(mean_values, lambda row, p: f"{catch[row, t].fixed}/{f[row, p]}"),
        "#,##0.0",
    )
    food = table(
        "each predator's suitable food (thousand t)",
        "Suitable food = the sum of U × B over all foods",
        Formula(food_values, lambda i, p: lesson.suitable_food_formula(i, mean[:, p])),
        "#,##0.0",
    )
    _add_answer(lesson, sheet, t, m, f)
    return m


def _unroll(lesson: Lesson, t: int, first_f: Floats | None) -> Floats:
    """M, F, mean numbers and suitable food, each (row, pass), as the formulas find them."""
    community, suitability = lesson.community, lesson.run.suitability
    catch, residual = community.catch[:, t], community.residual_m[:, t]
    survivors, m = lesson.survivors(lesson.run.numbers[:, t + 1]), residual
    f = equation.pope_f(catch, survivors, m) if first_f is None else first_f
    columns = []
    for _ in PASSES.labels:
        f = lesson.oldest_like_younger(f)
        mean = catch / f
        columns.append([m, f, mean, suitable_food(feeding(community, t, mean)[1], suitability)])
        m = residual + predation_mortality(community, suitability, t, mean)
        f = equation.newton_f(f, catch, survivors, m)
    return np.stack(columns, axis=-1)


def _add_answer(lesson: Lesson, sheet: Sheet, t: int, m: Block, f: Block) -> None:
    run, catch, residual = lesson.run, lesson["Catch"], lesson["ResidualM"]
    sheet.heading(f"{lesson.community.years[t]}: the answer")
    moved = sum(np.abs(block.values[:, -1] - block.values[:, -2]).sum() for block in (m, f))
    change = sheet.value(
        "",
        "Change in the last pass",
        Formula(
            round(moved, _DECIMALS),
            lambda: (
                f"ROUND(SUMPRODUCT(ABS({m[:, -1]}-{m[:, -2]})+ABS({f[:, -1]}-{f[:, -2]})),"
                f"{_DECIMALS})"
            ),
        ),
        "0.0E+00",
        f"In M and F, over all rows. Above {CLOSE} the passes have not settled, and the answer "
        "is #N/A.",
    )
    table = sheet.columns(lesson.groups())

    def settled(header: str, values: Floats, cells: list[str]) -> Block:
        formula = Formula(values, lambda row: f"IF({change}<={CLOSE},{cells[row]},NA())")
        return table.add("", header, formula, "0.000")

    rows = range(len(lesson.community.groups))
    final_f = settled("F (a year)", run.f[:, t], [str(f[row, -1]) for row in rows])
    eaten = [f"{m[row, -1]}-{residual[row]}" for row in rows]
    predation_m = settled("Mp (a year)", run.predation_m[:, t], eaten)
    in_sea = Formula(
        run.numbers[:, t],
        lambda row: equation.numbers_formula(catch[row, t], final_f[row], m[row, -1]),
    )
    numbers = table.add("", "N (millions)", in_sea, "#,##0.0")
    lesson.solved[t] = YearColumns(numbers, final_f, predation_m, change)
