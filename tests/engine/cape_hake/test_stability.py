import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.cape_hake import constant_catch, hake

from xlvpa.engine.cape_hake.dynamics import run_from
from xlvpa.engine.cape_hake.stability import hake_stability, yearly_slopes
from xlvpa.engine.cape_hake.unfished import NoEquilibriumError


@pytest.mark.parametrize("form", ["pope", "baranov"])
@pytest.mark.parametrize(("multiple", "stable"), [(3, True), (4.5, False)])
def test_the_eigenvalue_foretells_what_a_nudged_run_does(form, multiple, stable):
    fishery = constant_catch(multiple, 110, form)
    found = hake_stability(hake(), fishery)
    run = run_from(found.unfished, found.cohorts * (1 + 1e-5), fishery)
    swing = (run.depletion / found.depletion - 1)[50:, 1]
    # A damped wave obeys x[t+1] = 2 g cos(2 pi / period) x[t] - g² x[t-1].
    (turn, shrink), *_ = np.linalg.lstsq(
        np.column_stack([swing[1:-1], -swing[:-2]]), swing[2:], rcond=None
    )
    assert found.stable is stable
    assert found.growth == pytest.approx(np.sqrt(shrink), abs=2e-3)
    assert found.period == pytest.approx(2 * np.pi / np.arccos(turn / 2 / shrink**0.5), rel=0.01)


def test_a_fished_equilibrium_stays_put():
    fishery = constant_catch(2, 10, "baranov")
    found = hake_stability(hake(mu=0.7, theta=0.7), fishery)
    assert_allclose(run_from(found.unfished, found.cohorts, fishery).final_cohorts, found.cohorts)
    assert found.depletion[0] < 0.8


def test_unchoosy_predators_make_the_unfished_stock_flip_each_year():
    fishery = constant_catch(0)
    found = hake_stability(hake(preference_shape=[3, 3]), fishery)
    assert not found.stable
    assert found.period == pytest.approx(2)
    every = np.linalg.eigvals(yearly_slopes(found.unfished, found.cohorts, fishery))
    assert found.growth == pytest.approx(np.abs(every).max())


def test_a_catch_that_no_steady_stock_can_give_is_reported():
    with pytest.raises(NoEquilibriumError, match=r"beyond 4\d% of this catch"):
        hake_stability(hake(mu=0), constant_catch(3))
