"""Slips are put into real workbooks, which Calc then recalculates."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import curve_fit

from xlvpa.classroom.cod import RUBRIC
from xlvpa.sheets.kit import Fixed, Formula

FULL_MARKS = {task.name: task.marks for task in RUBRIC.tasks}


def lost(row):
    return {name for name, marks in FULL_MARKS.items() if float(row[name]) < marks}


def rewrite(book, name, formula):
    """`formula` gives None to leave a cell as it is."""
    block, old = book[name], book[name].content.cell
    block.content = replace(block.content, cell=lambda *at: formula(*at) or old(*at))


def cohorts(book, formula):
    numbers, catch = book["Numbers"], book["Catch"]
    rewrite(
        book,
        "Numbers",
        lambda a, t: a < 12 and t < 29 and f"{formula(numbers, a, t)}+{catch[a, t]}",
    )


def multiplied_by_s(book):
    cohorts(book, lambda n, a, t: f"{n[a + 1, t + 1]}*Survival")


def followed_a_row(book):
    cohorts(book, lambda n, a, t: f"{n[a, t + 1]}/Survival")


def log_for_ln(book):
    survey, biomass = book["Survey"], book["VulnerableBiomass"]
    rewrite(book, "LogRatio", lambda t: t >= 18 and f"LOG({survey[t]}/{biomass[t]})")


def wrong_ages(book):
    catch, numbers = book["Catch"], book["Numbers"]
    rewrite(book, "HarvestRate", lambda t: f"SUM({catch[7:-1, t]})/SUM({numbers[7:-1, t]})")


def all_ages(book):
    """Circular twice over: through the vulnerability rule, and through the oldest age."""
    catch, numbers = book["Catch"], book["Numbers"]
    rewrite(book, "HarvestRate", lambda t: f"SUM({catch[:, t]})/SUM({numbers[:, t]})")


def no_mean_removed(book):
    rewrite(book, "SumOfSquares", lambda: "SUMSQ(LogRatio)")


def wrong_exponent(book):
    rewrite(book, "Likelihood", lambda i: f"{book['TrialSS'][i]}^(-SurveyYears/2)")


def wrong_lag(book):
    rewrite(book, "Spawners", lambda i: str(book["VulnerableBiomass"][i + 2]))


def wrong_lag_twice(book):
    rewrite(book, "Spawners", lambda i: str(book["VulnerableBiomass"][i + 1]))
    parents = book["ProjectedBiomass"]
    rewrite(
        book,
        "ProjectedNumbers",
        lambda y, a: y and not a and f"RecruitSo*{parents[y - 1]}/(1+RecruitK*{parents[y - 1]})",
    )


def not_on_logs(book):
    b, r = (book[name].content.values for name in ("Spawners", "Recruits"))
    (so, k), _ = curve_fit(lambda b, so, k: so * b / (1 + 1e-6 * k * b), b, r, [1, 1])
    book["RecruitSo"].content, book["RecruitK"].content = Fixed(so), Fixed(1e-6 * k)


def plain_residuals(book):
    not_on_logs(book)
    rewrite(
        book, "RecruitResidual", lambda i: f"{book['Recruits'][i]}-{book['PredictedRecruits'][i]}"
    )


def one_odd_cell(book):
    rewrite(book, "Numbers", lambda a, t: (a, t) == (8, 25) and f"2*{book['Catch'][a, t]}+777")


@pytest.mark.parametrize(
    ("slip", "task", "first_cell", "words"),
    [
        (multiplied_by_s, "numbers", ("Numbers", (0, 0)), "You multiplied by S"),
        (followed_a_row, "numbers", ("Numbers", (0, 0)), "followed a row instead of a cohort"),
        (log_for_ln, "survey_fit", ("LogRatio", 18), "You used LOG"),
        (wrong_ages, "harvest_rate", ("HarvestRate", 0), "wrong ages in the harvest rate: 9 to 13"),
        (all_ages, "harvest_rate", ("HarvestRate", 0), "wrong ages in the harvest rate: 2 to 14"),
        (no_mean_removed, "survey_fit", ("SumOfSquares", ()), "did not remove the mean from Z"),
        (wrong_exponent, "posterior", ("Likelihood", 0), "wrong exponent in the posterior: -6"),
        (wrong_lag, "year_classes", ("Spawners", 0), "wrong recruitment lag: 0"),
        (wrong_lag_twice, "year_classes", ("Spawners", 0), "wrong recruitment lag: 1"),
        (not_on_logs, "recruitment_fit", ("RecruitSo", ()), "fit is not on logs"),
        (plain_residuals, "recruitment_fit", ("RecruitSo", ()), "fit is not on logs"),
        (one_odd_cell, "numbers", ("Numbers", (8, 25)), "1 of 348 cells"),
    ],
)
def test_a_slip_loses_only_its_own_marks_and_is_named(
    calc, course, grade, slip, task, first_cell, words
):
    book = course.book()
    slip(book)
    graded = grade({"work.xlsx": calc.recalculate(book)})
    assert lost(graded.rows[0]) == {task}
    assert graded.feedback().count(" holds ") == 1
    assert words in graded.feedback()
    name, index = first_cell
    assert (
        f"{book[name].sheet}!{book[name][index].address.replace('$', '')} holds"
        in graded.feedback()
    )


def test_solutions_score_100_and_untouched_workbooks_0(course, grade):
    assert [row["percent"] for row in grade(course.folder / "solutions").rows] == ["100"] * 3
    untouched = grade(course.folder / "students")
    assert [(row["percent"], row["flags"]) for row in untouched.rows] == [("0", "")] * 3
    assert "Not done" in untouched.feedback()


def answer_blocks(book):
    return [b for b in book.blocks if isinstance(b.content, Formula) and b.content.answer]


@pytest.mark.parametrize("filler", [0, 1, "=1/0", "no idea"])
def test_filling_every_cell_alike_earns_nothing(calc, course, grade, filler):
    book = course.book(student=True)
    changes = [
        (block, {"rows": np.full(block.shape, filler).tolist()}) for block in answer_blocks(book)
    ]
    if filler == "=1/0":
        changes = [(block, {"array": filler}) for block in answer_blocks(book)]
    row = grade({"work.xlsx": calc.recalculate(book, changes)}).rows[0]
    assert row["status"] == "graded"
    assert float(row["percent"]) == 0


def test_a_table_that_repeats_the_students_own_slip_costs_nothing_more(calc, course, grade):
    """As a data table does: each row is the student's whole model, slip and all."""
    book = course.book()
    log_for_ln(book)
    old = book["TrialSS"].content.cell
    rewrite(book, "TrialSS", lambda i: f"{old(i)}/LN(10)^2")
    assert lost(grade({"work.xlsx": calc.recalculate(book)}).rows[0]) == {"survey_fit"}
    book = course.book()
    rewrite(book, "TrialSS", lambda i: f"{old(i)}/LN(10)^2")
    assert lost(grade({"work.xlsx": calc.recalculate(book)}).rows[0]) == {"ss_table"}


