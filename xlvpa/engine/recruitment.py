"""The Beverton-Holt curve, R = So B / (1 + k B), fitted with lognormal error.

For a given k the best ln So is the mean of ln(R/B) + ln(1 + k B), so the fit is a search over k
alone: a coarse profile, then halving the best interval by the sign of the slope. A sheet can do
the same without Solver. Years are the last axis; leading axes are separate fits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.errors import InputError

PROFILE_POWERS = np.linspace(-4, 4, 41)
"""The profile tries k = 10^power / mean B: from a straight line to a flat one."""
HALVINGS = 40
FEWEST_PAIRS = 3
CHI_SQUARED_95 = 3.841
VERDICTS = {
    (True, True): "The data identify both So and k.",
    (False, True): "So is not identified: constant recruitment fits about as well.",
    (True, False): "k is not identified: a straight line fits about as well.",
    (False, False): "Neither So nor k is identified: very different curves fit about as well.",
}


def beverton_holt(spawners: Values, so: Values, k: Values) -> Floats:
    return np.asarray(so * spawners / (1 + k * spawners))


@dataclass(frozen=True)
class RecruitmentFit:
    so: float
    k: float
    ss: float
    pairs: int
    so_identified: bool
    k_identified: bool

    @property
    def sigma(self) -> float:
        return float(residual_sd(self.ss, self.pairs))

    @property
    def verdict(self) -> str:
        return VERDICTS[self.so_identified, self.k_identified]

    @property
    def warnings(self) -> tuple[str, ...]:
        return () if self.so_identified and self.k_identified else (self.verdict,)


def residual_sd(ss: Values, pairs: int) -> Floats:
    return np.asarray(np.sqrt(ss / (pairs - 2)))


def log_so_by_year(spawners: Floats, recruits: Floats, k: Values) -> Floats:
    """The ln So that would put each year exactly on the curve."""
    return np.log(recruits / spawners) + np.log1p(np.expand_dims(k, -1) * spawners)


def best_so(spawners: Floats, recruits: Floats, k: Values) -> tuple[Floats, Floats]:
    """The best So for this k, and the sum of squared log residuals that it leaves."""
    log_so = log_so_by_year(spawners, recruits, k)
    return np.exp(log_so.mean(axis=-1)), log_so.var(axis=-1) * log_so.shape[-1]


def ss_slope(spawners: Floats, recruits: Floats, k: Values) -> Floats:
    """The slope of that sum of squares against ln k."""
    log_so = log_so_by_year(spawners, recruits, k)
    crowding = np.expand_dims(k, -1) * spawners
    residuals = log_so - log_so.mean(axis=-1, keepdims=True)
    return 2 * (residuals * crowding / (1 + crowding)).sum(axis=-1)


def profile(spawners: Floats, recruits: Floats) -> tuple[Floats, Floats]:
    """Trial values of k (first axis) and the sum of squares at each."""
    trials = np.multiply.outer(10**PROFILE_POWERS, 1 / spawners.mean(axis=-1))
    return trials, best_so(spawners, recruits, trials)[1]


def brackets(spawners: Floats, recruits: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Ever narrower (low, high) values of k around the best."""
    trials, ss = profile(spawners, recruits)
    best = ss.argmin(axis=0)
    low, high = (
        np.take_along_axis(trials, np.clip(best + side, 0, len(trials) - 1)[None], axis=0)[0]
        for side in (-1, 1)
    )
    for _ in range(HALVINGS):
        yield low, high
        middle = np.sqrt(low * high)
        rising = ss_slope(spawners, recruits, middle) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)


def best_k(spawners: Floats, recruits: Floats) -> Floats:
    *_, (low, high) = brackets(spawners, recruits)
    return np.sqrt(low * high)


def fit_beverton_holt(spawners: Floats, recruits: Floats) -> RecruitmentFit:
    """Fit paired values, all above 0.

    A parameter is identified if a 95% likelihood-ratio test rejects the limit that lacks it.
    """
    if len(spawners) < FEWEST_PAIRS:
        raise InputError(
            f"The recruitment fit needs {FEWEST_PAIRS} year classes with both spawners and "
            f"recruits, and has {len(spawners)}. Use more years."
        )
    k = best_k(spawners, recruits)
    so, ss = best_so(spawners, recruits, k)
    line_ss, *_, flat_ss = profile(spawners, recruits)[1]
    rejected_above = ss * np.exp(CHI_SQUARED_95 / len(spawners))
    return RecruitmentFit(
        so=float(so),
        k=float(k),
        ss=float(ss),
        pairs=len(spawners),
        so_identified=bool(flat_ss > rejected_above),
        k_identified=bool(line_ss > rejected_above),
    )
