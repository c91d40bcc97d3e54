"""The slope of the Baranov catch equation."""

import numpy as np

from xlvpa.engine.arrays import Floats, Values, ratio
from xlvpa.engine.baranov import mean_survival


def catch_slope(numbers: Values, f: Values, m: Values) -> Floats:
    """dC/dF: the extra catch that a little more F would take from the same numbers."""
    z = f + m
    natural = ratio(m, z, otherwise=0.0)
    return numbers * (mean_survival(z) * natural + np.exp(-z) * (1 - natural))
