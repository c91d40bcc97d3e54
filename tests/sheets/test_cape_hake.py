from dataclasses import replace

import openpyxl
import pytest
from support.calc import assert_recalculates
from support.cape_hake import hake

from xlvpa.sheets.kit import Input
from xlvpa.sheets.lessons import cape_hake, lesson_book
from xlvpa.sheets.lessons.cape_hake.job import Setup

CHANGED = Setup(
    model=hake(
        mu=0.6,
        theta=0.8,
        diet_multiple=[0.9, 1.05],
        preference_shape=[12, 7],
        preferred_size=[0.5, 0.41],
        competition=[3, 0.01],
        l_infinity=[149, 110],
    ),
    large_hake=2,
    first_large_age=6,
    predator_age=9,
)


def quick_book(edition, setup):
    """As far as the Run sheet: the fit and the eigenvalues are slow."""
    job = cape_hake.open_job(edition, False, setup)
    for sheet in (*cape_hake.FORMULA_SHEETS, cape_hake.run):
        sheet.add(job)
    return cape_hake.close_job(job)


def retyped(book, expected):
    """The changes that make one book's blue cells the other's."""
    return [
        (block.sheet, f"{chr(65 + block.left + j)}{block.top + i + 1}", value)
        for block in book.blocks
        if isinstance(block.content, Input)
        for i, row in enumerate(expected[block.name].values.tolist())
        for j, value in enumerate(row)
        if value != block.values[i, j]
    ]


@pytest.mark.parametrize(
    "month", [{"month_catch": 150}, {"month_catch": 1e5, "small_hake": 0.001, "large_hake": 100}]
)
def test_the_formulas_follow_the_blue_cells_up_to_both_limits(calc, month):
    book, expected = (
        quick_book("formulas", Setup()),
        quick_book("formulas", replace(CHANGED, **month)),
    )
    saved = [block.name for block in book.blocks if block.sheet == "Run"]
    assert_recalculates(calc, book, retyped(book, expected), expected, ignore=saved, rel=1e-8)


def test_with_functions_the_equilibrium_and_the_runs_follow_too(calc):
    fishery = replace(CHANGED.fishery, form="baranov")
    book = quick_book("calc", Setup())
    expected = quick_book("calc", replace(CHANGED, fishery=fishery))
    assert_recalculates(calc, book, retyped(book, expected), expected)


def test_saved_results_and_an_impossible_lambda_say_stop(calc):
    book = quick_book("formulas", Setup())
    path = calc.recalculate(book, [(book["DietMultiple"][0], 0.4)])
    sheets = openpyxl.load_workbook(path, data_only=True)
    assert sheets["Parameters"]["A3"].value.startswith("Stop: lambda")
    assert sheets["Run"]["A3"].value.startswith("Stop: Parameters has changed")


def test_the_results_bear_out_what_the_lesson_says_of_them():
    book = lesson_book("cape-hake")
    pope, baranov = (book[f"{form}Stability"].values for form in ("Pope", "Baranov"))
    assert list(pope[:, 0]) == list(baranov[:, 0]) == ["stable"] * 7 + ["unstable", "none found"]
    assert list(pope[:8, 1]) == pytest.approx(list(baranov[:8, 1]), abs=1e-3)
    assert round(pope[7, 2]) == 11
    without, *_, full = book["FitResults"].values.T
    assert without[0] != full[0] == "converged"
    assert without[2] > 5 * 600
    assert list(full[2:8]) == pytest.approx([600, 900, 1.1, 1.05, 12, 18], rel=0.1)
