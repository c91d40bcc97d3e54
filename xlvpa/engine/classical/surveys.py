"""Abundance indices beside a VPA: an index is q times the fish present when the survey ran."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlvpa.engine.arrays import Flags, Floats, Ints
from xlvpa.engine.baranov import mean_survival
from xlvpa.engine.checks import NON_NEGATIVE, PROPORTION, require
from xlvpa.engine.classical.catches import Catches
from xlvpa.engine.classical.fit import Fit
from xlvpa.engine.classical.vpa import Vpa
from xlvpa.engine.discrete.tuning import FEWEST_SURVEY_YEARS
from xlvpa.engine.survey_index import SurveyIndex
from xlvpa.errors import InputError


class Series(NamedTuple):
    """One row of one index. Each has its own catchability."""

    name: str
    age: int | None
    """None for an index summed over ages."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TunedFit(Fit):
    """Its residuals have a row for each of `series`."""

    series: tuple[Series, ...]
    catchability: Floats
    """q of each series; NaN for one that was left out."""


def present_during(z: Floats, start: float, end: float) -> Floats:
    """Mean numbers from `start` to `end` of the year, as a share of those on its first day."""
    share = np.exp(-start * z)
    return share if start == end else share * mean_survival((end - start) * z)


@dataclass(frozen=True, eq=False)
class Surveys:
    """All the indices of a stock, stacked as (series, year)."""

    data: Catches
    series: tuple[Series, ...]
    log_index: Floats
    used: Flags
    warnings: tuple[str, ...] = ()

    @property
    def rows(self) -> Ints:
        """The catch table's row for each series, and -1 for one summed over ages."""
        first = self.data.age_labels[0]
        return np.array([-1 if each.age is None else each.age - first for each in self.series])

    def log_abundance(self, run: Vpa) -> Floats:
        """ln of what each series measures, (..., series, year)."""
        data, parts = self.data, []
        for index in data.indices:
            rows = _rows_of(index, data)
            present = run.numbers[..., rows, :]
            if index.end > 0:
                z = run.f[..., rows, :] + data.m[rows]
                present = present * np.fmax(present_during(z, index.start, index.end), 0)
            if index.biomass and data.weight is not None:
                present = present * data.weight[rows]
            parts.append(present.sum(axis=-2, keepdims=True) if index.aggregated else present)
        return np.log(np.concatenate(parts, axis=-2))

    def log_ratios(self, run: Vpa, log_index: Floats) -> Floats:
        """ln(index / abundance), and 0 where an observation is not used."""
        return np.where(self.used, log_index - self.log_abundance(run), 0.0)

    def mean(self, values: Floats) -> Floats:
        """Of each series over its years, (..., series, 1). Of the log ratios, this is ln q."""
        return (values.sum(axis=-1) / np.maximum(self.used.sum(axis=-1), 1))[..., np.newaxis]

    def without(self, cells: Flags, why: str) -> "Surveys":
        dropped = self.used & cells
        if not dropped.any():
            return self
        warning = f"Tuning leaves out {', '.join(self._describe(dropped))}: {why}."
        return replace(self, used=self.used & ~cells, warnings=(*self.warnings, warning))

    def without_short_series(self) -> "Surveys":
        short = self.used.sum(axis=-1, keepdims=True) < FEWEST_SURVEY_YEARS
        if short.all():
            raise InputError(
                f"No index has {FEWEST_SURVEY_YEARS} or more usable years above 0, so there is "
                "nothing to tune to."
            )
        return self.without(short, f"a series needs {FEWEST_SURVEY_YEARS} years or more")

    def where_used(self, residuals: Floats, log_q: Floats) -> tuple[Floats, Floats]:
        """Residuals and q to report, with NaN for what was not fitted."""
        q = np.where(self.used.any(axis=-1), np.exp(log_q[:, 0]), np.nan)
        return np.where(self.used, residuals, np.nan), q

    def _describe(self, cells: Flags) -> Iterator[str]:
        names = np.array([each.name for each in self.series])
        for name in dict.fromkeys(names[cells.any(axis=-1)]):
            own = cells & (names == name)[:, np.newaxis]
            ages = [self.series[row].age for row in np.flatnonzero(own.any(axis=-1))]
            where = "" if ages[0] is None else f" (age {', '.join(map(str, ages))})"
            yield f"{own.sum()} value{'s' * int(own.sum() > 1)} of {name}{where}"


def stack_indices(data: Catches) -> Surveys:
    if not data.indices:
        raise InputError("There is no survey index to tune to. Add one to the data.")
    values = np.concatenate([_checked_values(index, data) for index in data.indices])
    series = tuple(
        Series(index.name, age)
        for index in data.indices
        for age in ([None] if index.aggregated else index.ages.tolist())
    )
    surveys = Surveys(data, series, np.log(np.where(values > 0, values, 1.0)), ~np.isnan(values))
    with np.errstate(divide="ignore"):
        one_fish = Vpa(np.ones(data.catch.shape), np.zeros(data.catch.shape))
        weightless = np.isinf(surveys.log_abundance(one_fish))
    surveys = surveys.without(values == 0, "0 has no logarithm")
    return surveys.without(weightless, "the weight at that age is 0")


def _rows_of(index: SurveyIndex, data: Catches) -> Ints:
    return index.ages - data.age_labels[0]


def _checked_values(index: SurveyIndex, data: Catches) -> Floats:
    name, ages = f"The index {index.name}", data.age_labels
    if not np.isin(index.ages, ages).all():
        raise InputError(
            f"{name} covers ages {index.ages.min()}-{index.ages.max()}, but the catch has only "
            f"ages {ages[0]}-{ages[-1]}. Leave its other ages out."
        )
    shape = (1 if index.aggregated else len(index.ages), data.catch.shape[1])
    if index.values.shape != shape:
        raise InputError(f"{name} must have {shape[0]} rows by {shape[1]} years, blank or not.")
    require(f"The timing of {index.name}", [index.start, index.end], PROPORTION)
    if index.start > index.end:
        raise InputError(f"{name} ends before it starts; check its timing.")
    if index.biomass and data.weight is None:
        raise InputError(f"{name} measures biomass, so it needs weights at age. Add them.")
    labels = None if index.aggregated or data.years is None else index.ages
    return require(name, index.values, NON_NEGATIVE, ages=labels, years=data.years, blanks=True)
