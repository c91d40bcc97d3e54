"""K, lambda and alpha by maximum likelihood, with mu raised in steps (section 4.7).

The search is on their logs. One run carries a trial and its nudged copies, so it gives the
residuals and their slopes together.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from xlvpa.engine.arrays import Flags, Floats, ratio
from xlvpa.engine.cape_hake.dynamics import HakeRun, run_hake
from xlvpa.engine.cape_hake.fishing import Fishery
from xlvpa.engine.cape_hake.likelihood import (
    FEWEST_VALUES,
    SMALLEST_SIGMA,
    Indices,
    Misfit,
    Stomachs,
    misfit,
    variance,
)
from xlvpa.engine.cape_hake.model import ESTIMATED, HakeModel
from xlvpa.engine.cape_hake.unfished import NoEquilibriumError
from xlvpa.engine.checks import PROPORTION, require
from xlvpa.errors import InputError

MU_STEPS = (0.0, 0.25, 0.5, 0.75, 1.0)
_NUDGE = 1e-6
_MAX_RUNS = 80
_K_RANGE = 100
_MISSED_CATCH_WEIGHT = 100
"""Missing 1% of a year's catch counts like a residual of one sigma."""
_LAST_GAIN = 1e-8
_VAGUE_CV = 1
_AT_BOUND = 1e-3


@dataclass(frozen=True, eq=False)
class HakeFit:
    """The best fit at one value of mu."""

    run: HakeRun
    misfit: Misfit
    converged: bool
    at_bound: Flags
    """A row each for K, lambda and alpha, and a column for each species."""
    cv: Floats
    """Approximate standard errors as shares of the estimates, laid out like `at_bound`."""

    @property
    def model(self) -> HakeModel:
        return self.run.unfished.model

    @property
    def estimates(self) -> Floats:
        return _estimates(self.model)

    @property
    def verdict(self) -> str:
        if not self.converged:
            return "not converged"
        if self.at_bound.any():
            return "at a bound"
        if self.run.warnings:
            return "too few fish"
        return "poorly known" if self.cv.max() > _VAGUE_CV else "converged"


def fit_hake(
    start: HakeModel,
    fishery: Fishery,
    indices: Indices,
    stomachs: Stomachs,
    mu_steps: Sequence[float] | Floats = MU_STEPS,
) -> tuple[HakeFit, ...]:
    """A fit at each mu in turn, each starting from the one before. Theta stays that of `start`."""
    fishery.require_suits(start)
    indices.require_suits(start, fishery)
    stomachs.require_suits(start, fishery)
    _require_enough(start, indices, stomachs)
    bounds, model, fits = _bounds(start), start, []
    for mu in require("Mu", mu_steps, PROPORTION):
        fits.append(_fit(replace(model, mu=float(mu)), fishery, indices, stomachs, bounds))
        # A value that wandered off is a worse start than the one that it began from.
        wandered = fits[-1].at_bound | (fits[-1].cv > _VAGUE_CV)
        kept = np.where(wandered, _estimates(model), fits[-1].estimates)
        model = _with_logs(model, np.log(kept).ravel())
    return tuple(fits)


def _require_enough(model: HakeModel, indices: Indices, stomachs: Stomachs) -> None:
    sampled = (~np.isnan(stomachs.diet_fraction) & (model.diet > 0)).sum(axis=1)
    for lacking, needed in (
        (np.isnan(indices.values).all(axis=(0, 2)), "a series in Indices, to estimate K"),
        (sampled < FEWEST_VALUES, f"a DietFraction at {FEWEST_VALUES} ages, to estimate lambda"),
        (~stomachs.prey_counts.any(axis=(1, 2, 3)), "PreyCounts, to estimate alpha"),
    ):
        for species in np.flatnonzero(lacking):
            raise InputError(f"Species {species + 1} needs {needed}.")


def _estimates(model: HakeModel) -> Floats:
    return np.array([getattr(model, field) for field in ESTIMATED])


def _with_logs(model: HakeModel, logs: Floats) -> HakeModel:
    values = np.exp(logs.reshape(*logs.shape[:-1], len(ESTIMATED), -1))
    k, multiple, shape = np.moveaxis(values, -2, 0)
    return replace(model, unfished_spawners=k, diet_multiple=multiple, preference_shape=shape)


