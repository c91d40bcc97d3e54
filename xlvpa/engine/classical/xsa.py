"""Extended Survivors Analysis (Shepherd 1999), with shrinkage to the mean F.

Each pass runs Pope's VPA from every cohort's survivors, finds q, and turns each survey value
into an estimate of its cohort's survivors. Their weighted mean starts the next pass.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlvpa.engine.arrays import Flags, Floats, ratio
from xlvpa.engine.baranov import pope_numbers
from xlvpa.engine.checks import between, require, whole
from xlvpa.engine.classical.catches import Catches
from xlvpa.engine.classical.diagonals import cohort_of_cell, cohort_sums, last_cells, sum_before
from xlvpa.engine.classical.equations import Baranov, Pope, survivors_at
from xlvpa.engine.classical.fit import HIGHEST_F, Refits, fit_warnings
from xlvpa.engine.classical.surveys import Surveys, TunedFit, stack_indices
from xlvpa.engine.classical.vpa import Vpa, checked, with_plus_group
from xlvpa.engine.cohorts import back_calculate
from xlvpa.errors import InputError

STANDARD_ERROR = between(0.001, 100)
SHRINK_OVER = 5
# The largest change in any ln survivors that counts as none, for a fit and for a bootstrap refit.
_SETTLED, _SETTLED_ROUGHLY = 1e-11, 1e-5


@dataclass(frozen=True, kw_only=True)
class XsaSettings:
    shrink_se: float = 0.5
    """The standard error given to the mean F. Smaller pulls harder."""
    shrink_years: int | None = None
    """The last year's F is pulled to the mean of this many years before. None: 5, or all."""
    shrink_ages: int | None = None
    """The oldest true age's F is pulled to the mean of this many below it. None: 5, or all."""
    min_se: float = 0.3
    """No series counts as more precise than this."""
    q_plateau: int | None = None
    """Older ages share this age's catchability. None gives each age its own."""
    iterations: int = 2000
    """The most passes to make."""

    def checked_for(self, data: Catches) -> "XsaSettings":
        require("The shrinkage standard error", self.shrink_se, STANDARD_ERROR)
        require("The least standard error", self.min_se, STANDARD_ERROR)
        require("The number of iterations", self.iterations, whole(1, 100_000))
        if data.true_age_count < 2:
            raise InputError("XSA needs at least 2 ages besides the plus group.")
        if self.q_plateau is not None:
            data.row_of("The age at which q levels off", self.q_plateau)

        def count(name: str, given: int | None, available: int) -> int:
            if given is None:
                return min(SHRINK_OVER, available)
            return int(require(f"The number of {name} to shrink to", given, whole(1, available)))

        return replace(
            self,
            shrink_years=count("years", self.shrink_years, data.catch.shape[1] - 1),
            shrink_ages=count("ages", self.shrink_ages, data.true_age_count - 1),
            iterations=int(self.iterations),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class XsaFit(TunedFit):
    shrinkage_share: Floats
    """For each true age in the last year, the share of its estimate that is the mean F's."""


def xsa(data: Catches, settings: XsaSettings | None = None, start: float = 1.0) -> XsaFit:
    """The first survivors are `start` times each cohort's last catch, which counts as 1 or more."""
    settings = (settings or XsaSettings()).checked_for(data)
    surveys = stack_indices(data)
    if (surveys.rows < 0).all():
        raise InputError("XSA needs an index at age. For one summed over ages, use ADAPT.")
    rows = surveys.rows[:, np.newaxis]
    surveys = surveys.without(rows < 0, "XSA takes only indices at age")
    surveys = surveys.without(rows >= data.true_age_count, "XSA does not tune a plus group")

    with np.errstate(all="ignore"):
        model = _Model(data, surveys.without_short_series(), settings)
        first = start * np.maximum(1.0, last_cells(model.catch))
        survivors, settled, passes = model.iterate(first[None], surveys.log_index[None], _SETTLED)
        last = model.one_pass(survivors[0], surveys.log_index)
        run = checked(data, last.run)

    def refit(errors: Floats) -> Refits:
        log_index = surveys.log_index - last.residuals + errors
        with np.errstate(all="ignore"):
            found, done, _ = model.iterate(
                np.repeat(survivors, len(errors), axis=0), log_index, _SETTLED_ROUGHLY
            )
            return Refits(model.run(found), done, np.zeros_like(done))

    converged = bool(settled[0])
    warnings = [*model.surveys.warnings, *fit_warnings(converged, passes, ()), *run.warnings]
    if not converged:
        warnings.append("XSA settles sooner with fewer old ages or a smaller shrinkage error.")
    if (extreme := np.isfinite(run.f) & (run.f > HIGHEST_F)).any():
        warnings.append(f"F is above {HIGHEST_F:g}{data.places(extreme)}, which is not credible.")
    borrowed = np.zeros(run.f.shape, dtype=bool)
    borrowed[-1] = data.plus_group & (data.catch[-2] == 0) & (data.catch[-1] > 0)
    if borrowed.any():
        warnings.append(
            f"F{data.places(borrowed)} is a younger age's, as the oldest true age had no catch."
        )
    residuals, q = model.surveys.where_used(last.residuals, last.log_q)
    return XsaFit(
        run.numbers,
        run.f,
        tuple(warnings),
        residuals=residuals,
        ss=float((last.residuals**2).sum()),
        converged=converged,
        at_bound=(),
        iterations=passes,
        parameter_count=len(np.unique(model.q_source[model.surveys.used.any(axis=-1)])),
        refit=refit,
        series=surveys.series,
        catchability=q,
        shrinkage_share=last.shrinkage_share[::-1][: data.true_age_count],
    )


class _Pass(NamedTuple):
    run: Vpa
    residuals: Floats
    log_q: Floats
    shrinkage_share: Floats
    next_survivors: Floats


class _Model:
    """Survivors are (..., cohort): the fish alive a year after each cohort's last true age."""

    def __init__(self, data: Catches, surveys: Surveys, settings: XsaSettings) -> None:
        self.data, self.surveys, self.settings = data, surveys, settings
        self.catch, self.m = data.catch[: data.true_age_count], data.m[: data.true_age_count]
        self.cohort = cohort_of_cell(*self.catch.shape)
        self.rows = np.clip(surveys.rows, 0, len(self.catch) - 1)
        self.q_source = _q_source(surveys, settings.q_plateau)
        self.series_at_age = (self.rows == np.arange(len(self.catch))[:, np.newaxis]).astype(float)
        # Pope's numbers are a straight line in the survivors, so two runs serve for every pass.
        self.from_catches = _pope_table(self.catch, 0.0, self.m)
        self.per_survivor = _pope_table(np.zeros_like(self.catch), 1.0, self.m)

    def iterate(
        self, survivors: Floats, log_index: Floats, tolerance: float
    ) -> tuple[Floats, Flags, int]:
        """Survivors (data set, cohort), whether each set settled, and the passes made."""
        settled = np.zeros(len(survivors), dtype=bool)
        passes = 1  # the caller's, which makes the results
        while passes < self.settings.iterations and not settled.all():
            busy = np.flatnonzero(~settled)
            before = survivors[busy]
            survivors[busy] = after = self.one_pass(before, log_index[busy]).next_survivors
            settled[busy] = (np.abs(after - before) <= tolerance * before).all(axis=-1)
            passes += 1
        return survivors, settled, passes

    def run(self, survivors: Floats) -> Vpa:
        alive = survivors[..., self.cohort]
        numbers = self.from_catches + self.per_survivor * alive
        alive[..., :-1, :-1] = numbers[..., 1:, 1:]
        f = Pope().step_back(self.catch, alive, self.m)[1]
        return with_plus_group(self.data, Vpa(numbers, f))

    def one_pass(self, survivors: Floats, log_index: Floats) -> _Pass:
        surveys, run = self.surveys, self.run(survivors)
        f = run.f[..., : len(self.catch), :]
        ratios = surveys.log_ratios(run, log_index)
        log_q = surveys.mean(ratios)[..., self.q_source, :]
        residuals = (ratios - log_q) * surveys.used

        # A value weighs less the noisier its series, and the more fishing lies between it and
        # the survivors that it speaks for.
        variance = series_variance(residuals, surveys.used)
        precision = surveys.used / np.maximum(variance, self.settings.min_se**2)
        escaping = np.exp(-f - sum_before(f[..., ::-1, ::-1])[..., ::-1, ::-1])
        survey_weight = cohort_sums(self.series_at_age @ precision * escaping)
        survey_pull = cohort_sums(self.series_at_age @ (precision * residuals) * escaping)

        target = self._survivors_at_mean_f(f)
        shrink_weight = (target > 0) / self.settings.shrink_se**2
        weight = survey_weight + shrink_weight
        total = np.where(survey_weight > 0, survey_weight * np.log(survivors) + survey_pull, 0.0)
        total += np.where(target > 0, shrink_weight * np.log(target), 0.0)
        estimate = np.where(weight > 0, np.exp(total / weight), 0.0)
        return _Pass(run, residuals, log_q, ratio(shrink_weight, weight), estimate)

    def _survivors_at_mean_f(self, f: Floats) -> Floats:
        """What each cohort's last catch implies at the mean F; NaN or 0 where that is nothing."""
        years, ages = self.settings.shrink_years or 0, self.settings.shrink_ages or 0
        at_oldest = _mean_if_fished(f[..., -1 - ages : -1, :], axis=-2)
        in_last_year = _mean_if_fished(f[..., :-1, -1 - years : -1], axis=-1)
        mean_f = np.concatenate([at_oldest, in_last_year[..., ::-1]], axis=-1)
        return survivors_at(Baranov(), last_cells(self.catch), mean_f, last_cells(self.m))


def _pope_table(catch: Floats, survivors: float, m: Floats) -> Floats:
    """Numbers if every cohort left this many survivors."""
    year_count = catch.shape[1]
    ends = pope_numbers(last_cells(catch), survivors, last_cells(m))
    return back_calculate(
        ends[: year_count - 2 : -1],
        year_count,
        lambda t, alive: pope_numbers(catch[:-1, t], alive, m[:-1, t]),
        lambda t, *_: ends[t : t + 1],
    )


def series_variance(residuals: Floats, used: Flags) -> Floats:
    """Of a prediction from each series, (..., series, 1): its scatter, plus the doubt in its q."""
    n = np.maximum(used.sum(axis=-1, keepdims=True), 2)
    return (residuals**2).sum(axis=-1, keepdims=True) / (n - 1) * (1 + 1 / n)


def _mean_if_fished(f: Floats, axis: int) -> Floats:
    fished = (f > 0) & (f < np.inf)
    return f.sum(axis, where=fished) / fished.sum(axis)


def _q_source(surveys: Surveys, plateau: int | None) -> np.ndarray:
    """For each series, the series whose q it takes: itself, or its index's first on the plateau."""
    source = np.arange(len(surveys.series))
    first_on_plateau: dict[str, int] = {}
    for row, (index, age) in enumerate(surveys.series):
        if plateau is not None and age is not None and age >= plateau and surveys.used[row].any():
            source[row] = first_on_plateau.setdefault(index, row)
    return source
