import numpy as np
import pytest
from scipy.integrate import solve_ivp

from xlvpa.engine.cannibalism import consumption
from xlvpa.errors import InputError


def integrate(change, start, hours):
    return solve_ivp(change, (0, hours), [start], rtol=1e-11, atol=1e-12, dense_output=True).sol


@pytest.mark.parametrize(
    ("model", "power"), [("exponential", 1), ("square-root", 0.5), ("surface-area", 0.67)]
)
def test_each_evacuation_model_solves_its_differential_equation(model, power):
    stomach = integrate(lambda t, w: -0.2 * w**power, 10, 12)
    hours = np.array([0, 1, 5, 12])
    assert consumption.contents_after(10, 0.2, hours, model) == pytest.approx(stomach(hours)[0])


@pytest.mark.parametrize("model", ["square-root", "surface-area"])
def test_an_emptied_stomach_stays_empty(model):
    assert consumption.contents_after(10, 0.2, 500, model) == 0


def test_elliott_persson_recovers_steady_feeding():
    stomach = integrate(lambda t, s: 0.7 - 0.1 * s, 2, 3)
    assert consumption.elliott_persson(2, stomach(3)[0], 0.1, 3) == pytest.approx(0.7 * 3)


def test_pennington_recovers_feeding_that_comes_and_goes():
    stomach = integrate(lambda t, s: 0.5 * (1 + np.sin(2 * np.pi * t / 12)) - 0.1 * s, 1, 24)
    contents = stomach((np.arange(2000) + 0.5) * 24 / 2000)[0]
    ends = np.full(2, 1.0), np.full(2, stomach(24)[0]), 24
    assert consumption.pennington(contents, 0.1, ends).mean == pytest.approx(0.5)


def test_penningtons_variance_is_that_of_repeated_surveys():
    draw = np.random.default_rng(1).gamma
    surveys = [
        consumption.pennington(draw(4, 0.5, 8), 0.1, (draw(2, 1, 5), draw(3, 1, 6), 24))
        for _ in range(3000)
    ]
    stated = np.mean([survey.variance for survey in surveys])
    assert stated == pytest.approx(np.var([survey.mean for survey in surveys]), rel=0.06)


def test_a_daily_ration_keeps_a_stomach_as_full_as_it_was():
    hourly = consumption.daily_ration(2, 0.1) / 24
    assert integrate(lambda t, s: hourly - 0.1 * s, 2, 24)(24)[0] == pytest.approx(2)


def test_one_sample_has_no_variance():
    with pytest.raises(InputError, match="Contents has 1 value"):
        consumption.pennington(np.ones(1), 0.1)