def _bounds(start: HakeModel) -> tuple[Floats, Floats]:
    k, ones = start.unfished_spawners, np.ones_like(start.unfished_spawners)
    low = [np.maximum(k / _K_RANGE, 1e-5), 1.01 * start.diet.max(axis=1), 1.1 * ones]
    high = [np.minimum(k * _K_RANGE, 1e11), 20 * ones, 99 * ones]
    return np.log(low).ravel(), np.log(high).ravel()


def _fit(
    model: HakeModel,
    fishery: Fishery,
    indices: Indices,
    stomachs: Stomachs,
    bounds: tuple[Floats, Floats],
) -> HakeFit:
    from scipy.optimize import least_squares

    first = _workable_start(model, fishery, bounds)
    nudges = _NUDGE * np.eye(len(first) + 1, len(first), k=-1)

    @lru_cache(maxsize=1)
    def residual_series(logs: tuple[float, ...]) -> list[Floats]:
        run = run_hake(_with_logs(model, logs + nudges), fishery)
        found = misfit(run, indices, stomachs)
        return [*found.indices, *found.diets, np.hstack([found.prey, _missed_catch(run)])]

    sizes = [series.shape[-1] for series in residual_series(tuple(first))]

    def residuals(logs: Floats) -> Floats:
        try:
            return np.hstack(residual_series(tuple(logs)))[0]
        except NoEquilibriumError:  # the search then tries a shorter step
            return np.full(sum(sizes), np.inf)

    def slopes(logs: Floats) -> Floats:
        trials = np.hstack(residual_series(tuple(logs)))
        return (trials[1:] - trials[0]).T / _NUDGE

    result = least_squares(
        residuals, first, slopes, bounds, loss=_loss(sizes), ftol=_LAST_GAIN, max_nfev=_MAX_RUNS
    )
    run = run_hake(_with_logs(model, result.x), fishery)
    to_bound = np.minimum(result.x - bounds[0], bounds[1] - result.x)
    # The small ridge turns a parameter with no effect into a huge CV instead of an error.
    covariance = np.linalg.inv(result.jac.T @ result.jac + 1e-8 * np.eye(len(first)))
    return HakeFit(
        run=run,
        misfit=misfit(run, indices, stomachs),
        converged=bool(result.success),
        at_bound=(to_bound < _AT_BOUND).reshape(len(ESTIMATED), -1),
        cv=np.sqrt(np.abs(covariance.diagonal())).reshape(len(ESTIMATED), -1),
    )


def _workable_start(model: HakeModel, fishery: Fishery, bounds: tuple[Floats, Floats]) -> Floats:
    """Double K until the stock outlasts the catches: a collapsed run points nowhere."""
    logs = np.clip(np.log(_estimates(model)).ravel(), *bounds)
    while True:
        short = run_hake(_with_logs(model, logs), fishery).catch_short.any(axis=(0, 1, 3))
        raised = logs.copy()
        raised[np.flatnonzero(short)] += np.log(2)
        if not short.any() or (raised > bounds[1]).any():
            return logs
        logs = raised


def _missed_catch(run: HakeRun) -> Floats:
    landed = np.moveaxis(run.landed.sum(axis=(1, -1)), 0, 1)
    missed = 1 - ratio(landed, run.fishery.catch.sum(axis=-1), otherwise=1.0)
    return _MISSED_CATCH_WEIGHT * missed.reshape(len(missed), -1)


def _loss(sizes: list[int]) -> Callable[[Floats], Floats]:
    """Makes scipy's cost the negative log-likelihood, but for a constant.

    It wants each squared residual's part of twice the cost, and two derivatives. Every series
    but the last has a sigma of its own, and is weighted by 1 / sigma².
    """

    def loss(squares: Floats) -> Floats:
        *normal, _ = np.split(squares, np.cumsum(sizes)[:-1])
        variances = np.repeat([*map(variance, normal), 1.0], sizes)
        spread = np.log(variances / SMALLEST_SIGMA**2)
        spread[-sizes[-1] :] = 0
        return np.array([spread + squares / variances, 1 / variances, np.zeros_like(squares)])

    return loss
