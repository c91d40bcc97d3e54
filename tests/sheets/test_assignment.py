from dataclasses import replace

import pytest
from support.calc import assert_recalculates

from xlvpa.assessment import assess
from xlvpa.data.simulate import simulate_cod
from xlvpa.sheets.assignment import assignment_book

both_editions = pytest.mark.parametrize("edition", ["formulas", "calc"])


@pytest.fixture(scope="module")
def stock():
    return simulate_cod().stock


def with_catch(stock, cells, value):
    catch = stock.catch.copy()
    catch[cells] = value
    return replace(stock, catch=catch)


@both_editions
@pytest.mark.parametrize("student", [False, True])
def test_cached_values_are_what_calc_works_out(calc, stock, edition, student):
    assert_recalculates(calc, assignment_book(assess(stock), edition, student=student))
