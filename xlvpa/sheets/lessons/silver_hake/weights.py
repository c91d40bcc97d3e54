"""Formulas for weights at the turn of the year, from a table or a column of mid-year weights."""

from xlvpa.sheets.kit import Block, Cells

EQUATION = (
    "Between two years a cohort weighs the geometric mean of its two mid-year weights. Ages 1 and "
    "9 have one neighbour, and grow at one rate all year."
)


def start_weight(weight: Block, a: int, t: int = 0) -> str:
    if a == 0:
        return f"{_at(weight, a, t)}^2/{end_weight(weight, a, t)}"
    return f"SQRT({_at(weight, a - 1, t - 1)}*{_at(weight, a, t)})"


def end_weight(weight: Block, a: int, t: int = 0) -> str:
    if a == weight.shape[0] - 1:
        return f"{_at(weight, a, t)}^2/{start_weight(weight, a, t)}"
    return f"SQRT({_at(weight, a, t)}*{_at(weight, a + 1, t + 1)})"


def _at(weight: Block, a: int, t: int) -> Cells:
    """The first and last years stand in for those beyond them."""
    return weight[a, min(max(t, 0), weight.shape[1] - 1)]
