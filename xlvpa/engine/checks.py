"""Range checks whose messages name the value, its place and what is allowed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.engine.arrays import Flags, Floats, Ints
from xlvpa.errors import InputError


@dataclass(frozen=True)
class Allowed:
    wording: str
    holds: Callable[[Floats], Flags]


ANY_NUMBER = Allowed("a number", np.isfinite)
NON_NEGATIVE = Allowed("0 or more", lambda x: x >= 0)
POSITIVE = Allowed("above 0", lambda x: x > 0)
PROPORTION = Allowed("from 0 to 1", lambda x: (x >= 0) & (x <= 1))
POSITIVE_PROPORTION = Allowed("above 0 and at most 1", lambda x: (x > 0) & (x <= 1))


def between(low: float, high: float) -> Allowed:
    return Allowed(f"from {low:g} to {high:g}", lambda x: (x >= low) & (x <= high))


def whole(low: int, high: int) -> Allowed:
    return Allowed(
        f"a whole number from {low} to {high}",
        lambda x: (x >= low) & (x <= high) & (x == x.round()),
    )


def position(index: Sequence[Any], ages: Ints | None = None, years: Ints | None = None) -> str:
    """' at age 5 in 1975' given labels, else ' at row 4, column 14' or ' at position 4'."""
    if not index:
        return ""
    if ages is None and years is None:
        if len(index) == 1:
            return f" at position {index[0] + 1}"
        return f" at row {index[-2] + 1}, column {index[-1] + 1}"
    age = "" if ages is None else f" at age {ages[index[0]]}"
    return age + ("" if years is None else f" in {years[index[-1]]}")


def require(
    name: str,
    values: ArrayLike,
    allowed: Allowed,
    *,
    ages: Ints | None = None,
    years: Ints | None = None,
    blanks: bool = False,
) -> Floats:
    """The values as floats, or an InputError about the first that is not allowed.

    NaN stands for a blank, and passes only with `blanks`.
    """
    try:
        if isinstance(values, str):  # numpy would read "0.8", and the caller would keep the text
            raise TypeError
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers only.") from error
    good = np.isfinite(array) & allowed.holds(array)
    if blanks:
        good = good | np.isnan(array)
    if good.all():
        return array
    index = tuple(np.argwhere(~good)[0])
    found = "blank" if np.isnan(array[index]) else f"{array[index]:g}"
    raise InputError(
        f"{name}{position(index, ages, years)} is {found}; it must be {allowed.wording}."
    )


def require_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} is '{value}'; choose one of {', '.join(choices)}.")


def require_consecutive(name: str, labels: ArrayLike) -> Ints:
    """Ages or years: whole numbers that rise by one."""
    numbers = require(name, labels, whole(0, 9999)).astype(int)
    for before in np.flatnonzero(np.diff(numbers) != 1):
        raise InputError(
            f"{name}{position((before + 1,))} is {numbers[before + 1]}; "
            f"it must be {numbers[before] + 1}, one more than the value before it."
        )
    return numbers