def test_other_correct_formulas_and_choices_earn_the_marks(calc, course, grade):
    book = course.book()
    rewrite(
        book, "VulnerableBiomass", lambda t: f"{book['CatchWeight'][t]}/{book['HarvestRate'][t]}"
    )
    rewrite(book, "Likelihood", lambda i: f"EXP(-5.5*LN({book['TrialSS'][i]}))")
    best_row = "MATCH(MIN(ProfileSS),ProfileSS,0)"
    rewrite(book, "RecruitSo", lambda: f"EXP(INDEX(ProfileLnSo,{best_row}))")
    rewrite(book, "RecruitK", lambda: f"INDEX(ProfileK,{best_row})")
    choices = {
        "Rule": "trend",
        "Window": 3,
        "Prior": "rate",
        "OmitRecruits": 2,
        "TerminalU": "=BestU",
    }
    saved = calc.recalculate(book, [(book[name], value) for name, value in choices.items()])
    assert grade({"work.xlsx": saved}).rows[0]["percent"] == "100"


def test_half_the_work_earns_part_of_the_marks(calc, course, grade):
    book = course.book()
    rewrite(book, "Biomass7Plus", lambda t: t >= 15 and "0")
    row = grade({"work.xlsx": calc.recalculate(book)}).rows[0]
    assert (row["biomass"], row["percent"]) == ("8.75", "98.75")


