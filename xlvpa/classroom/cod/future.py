"""Marking recruitment and the projection."""

from collections.abc import Iterator

import numpy as np

from xlvpa.classroom.cod.fitting import LOG_FOR_LN, LOG_MESSAGE
from xlvpa.classroom.cod.reconstruction import INVERTED_SURVIVAL
from xlvpa.classroom.cod.work import STRICT, CodWork
from xlvpa.classroom.rubric import Mistake, Step, Task
from xlvpa.engine import recruitment
from xlvpa.engine.arrays import Floats
from xlvpa.engine.discrete.projection import HORIZON, RECOVERY_SHARES, recovery_years, step_forward

_WRONG_LAG = "wrong recruitment lag"
_NOT_ON_LOGS = "a fit that is not on logs"
_NOT_ON_LOGS_MESSAGE = (
    "Your fit is not on logs. With lognormal error, minimise the sum of ln(R / predicted)², not "
    "of (R − predicted)²."
)
_LAG_SLIPS = (-3, -2, -1, 1, 2, 3)


def _window(series: Floats, start: int, count: int) -> Floats:
    """So many values from a position, with NaN for any that fall outside the series."""
    positions = np.arange(start, start + count)
    inside = (positions >= 0) & (positions < len(series))
    return np.where(inside, series[np.clip(positions, 0, len(series) - 1)], np.nan)


def _lag_mistake(work: CodWork, lag: int, values: Floats) -> Mistake:
    return Mistake(
        _WRONG_LAG,
        f"You used the wrong recruitment lag: {lag}. Fish of age {work.lag} were spawned "
        f"{work.lag} years before.",
        values,
    )


def _spawners(work: CodWork, lag: int | None = None) -> Floats:
    start = 0 if lag is None else work.lag - lag
    return _window(work["VulnerableBiomass"], start, len(work.results.spawners))


def _spawner_mistakes(work: CodWork) -> Iterator[Mistake]:
    for lag in work.lag + np.array(_LAG_SLIPS):
        yield _lag_mistake(work, lag, _spawners(work, lag))


def _recruits(work: CodWork, lag: int | None = None) -> Floats:
    return _window(work["Numbers"][0], work.lag if lag is None else lag, len(work.results.recruits))


def _recruit_mistakes(work: CodWork) -> Iterator[Mistake]:
    for lag in work.lag + np.array(_LAG_SLIPS):
        yield _lag_mistake(work, lag, _recruits(work, lag))


def _on_own_curve(work: CodWork, spawners: Floats) -> Floats:
    return recruitment.beverton_holt(spawners, work["RecruitSo"], work["RecruitK"])


def _residuals(work: CodWork) -> Floats:
    return np.log(work["Recruits"] / work["PredictedRecruits"])


def _residual_mistakes(work: CodWork) -> Iterator[Mistake]:
    yield Mistake(LOG_FOR_LN, LOG_MESSAGE, _residuals(work) / np.log(10))
    for sign in (1, -1):
        gaps = sign * (work["Recruits"] - work["PredictedRecruits"])
        yield Mistake(_NOT_ON_LOGS, _NOT_ON_LOGS_MESSAGE, gaps)


def _own_pairs(work: CodWork) -> tuple[Floats, Floats]:
    """Those that the student could fit: a wrong lag may leave some of them empty."""
    used = work.results.fitted_classes & (work["Spawners"] > 0) & (work["Recruits"] > 0)
    return work["Spawners"][used], work["Recruits"][used]


def _excess_misfit(work: CodWork) -> tuple[float, float]:
    """How far the student's curve is from the best there is: on logs, and without them."""
    spawners, recruits = _own_pairs(work)
    if len(spawners) < recruitment.FEWEST_PAIRS:
        return np.nan, np.nan
    predicted = _on_own_curve(work, spawners)
    least_on_logs = recruitment.best_so(spawners, recruits, recruitment.best_k(spawners, recruits))[
        1
    ]
    # Without logs So is a plain regression for each k, so a fine scan of k finds the least.
    crowding = np.logspace(-4, 4, 801)[:, None] / spawners.mean()
    shapes = recruitment.beverton_holt(spawners, 1.0, crowding)
    least_plain = recruits @ recruits - ((shapes @ recruits) ** 2 / (shapes**2).sum(axis=1)).max()
    return (
        float((np.log(recruits / predicted) ** 2).sum() / least_on_logs - 1),
        float(((recruits - predicted) ** 2).sum() / least_plain - 1),
    )


def _fitted_without_logs(work: CodWork) -> bool:
    on_logs, plain = _excess_misfit(work)
    return plain < STRICT and on_logs > 10 * max(plain, 1e-6)


def _curve_is_best(work: CodWork, tolerance: float) -> bool:
    """Judged by its sum of squares, as quite different pairs of So and k can fit almost alike."""
    return _excess_misfit(work)[0] <= tolerance and not _fitted_without_logs(work)


