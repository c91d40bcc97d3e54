import numpy as np
from numpy.testing import assert_allclose
from support.cape_hake import constant_catch, hake

from xlvpa import udfs
from xlvpa.data.cape_hake import illustrative_fishery, simulate_hake
from xlvpa.engine.cape_hake.dynamics import run_hake

MODEL = hake()
SPECIES = [
    [600, 900], [1.1, 1.05], [12, 18], [0.41, 0.41], [0.01, 0.01], [0.8, 0.8], [0.35, 0.35],
    [149, 127], [0.0609, 0.0731], [-1.28, -1.6], [7, 7], [3, 3],
]  # fmt: skip
BY_AGE = [t.T.tolist() for t in (MODEL.ration, MODEL.diet, MODEL.extra_m, MODEL.maturity)]
SELECTIVITY = illustrative_fishery().selectivity[0].reshape(4, 16).T.tolist()
LAST_CATCH = [30, 8, 50, 8]


def test_the_unfished_stock_has_ages_down_and_species_across():
    run = run_hake(hake(mu=0.5), constant_catch(0))
    assert_allclose(udfs.CapeHakeUnfished(SPECIES, *BY_AGE, 0.5), run.numbers[0, 0].T)
    rates = udfs.CapeHakeUnfished(SPECIES, *BY_AGE, 0.5, 1, "predation")
    assert_allclose(rates, run.predation[0].sum(axis=0).T)


def test_a_run_repeats_the_last_catch_and_lays_out_its_columns():
    rows = udfs.CapeHakeRun(SPECIES, *BY_AGE, SELECTIVITY, [LAST_CATCH], 0.8, 0.6, "Baranov", 5)
    run = run_hake(hake(mu=0.8, theta=0.6), constant_catch(1, 5, "baranov"))
    eaten = (run.eaten[4] * MODEL.weight).sum(axis=(0, 2))
    assert_allclose(rows[4], [*run.spawners[4], *run.yearly_recruits[4], 38, 58, *eaten, 0, 0])


def test_a_run_counts_the_months_short_of_catch():
    assert udfs.CapeHakeRun(SPECIES, *BY_AGE, SELECTIVITY, [[1e6, 0, 0, 0]])[0][-2] == 12


def test_stability_gives_a_verdict_for_each_case():
    catches = np.outer([1, 4.5, 30], LAST_CATCH).tolist()
    rows = udfs.CapeHakeStability(SPECIES, *BY_AGE, SELECTIVITY, catches)
    assert [row[0] for row in rows] == ["stable", "unstable", "none found"]
    assert rows[2][1:] == ["n/a"] * 4


def test_the_fit_and_its_indices_give_back_the_truth_from_cells():
    fishery = illustrative_fishery(10)
    data = simulate_hake(MODEL, fishery, exact=True)
    indices = data.indices.values.reshape(10, 4)
    gappy = [[None, *row[1:]] for row in indices.tolist()]
    fished = (*BY_AGE, SELECTIVITY, fishery.catch.reshape(10, 4).tolist())
    indexed = (*fished, data.indices.selectivity.reshape(4, 16).T.tolist(), gappy)
    stomachs = (
        data.stomachs.year,
        data.stomachs.diet_fraction.T.tolist(),
        data.stomachs.prey_counts.reshape(32, 32).tolist(),
    )
    start = [[800, 700], [1.3, 1.3], [15, 15], *SPECIES[3:]]
    column = [row[0] for row in udfs.CapeHakeFit(start, *indexed, *stomachs, 1)]
    assert column[0] == "converged"
    assert_allclose(column[2:8], np.ravel(SPECIES[:3]), rtol=1e-5)
    assert_allclose(column[-2:], data.truth.depletion[-1], rtol=1e-5)
    predicted = udfs.CapeHakeIndices(SPECIES, *indexed)
    assert {row[0] for row in predicted} == {"n/a"}
    assert_allclose([row[1:] for row in predicted], indices[:, 1:])


def test_tables_of_the_wrong_size_are_named():
    assert "Species needs 12 rows" in udfs.CapeHakeUnfished(SPECIES[:-1], *BY_AGE)
    assert "Catch is 1 rows by 3" in udfs.CapeHakeRun(SPECIES, *BY_AGE, SELECTIVITY, [[1, 2, 3]])