@pytest.mark.parametrize("suffix", [".xlsx", ".ods", ".xls"])
def test_inserted_rows_and_columns_do_no_harm(calc, course, grade, suffix):
    book = course.book()
    changes = [
        ("Numbers", "A1", {"insert_columns": 1}),
        ("Numbers", "A1", {"insert_rows": 3}),
        (book["RecruitResidual"][5], {"insert_rows": 1}),
        (book["RecoveryYears"][1], {"insert_rows": 1}),
        (book["LogRatio"][22], {"insert_columns": 2}),
    ]
    moved = calc.recalculate(book, changes, suffix)
    assert grade({f"my work{suffix}": moved}).rows[0]["percent"] == "100"


def test_the_calc_edition_is_marked_alike(calc, course, grade):
    row = grade({"work.xlsx": calc.recalculate(course.book(edition="calc"))}).rows[0]
    assert row["percent"] == "100"
    assert "Pasted" not in row["flags"]


def test_pasted_numbers_and_altered_data_are_flagged(calc, course, grade):
    book = course.book()
    changes = [
        (book["Catch"][1, 1], 5),
        (book["HarvestRate"][20:], {"rows": book["HarvestRate"].values[:, 20:].tolist()}),
        (book["ProjectedU"], 0.1),
    ]
    graded = grade({"work.xlsx": calc.recalculate(book, changes)})
    flags = graded.rows[0]["flags"]
    assert "Altered data: 1 of the cells of Catch, first at Data!C" in flags
    assert "Altered setting: ProjectedU is 0.1, not 0" in flags
    assert "(10 in HarvestRate)" in flags
    assert graded.rows[0]["percent"] == "100"
    assert "Altered" in Path("out/summary.html").read_text(encoding="utf-8")


def test_the_marks_file_is_obeyed_and_checked(xlvpa, course, grade, calc):
    book = course.book()
    rewrite(book, "LnQ", lambda: "AVERAGE(LogRatio)+0.005")
    work = {"work.xlsx": calc.recalculate(book)}
    assert lost(grade(work).rows[0]) == {"survey_fit"}
    marks = (course.folder / "marks.csv").read_text(encoding="utf-8-sig")
    Path("mine.csv").write_text(marks.replace("survey_fit,10,0.001", "survey_fit,30,1%"))
    row = grade(work, "--marks", "mine.csv").rows[0]
    assert (row["survey_fit"], row["percent"]) == ("30", "100")
    for old, new, words in [
        ("numbers,20", "numbers,lots", "cell B2 (line 2) holds 'lots'"),
        ("numbers,", "numbres,", "List each of these once"),
        ("numbers,20,0.001,Numbers at age", "", "no row for numbers"),
    ]:
        Path("mine.csv").write_text(marks.replace(old, new))
        run = xlvpa("grade", "in", "--key", course.folder, "-o", "other", "--marks", "mine.csv")
        assert words in run.err
        assert not Path("other").exists()


def test_correct_formulas_need_not_follow_a_blue_cell_that_was_changed(calc, course, grade):
    book = course.book()
    v, catch, rate = book["Vulnerability"], book["Catch"], book["HarvestRate"]
    rewrite(book, "MeanVulnerability", lambda a: f"AVERAGE({v[a, -6:-1]})")
    years = v.column_labels[-6:-1]
    rewrite(book, "TrendVulnerability", lambda a: f"FORECAST(1991,{v[a, -6:-1]},{years})")
    rewrite(book, "Numbers", lambda a, t: a == 12 and t < 29 and f"{catch[a, t]}/{rate[t]}")
    saved = calc.recalculate(book, [(book["Window"], 3), (book["OldestAge"], "catch")])
    assert lost(grade({"work.xlsx": saved}).rows[0]) <= {"ss_table"}  # the Split sheet did follow


def test_an_impossible_u_t_costs_only_its_own_marks(calc, course, grade):
    book = course.book()
    saved = calc.recalculate(book, [(book["TerminalU"], 1.6), (book["Rule"], "all")])
    assert lost(grade({"work.xlsx": saved}).rows[0]) == {"ss_table"}


def test_errors_that_spread_are_flagged_and_words_in_a_number_are_named(calc, course, grade):
    book = course.book()
    book["Vulnerability"].content = replace(book["Vulnerability"].content, cell=lambda a, t: "1/0")
    graded = grade({"work.xlsx": calc.recalculate(book, [(book["Rule"], "given")])})
    assert "It has error values" in graded.rows[0]["flags"]
    typed = calc.recalculate(course.book(), [(book["RecoveryYears"][0], "5 years")])
    assert "the text '5 years', where just a number belongs" in grade({"w.xlsx": typed}).feedback()
