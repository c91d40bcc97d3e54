"""The catch equation as formulas, each beside the engine's values for it."""

import numpy as np

from xlvpa.engine.arrays import Floats
from xlvpa.engine.baranov import log_f_step
from xlvpa.engine.classical.equations import Pope
from xlvpa.sheets.kit import Cells

NEWTON_STEPS = 3
POPE_IN_WORDS = "F = ln(1 + C × e^(−M/2) / N′), as if the whole catch were taken at mid-year"
NEWTON_IN_WORDS = (
    "Newton's method on ln F, towards the F at which C = N′ × F × (e^Z − 1) / Z, where Z = F + M"
)
NUMBERS_IN_WORDS = "N = (C / F) × Z / (1 − e^−Z), where Z = F + M"


def pope_f(catch: Floats, survivors: Floats, m: Floats) -> Floats:
    return np.where(np.isnan(survivors), np.nan, Pope().step_back(catch, survivors, m)[1])


def pope_formula(catch: Cells, survivors: Cells, m: Cells) -> str:
    return f"LN(1+{catch}*EXP(-{m}/2)/{survivors})"


def newton_f(f: Floats, catch: Floats, survivors: Floats, m: Floats) -> Floats:
    return f * np.exp(log_f_step(f, catch / survivors, m))


def newton_formula(f: Cells, catch: Cells, survivors: Cells, m: Cells) -> str:
    z = f"({f}+{m})"
    misfit = f"LN({survivors}*{f}*(EXP{z}-1)/{z}/{catch})"
    return f"{f}*EXP(-{misfit}/({m}/{z}+{f}/(1-EXP(-{z}))))"


def numbers_formula(catch: Cells, f: Cells, m: Cells | str) -> str:
    z = f"({f}+{m})"
    return f"{catch}/{f}*{z}/(1-EXP(-{z}))"
