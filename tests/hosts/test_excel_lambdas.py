"""The formulas edition's SolBaranov and SolVPAFI, in two engines that have LAMBDA."""

import itertools
import math

import ironcalc
import openpyxl
import pytest
from pyopenvba.apps.excel import ExcelApplication

from xlvpa import udfs
from xlvpa.sheets.editions import render
from xlvpa.sheets.kit import Book

both = pytest.mark.parametrize("name", ["SolBaranov", "SolVPAFI"])


def saved(edition, folder):
    book = Book("test", "Test", edition=edition)
    book.about()
    (path := folder / f"{edition}.xlsx").write_bytes(render(book))
    return path


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return saved("formulas", tmp_path_factory.mktemp("lambdas"))


def in_ironcalc(path, formulas):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    for row, formula in enumerate(formulas, 100):
        model.set_user_input(0, row, 1, formula)
    model.evaluate()
    return [model.get_cell_value(0, row, 1) for row, _ in enumerate(formulas, 100)]


@both
def test_it_agrees_with_the_engine_over_every_size(path, name):
    mortalities = [0, 1e-9, 1e-4, 0.2, 1, 3, 10, 50]
    sizes = [0, 1e-6, 0.5, 100, 500, 1e12]
    cases = list(itertools.product(mortalities, sizes, sizes))
    answers = in_ironcalc(path, [f"={name}({m:.9f},{c:f},{n:f})" for m, c, n in cases])
    assert answers == pytest.approx([getattr(udfs, name)(*case) for case in cases], rel=1e-12)


@both
def test_it_recovers_the_numbers_that_gave_a_catch(path, name):
    rates = list(itertools.product([0.05, 0.2, 1.5], [0.001, 0.3, 2, 8]))
    formulas = [
        f"={name}({m},{1000 * f / (f + m) * (1 - math.exp(-f - m))},{1000 * math.exp(-f - m)})"
        for m, f in rates
    ]
    assert in_ironcalc(path, formulas) == pytest.approx([1000] * len(rates), rel=1e-12)


@both
def test_bad_input_is_named(path, name):
    good = {"M": "0.2", "Ca": "0", "Na_1": "0"}  # zeros, which skip the solver
    cases = [
        *itertools.product(good, ["-1", '"5"', "TRUE", "Z1", "1/0"]),
        ("M", "50.1"),
        ("Ca", ""),
    ]
    formulas = [f"={name}({','.join({**good, argument: bad}.values())})" for argument, bad in cases]
    for (argument, _), answer in zip(cases, in_ironcalc(path, formulas), strict=True):
        assert answer.startswith(f"#xlvpa: {argument} must be a number")


@both
def test_an_overflow_is_an_error(path, name):
    [answer] = in_ironcalc(path, [f"={name}(50,1E+300,1E+300)"])
    assert answer.startswith("#")


@both
def test_ranges_are_solved_cell_by_cell(path, name):
    """In pyOpenVBA's engine, because IronCalc's ISNUMBER does not take a range."""
    sheet = ExcelApplication.open(path).sheet(1)
    for row, catch in enumerate([100, 0, "x", 7], 100):
        sheet.set_value(f"A{row}", catch)
    cells = sheet.sheet.vba_get("Range", ["B100:B103"])
    cells.vba_set("FormulaArray", f"={name}(0.2,A100:A103,500)")
    first, second, refused, last = (value for [value] in sheet.value("B100:B103"))
    assert [first, second, last] == pytest.approx(udfs.SolBaranov(0.2, [[100, 0, 7]], 500)[0])
    assert refused.startswith("#xlvpa: Ca")


def test_only_the_formulas_edition_has_them(path, tmp_path, small_book):
    """In the others they would hide the Python functions of the same names."""
    assert {"SolBaranov", "SolVPAFI"} <= set(openpyxl.load_workbook(path).defined_names)
    for other in (saved("calc", tmp_path), small_book):
        assert "SolBaranov" not in openpyxl.load_workbook(other).defined_names
