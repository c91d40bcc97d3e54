import numpy as np
import pytest
from support.forward_stock import AGES, EFFORT, SELECTIVITY, WEIGHT, forward

from xlvpa import udfs
from xlvpa.analysis import vpa
from xlvpa.data.load import load_stock

TRUTH = forward(plus_group=True)
CATCH = TRUTH.catch.tolist()


def numbers(cells):
    return np.array(cells, dtype=float)


def test_the_catch_equation_forward_and_back():
    m, f, alive = 0.25, TRUTH.f.tolist(), TRUTH.numbers.tolist()
    assert numbers(udfs.BaranovCatch(m, f, alive)) == pytest.approx(TRUTH.catch)
    assert numbers(udfs.BaranovNumbers(m, f, CATCH)) == pytest.approx(TRUTH.numbers)
    assert numbers(udfs.BaranovF(m, CATCH, alive)) == pytest.approx(TRUTH.f)
    assert numbers(udfs.SolLogF(m, CATCH, TRUTH.left.tolist())) == pytest.approx(TRUTH.numbers)
    assert udfs.SolPope(0.2, 100, 500, 0) == pytest.approx(500 * np.exp(0.2) + 100)
    assert "Ca is not below Na" in udfs.BaranovF(0.2, 100, 100)


@pytest.mark.parametrize("solver", ["newton", "log-f", "functional"])
def test_a_history_runs_from_pope_to_the_manuals_answer(solver):
    history = udfs.SolverHistory(0.2, 100, 500, solver)
    assert history[0][:2] == [0, udfs.SolPope(0.2, 100, 500)]
    assert history[-1][1] == pytest.approx(720.730876742, abs=1e-9)
    assert udfs.SolverHistory(0.2, 100, 500, solver, 99)[-1] == [99, *history[-1][1:]]


def test_classical_and_separable_recover_the_truth():
    start = {"TerminalF": TRUTH.f[:, -1].tolist(), "PlusGroup": True}
    found = udfs.ClassicalVpa(CATCH, 0.25, OldestRule="ratio", OldestValue=1, **start)
    assert numbers(found) == pytest.approx(TRUTH.numbers)
    found = udfs.ClassicalVpa(CATCH, 0.25, Show="f", OldestRule="mean", OldestValue=2, **start)
    assert numbers(found) == pytest.approx(TRUTH.f)
    effort = udfs.SeparableVpa(CATCH, 0.25, AGES.tolist(), 0.45, 4, "effort", PlusGroup=True)
    assert numbers(effort).ravel() == pytest.approx(EFFORT)


def test_adapt_reads_the_layout_of_several_indices():
    spring = TRUTH.survey(ages=(1, 3), when=(0.1, 0.4), q=0.02)
    tonnes = TRUTH.survey(ages=(3, 7), when=(0, 1), q=3, aggregated=True, biomass=True)
    index = np.vstack([spring.values, tonnes.values]).tolist()
    layout = [[age, age, 0.1, 0.4, 0] for age in (1, 2, 3)] + [[3, 7, 0, 1, 1]]
    start = CATCH, 0.25, AGES.tolist()
    more = {"Weight": WEIGHT.tolist(), "PlusGroup": True}
    q = udfs.AdaptVpa(*start, index, layout, "catchability", **more)
    assert numbers(q).ravel() == pytest.approx([0.02, 0.02, 0.02, 3])
    column = tonnes.values.T.tolist()
    found = udfs.AdaptVpa(*start, column, layout[3:], Selectivity=SELECTIVITY.tolist(), **more)
    assert numbers(found) == pytest.approx(TRUTH.numbers)
    assert "needs weights" in udfs.AdaptVpa(*start, index, layout)
    assert "IndexLayout must be 4 rows" in udfs.AdaptVpa(*start, index, layout[:2])


def test_xsa_gives_what_the_command_gives_and_says_when_it_stopped_early():
    stock = load_stock("teaching-haddock")
    index, layout = stock.indices[0].values.tolist(), [[a, a, 0.5, 0.5] for a in range(1, 8)]
    start = stock.catch.tolist(), 0.2, stock.ages.tolist(), index, layout
    result = vpa(stock, "xsa", shrink_se=0.3, q_plateau=4, bootstrap=20, seed=5)
    bands = udfs.XsaVpa(*start, "bootstrap", 0.3, Quantity="f", Runs=20, Seed=5, QPlateau=4)
    assert numbers([row[:-1] for row in bands]) == pytest.approx(
        result.bootstrap.loc["mean_f"].values
    )
    assert udfs.XsaVpa(*start, "status", Iterations=3)[0] == ["Fit", "not converged"]
    assert udfs.XsaVpa(*start, "retrospective", Runs=1, Iterations=3)[1][-2:] == [
        "n/a",
        "not converged",
    ]


def test_the_assignments_retrospective_feeds_mohns_rho():
    cod = load_stock("teaching-cod")
    tables = (each.tolist() for each in (cod.catch, cod.weight, cod.survey, cod.ages))
    runs = udfs.VpaRetrospective(*tables, 0.82, 8, 3)
    wanted = vpa(cod, "assignment", retro=3).mohns_rho["vulnerable_biomass"]
    assert udfs.MohnsRho([row[:-1] for row in runs]) == pytest.approx(wanted)
    assert "must have its last value in column 29" in udfs.MohnsRho([runs[0][:-1], runs[2][:-1]])