def _curve_mistakes(work: CodWork) -> Iterator[Mistake]:
    if _fitted_without_logs(work):
        yield Mistake(_NOT_ON_LOGS, _NOT_ON_LOGS_MESSAGE, work["RecruitSo"])


def _projected(work: CodWork, *, lag: int | None = None, survival: float | None = None) -> Floats:
    own, v = work["ProjectedNumbers"], work["FutureVulnerability"]
    catch = work.settings.projected_u * v * own[:-1]
    catch[0] = work.catch[:, -1]
    expected = np.empty_like(own)
    expected[1:, 1:] = step_forward(own[:-1], catch, survival or work.settings.survival)[:, :-1]
    lag = work.lag if lag is None else lag
    if work.lag == lag == 0:
        spawners = (own * work["FutureWeight"] * v)[1:, 1:].sum(axis=1)
    else:
        biomass = np.append(work["VulnerableBiomass"][:-1], work["ProjectedBiomass"])
        spawners = _window(biomass, len(work.stock.years) - lag, HORIZON)
    expected[1:, 0] = _on_own_curve(work, spawners)
    expected[0] = work["Numbers"][:, -1]
    return expected


def _older_mistakes(work: CodWork) -> Iterator[Mistake]:
    message = "You divided by S. Going forward there are fewer fish, so multiply by it."
    yield Mistake(INVERTED_SURVIVAL, message, _projected(work, survival=1 / work.settings.survival))
    unfished = np.roll(work.settings.survival * work["ProjectedNumbers"], (1, 1), axis=(0, 1))
    yield Mistake("no catch in the projection", "You did not take out the catch.", unfished)


def _future_recruit_mistakes(work: CodWork) -> Iterator[Mistake]:
    for lag in work.lag + np.array(_LAG_SLIPS):
        yield _lag_mistake(work, lag, _projected(work, lag=lag))


def _projected_biomass(work: CodWork) -> Floats:
    biomass = work["ProjectedNumbers"] @ (work["FutureWeight"] * work["FutureVulnerability"])
    first = work["VulnerableBiomass"][-1]
    # The first row may be taken from the reconstruction, or worked out like the others.
    own = work["ProjectedBiomass"][0]
    return np.append(biomass[0] if abs(biomass[0] - own) < abs(first - own) else first, biomass[1:])


def _recovery(work: CodWork) -> Floats:
    biomass, first = work["ProjectedBiomass"], work["VulnerableBiomass"][0]
    if not (first > 0 and biomass[0] > 0):
        return np.full(len(RECOVERY_SHARES), np.nan)
    waits = [recovery_years(biomass, share * first) for share in RECOVERY_SHARES]
    never = np.inf if np.isfinite(biomass).all() else np.nan
    return np.array([never if wait is None else wait for wait in waits], dtype=float)


def _recovery_mistakes(work: CodWork) -> Iterator[Mistake]:
    message = f"This is the year itself. Give the number of years after {work.stock.years[-1]}."
    yield Mistake("a date for a wait", message, _recovery(work) + work.stock.years[-1])


TASKS = (
    Task(
        "year_classes",
        "Spawners and recruits",
        5,
        STRICT,
        (
            Step("Spawners", "Spawners", 1, _spawners, _spawner_mistakes),
            Step("Recruits", "Recruits", 1, _recruits, _recruit_mistakes),
        ),
    ),
    Task(
        "recruitment_fit",
        "The Beverton-Holt fit",
        10,
        0.02,
        (
            Step(
                "PredictedRecruits",
                "Predicted recruits",
                1,
                lambda work: _on_own_curve(work, work["Spawners"]),
            ),
            Step(
                "RecruitSo",
                "The best So and k",
                2,
                lambda work: work.results.recruitment.so,
                _curve_mistakes,
                accepts=_curve_is_best,
                may_be_typed=True,
                advice="Other values of So and k fit your year classes better.",
            ),
            Step(
                "RecruitResidual", "Log residuals", 1, _residuals, _residual_mistakes, absolute=True
            ),
            Step(
                "RecruitSS",
                "Their sum of squares",
                1,
                lambda work: np.nansum(work["RecruitResidual"][work.results.fitted_classes] ** 2),
            ),
        ),
    ),
    Task(
        "projection",
        "The projection and recovery",
        10,
        STRICT,
        (
            Step("ProjectedNumbers", "The starting numbers", 0.5, _projected, cells=np.s_[0]),
            Step(
                "ProjectedNumbers",
                "Older fish",
                1.5,
                _projected,
                _older_mistakes,
                cells=np.s_[1:, 1:],
            ),
            Step(
                "ProjectedNumbers",
                "Future recruits",
                1,
                _projected,
                _future_recruit_mistakes,
                cells=np.s_[1:, 0],
            ),
            Step("ProjectedBiomass", "Future biomass", 1, _projected_biomass),
            Step(
                "RecoveryYears",
                "Recovery times",
                1,
                _recovery,
                _recovery_mistakes,
                may_be_typed=True,
            ),
        ),
    ),
)
