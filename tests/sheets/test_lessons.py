"""What must hold for every lesson, in every form."""

import pytest
from support.calc import assert_recalculates

from xlvpa.sheets.kit import Formula
from xlvpa.sheets.lessons import LESSONS, lesson_book

every_lesson = pytest.mark.parametrize("name", LESSONS)


@every_lesson
@pytest.mark.parametrize(
    ("edition", "student"), [("formulas", False), ("formulas", True), ("calc", False)]
)
def test_calc_recalculates_it_to_the_engines_numbers(calc, name, edition, student):
    assert_recalculates(calc, lesson_book(name, edition, student=student))


@every_lesson
def test_it_has_work_charts_and_questions_for_a_student(name):
    book = lesson_book(name, student=True)
    assert any(isinstance(b.content, Formula) and b.content.answer for b in book.blocks)
    assert any(sheet.chart_rows for sheet in book.sheets)
    assert any(block.style == "box" for block in book.blocks)
    assert "FormatVersion" in book
