"""The settings of the classical methods as options. Each says which methods use it."""

from typing import Annotated, Any

from xlvpa.cli.options import number_in, option

_LISTS = ("m", "terminal_f", "survivors", "oldest_f", "selectivity")


def method_options(
    m: Annotated[
        str | None,
        option("M[,M,...]", "Natural mortality, one or by age. Default: the data's."),
    ] = None,
    terminal_f: Annotated[
        str | None,
        option(
            "F[,F,...]",
            "The last year's F. baranov, pope: one or by age; without another rule it also holds "
            "at the oldest age. separable, least-squares: at the reference age.",
        ),
    ] = None,
    survivors: Annotated[
        str | None,
        option("N,N,...", "baranov, pope: by age, at the end of the last year."),
    ] = None,
    oldest_f: Annotated[
        str | None,
        option("F[,F,...]", "baranov, pope, adapt: oldest-age F, one or by year."),
    ] = None,
    oldest_ratio: Annotated[
        float | None,
        option("R", "Or: R times the F of the age below. adapt's default is 1."),
    ] = None,
    oldest_mean: Annotated[int | None, option("N", "Or: the mean F of N younger ages.")] = None,
    equation: Annotated[str | None, option("NAME", "adapt: baranov (default) or pope.")] = None,
    pulse_time: Annotated[
        float | None,
        option("T", "Pope: when the catch is taken, 0 to 1. Default 0.5."),
    ] = None,
    terminal_equation: Annotated[
        str | None,
        option(
            "NAME",
            "Pope: an assumed F gives N by baranov (default) or pope.",
        ),
    ] = None,
    reference_age: Annotated[
        int | None,
        option(
            "AGE",
            "separable, least-squares: where selectivity is 1. Default: one past the peak catch.",
        ),
    ] = None,
    oldest_selectivity: Annotated[
        float | None, option("S", "separable, least-squares: default 1.")
    ] = None,
    selectivity: Annotated[
        str | None,
        option(
            "S[,S,...]",
            "adapt: fit one terminal F times this. Default: fit the survivors of each age.",
        ),
    ] = None,
    index: Annotated[
        list[str] | None,
        option("NAME", "adapt, xsa: tune to this index. May repeat. Default: all."),
    ] = None,
    index_unit: Annotated[
        str | None,
        option("UNIT", "adapt: indices summed over ages are numbers or biomass."),
    ] = None,
    shrink_se: Annotated[
        float | None,
        option("SE", "xsa: the standard error of the mean F. Default 0.5."),
    ] = None,
    shrink_years: Annotated[int | None, option("N", "xsa: years in the mean F. Default 5.")] = None,
    shrink_ages: Annotated[int | None, option("N", "xsa: ages in the mean F. Default 5.")] = None,
    min_se: Annotated[
        float | None,
        option("SE", "xsa: the least standard error of a series. Default 0.3."),
    ] = None,
    q_plateau: Annotated[
        int | None, option("AGE", "xsa: older ages share this age's catchability.")
    ] = None,
    iterations: Annotated[
        int | None, option("N", "xsa: the most passes to make. Default 2000.")
    ] = None,
    mean_f_ages: Annotated[
        str | None,
        option("A-B", "For the mean F. Default: those past the peak catch."),
    ] = None,
    retro: Annotated[
        int | None, option("N", "Also make N retrospective runs, with Mohn's rho.")
    ] = None,
    bootstrap: Annotated[
        int | None, option("N", "Also refit to N sets of resampled residuals.")
    ] = None,
    seed: Annotated[int | None, option("N", "The bootstrap's seed. Default 1.")] = None,
) -> dict[str, Any]:
    chosen: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    for name in _LISTS:
        if name in chosen:
            flag = "--" + name.replace("_", "-")
            numbers = [number_in(flag, part) for part in chosen[name].split(",")]
            chosen[name] = numbers[0] if len(numbers) == 1 else numbers
    return chosen
