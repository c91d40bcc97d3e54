"""Tables that arrive from pandas, with labels of their own."""

from collections.abc import Sequence

import numpy as np

from xlvpa.data.readers.labels import AGE, YEAR, read_label
from xlvpa.errors import InputError


def require_same_labels(name: str, values: object, **axes: Sequence[int] | np.ndarray) -> None:
    """Values are used by position, so any labels must be these `ages` or `years`, in order."""
    for own, (noun, wanted) in zip(getattr(values, "axes", ()), axes.items(), strict=False):
        is_default = own.name is None and type(own).__name__ == "RangeIndex"
        if len(own) != len(wanted) or (is_default and list(own) == list(range(len(own)))):
            continue  # a wrong size has its own message
        labels = [read_label(str(each), AGE if noun == "ages" else YEAR) for each in own]
        if [label and label.value for label in labels] != list(wanted):
            raise InputError(
                f"{name} is labelled {own[0]} to {own[-1]}, but the {noun} run from {wanted[0]} "
                f"to {wanted[-1]}, in order. Sort or relabel it, or pass its .to_numpy()."
            )
