"""The marginal posterior of U_T and of last year's vulnerable biomass, B_T = catch weight / U_T.

With q and the survey's variance integrated out, the likelihood is SS^(-(n-1)/2).
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.engine.discrete.reconstruction import catch_weight
from xlvpa.engine.discrete.tuning import Tuning, surveyed

FINE_TRIALS = 1801
EDGE_SHARE = 0.05
"""The part of the U_T range, at each end, that counts as lying at the bound."""
MUCH_MASS = 0.05
"""With more than this at a bound, a reported quantile lies there too."""


def relative_likelihood(ss: Floats, survey_years: int) -> Floats:
    """SS^(-(n-1)/2) over its largest value, in logs so that a close fit cannot overflow."""
    log_ss = np.log(np.maximum(ss, np.finfo(float).tiny))
    return np.exp(-(survey_years - 1) / 2 * (log_ss - log_ss.min()))


def prior_density(u: Floats, prior: str) -> Floats:
    """Up to a constant, on the U_T axis. Uniform on B_T is |dB/dU|, which goes as 1 / U^2."""
    return u**-2 if prior == "biomass" else np.ones_like(u)


def trapezoid_widths(u: Floats) -> Floats:
    """The stretch of the axis that each trial stands for."""
    gaps = np.diff(u) / 2
    return np.append(gaps, 0) + np.insert(gaps, 0, 0)


def posterior_density(u: Floats, likelihood: Floats, prior: str) -> Floats:
    """At rising values of U_T, evenly spaced or not."""
    height = likelihood * prior_density(u, prior)
    return height / (height * trapezoid_widths(u)).sum()


@dataclass(frozen=True, eq=False)
class Posterior:
    u: Floats
    density: Floats
    """On the U_T axis, with an area of 1."""
    catch_weight: float

    @property
    def biomass(self) -> Floats:
        return self.catch_weight / self.u

    @property
    def biomass_density(self) -> Floats:
        return self.density * self.u / self.biomass

    @property
    def cumulative(self) -> Floats:
        """The chance that U_T is at most each trial."""
        areas = np.diff(self.u) * (self.density[1:] + self.density[:-1]) / 2
        return np.insert(np.cumsum(areas), 0, 0)

    def u_quantile(self, probability: Values) -> Floats:
        return np.asarray(np.interp(probability, self.cumulative, self.u))

    def biomass_quantile(self, probability: Values) -> Floats:
        return self.catch_weight / self.u_quantile(1 - probability)

    @property
    def mass_at_bounds(self) -> tuple[float, float]:
        edge = EDGE_SHARE * (self.u[-1] - self.u[0])
        low, high = np.interp([self.u[0] + edge, self.u[-1] - edge], self.u, self.cumulative)
        return float(low), float(1 - high)


def posterior(tuning: Tuning, u: Floats, prior: str) -> Posterior:
    survey_years = int(surveyed(tuning.survey).sum())
    likelihood = relative_likelihood(tuning.sum_of_squares(u), survey_years)
    last_catch_weight = float(catch_weight(tuning.fishery.catch, tuning.weight)[-1])
    return Posterior(u, posterior_density(u, likelihood, prior), last_catch_weight)
