"""The choices behind an assessment."""

from dataclasses import dataclass

from xlvpa.engine.checks import (
    POSITIVE_PROPORTION,
    PROPORTION,
    require,
    require_choice,
    whole,
)
from xlvpa.errors import InputError

RULES = ("given", "all", "mean", "trend")
OLDEST_AGE_RULES = ("rate", "catch")
PRIORS = ("biomass", "rate")
PROJECTION_WEIGHTS = ("mean", "last")
U_RANGE = (0.05, 0.95)


@dataclass(frozen=True, kw_only=True)
class Settings:
    survival: float = 0.82
    """S, the share of fish that survive natural causes each year."""
    full_age: int = 8
    """f, the first fully vulnerable age."""
    vulnerability: str = "mean"
    """The rule for last year's vulnerability below f: given, all, mean or trend."""
    window: int = 5
    """How many years before the last the mean and trend rules use."""
    given: tuple[float, ...] | None = None
    """Vulnerabilities for the given rule, one for each age below f."""
    oldest_age: str = "rate"
    """Oldest-age numbers: the catch over that year's harvest `rate`, or just the `catch`."""
    u_terminal: float | None = None
    """U_T, last year's harvest rate on fully vulnerable fish. None fits it to the survey."""
    u_min: float = U_RANGE[0]
    u_max: float = U_RANGE[1]
    prior: str = "biomass"
    """Uniform on last year's vulnerable `biomass`, or on its harvest `rate`."""
    omit_recruits: int = 0
    """How many of the latest year classes to leave out of the recruitment fit."""
    projected_u: float = 0.0
    projection_weights: str = "mean"
    """Weights at age in the projection: the `mean` of all years, or the `last` year's."""

    def __post_init__(self) -> None:
        require("Survival", self.survival, POSITIVE_PROPORTION)
        require("The fully vulnerable age", self.full_age, whole(0, 200))
        require_choice("The vulnerability rule", self.vulnerability, RULES)
        require("The window", self.window, whole(1, 500))
        require_choice("The oldest-age rule", self.oldest_age, OLDEST_AGE_RULES)
        require("The lowest U_T", self.u_min, POSITIVE_PROPORTION)
        require("The highest U_T", self.u_max, POSITIVE_PROPORTION)
        require_choice("The prior", self.prior, PRIORS)
        require("The number of year classes to omit", self.omit_recruits, whole(0, 500))
        require("The projected harvest rate", self.projected_u, PROPORTION)
        require_choice("The projection weights", self.projection_weights, PROJECTION_WEIGHTS)
        if self.u_terminal is not None:
            require("U_T", self.u_terminal, POSITIVE_PROPORTION)
        if self.given is not None:
            given = require("The given vulnerability", self.given, POSITIVE_PROPORTION)
            object.__setattr__(self, "given", tuple(given.ravel().tolist()))
        if self.u_min >= self.u_max:
            raise InputError("The lowest U_T must be below the highest.")
        if self.vulnerability == "trend" and self.window < 2:
            raise InputError("The trend rule needs a window of 2 years or more.")
        for name in ("full_age", "window", "omit_recruits"):
            object.__setattr__(self, name, int(getattr(self, name)))
