"""The Ricker curve, R = alpha B e^(-beta B), fitted with lognormal error.

ln(R / B) = ln alpha - beta B is a straight line, so the fit is a regression. Other texts write
R = B e^(a (1 - B / b)), in which alpha = e^a and beta = a / b.
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.engine.arrays import Floats, Values
from xlvpa.engine.recruitment import CHI_SQUARED_95, FEWEST_PAIRS, residual_sd
from xlvpa.errors import InputError

NO_PEAK = "No peak: recruits per spawner do not fall as spawners rise, so beta is held at 0."
NOT_IDENTIFIED = "beta is not identified: a straight line, with no peak, fits about as well."
OUT_OF_RANGE = "The data identify beta, but the peak lies outside the spawning stocks seen."
IDENTIFIED = "The data identify beta, and the peak lies among the spawning stocks seen."


def ricker(spawners: Values, alpha: Values, beta: Values) -> Floats:
    return np.asarray(alpha * spawners * np.exp(-beta * spawners))


@dataclass(frozen=True)
class RickerCurve:
    alpha: float
    beta: float
    ss: float
    pairs: int
    verdict: str

    @property
    def peak_spawners(self) -> float | None:
        """1 / beta, the stock that gives most recruits; None if the curve never turns down."""
        return 1 / self.beta if self.beta > 0 else None

    @property
    def sigma(self) -> float:
        return float(residual_sd(self.ss, self.pairs))

    @property
    def warnings(self) -> tuple[str, ...]:
        return () if self.verdict == IDENTIFIED else (self.verdict,)


def fit_ricker(spawners: Floats, recruits: Floats) -> RickerCurve:
    """Fit paired values, all above 0.

    beta stays at 0 or more, as below that a stock would grow without limit. It is identified if
    a 95% likelihood-ratio test rejects beta = 0.
    """
    if len(spawners) < FEWEST_PAIRS or np.ptp(spawners) == 0:
        raise InputError(
            f"The Ricker fit needs {FEWEST_PAIRS} or more year classes, and not all from the "
            "same spawning stock. Use more years."
        )
    per_spawner, spread = np.log(recruits / spawners), spawners - spawners.mean()
    beta = max(0.0, -float(spread @ per_spawner / (spread @ spread)))
    log_alpha = per_spawner + beta * spawners
    ss, line_ss = (values.var() * len(values) for values in (log_alpha, per_spawner))
    if beta == 0:
        verdict = NO_PEAK
    elif line_ss <= ss * np.exp(CHI_SQUARED_95 / len(spawners)):
        verdict = NOT_IDENTIFIED
    else:
        verdict = IDENTIFIED if spawners.min() <= 1 / beta <= spawners.max() else OUT_OF_RANGE
    return RickerCurve(float(np.exp(log_alpha.mean())), beta, float(ss), len(spawners), verdict)
