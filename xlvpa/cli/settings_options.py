"""The assignment's settings as options. One that is not given keeps its saved or default value."""

from typing import Annotated, Any

from xlvpa.cli.options import number_in, option
from xlvpa.cli.output import warn


def settings_options(
    survival: Annotated[float | None, option("S", "Natural survival. Default 0.82.")] = None,
    full_age: Annotated[int | None, option("AGE", "First fully vulnerable age. Default 8.")] = None,
    vulnerability: Annotated[
        str | None, option("RULE", "For the last year: given, all, mean (default) or trend.")
    ] = None,
    window: Annotated[int | None, option("YEARS", "For mean and trend. Default 5.")] = None,
    given: Annotated[
        str | None, option("V,V,...", "For given: a vulnerability for each age below --full-age.")
    ] = None,
    oldest_age: Annotated[
        str | None, option("RULE", "rate (default): N = C / U. catch: N = C.")
    ] = None,
    u_terminal: Annotated[
        str | None, option("U", "The last year's harvest rate, or fitted (default).")
    ] = None,
    u_min: Annotated[float | None, option("U", "The lowest U_T to try. Default 0.05.")] = None,
    u_max: Annotated[float | None, option("U", "The highest U_T to try. Default 0.95.")] = None,
    prior: Annotated[
        str | None, option("AXIS", "Uniform on biomass (default) or on the harvest rate: rate.")
    ] = None,
    omit_recruits: Annotated[
        int | None, option("N", "Latest year classes left out of the recruitment fit. Default 0.")
    ] = None,
    projected_u: Annotated[float | None, option("U", "The future harvest rate. Default 0.")] = None,
    projection_weights: Annotated[
        str | None, option("WHICH", "mean (default) of all years, or last.")
    ] = None,
) -> dict[str, Any]:
    chosen: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    if given is not None:
        chosen["given"] = tuple(number_in("--given", part) for part in given.split(","))
        if chosen.setdefault("vulnerability", "given") != "given":
            warn([f"The values of --given are not used by the {vulnerability} rule."])
    if u_terminal is not None:
        chosen["u_terminal"] = (
            None if u_terminal == "fitted" else number_in("--u-terminal", u_terminal)
        )
    return chosen
