"""Marking the fit to the survey, the SS table and the posterior."""

from collections.abc import Iterator

import numpy as np

from xlvpa.classroom.cod.work import STRICT, CodWork
from xlvpa.classroom.rubric import Mistake, Step, Task
from xlvpa.engine.arrays import Flags, Floats
from xlvpa.engine.discrete.posterior import posterior_density, prior_density

LOG_FOR_LN = "LOG for LN"
LOG_MESSAGE = "You used LOG, which is to base 10. The natural logarithm is LN."
_INTERPOLATION_ERROR = 0.01
_FEEDING_SS = {"Numbers", "HarvestRate", "Vulnerability", "VulnerableBiomass"}
_FEEDING_SS |= {"LogRatio", "LnQ", "SumOfSquares"}


def _log_ratio(work: CodWork) -> Floats:
    return np.log(work.survey / work["VulnerableBiomass"])


def _log_ratio_mistakes(work: CodWork) -> Iterator[Mistake]:
    z = _log_ratio(work)
    yield Mistake(LOG_FOR_LN, LOG_MESSAGE, z / np.log(10))
    yield Mistake("Z upside down", "The ratio is upside down: Z is ln(survey / VB).", -z)


def _own_z(work: CodWork) -> Floats:
    return work["LogRatio"][work.survey > 0]


def _ln_q_mistakes(work: CodWork) -> Iterator[Mistake]:
    message = "You counted years with no survey as zeros. Average the surveyed years only."
    yield Mistake("unsurveyed years counted", message, _own_z(work).sum() / len(work.survey))


def _sum_of_squares(work: CodWork) -> float:
    """About the student's own ln q, or about the mean of their Z as DEVSQ takes it."""
    z = _own_z(work)
    either = np.array([((z - centre) ** 2).sum() for centre in (z.mean(), work["LnQ"])])
    return float(either[np.nan_to_num(abs(either - work["SumOfSquares"]), nan=np.inf).argmin()])


def _sum_of_squares_mistakes(work: CodWork) -> Iterator[Mistake]:
    z = _own_z(work)
    yield Mistake(
        "no mean removed from Z",
        "You did not remove the mean from Z. Subtract ln q from each Z before you square it.",
        (z**2).sum(),
    )
    for lost in (0, 1):
        message = "This is a variance. SS is the sum itself, not divided by anything."
        yield Mistake("a variance for SS", message, z.var(ddof=lost))


def _table_is_right(work: CodWork, tolerance: float) -> Flags:
    """After an earlier slip nobody can say what each row should be. So then it is enough that the
    table is one smooth curve through the student's own SS."""
    own, u = work["TrialSS"], work.truth["TrialU"]
    right = np.abs(own / work.truth["TrialSS"] - 1) <= tolerance
    if not work.slipped & _FEEDING_SS or not (own > 0).all() or not np.diff(own).all():
        return right
    near = np.argsort(np.abs(u - work.results.u_terminal))[:4]
    at_u = np.polyfit(u[near] - work.results.u_terminal, own[near], 3)[-1]
    turns = np.count_nonzero(np.diff(np.sign(np.diff(own))))
    on_curve = abs(at_u / work["SumOfSquares"] - 1) <= max(tolerance, _INTERPOLATION_ERROR)
    return right | (on_curve and turns <= 3)


def _u_is_best(work: CodWork, _: float) -> bool:
    u, own = work.truth["TrialU"], work["TrialSS"]
    best = [work.results.best_u] if np.isfinite(work["SumOfSquares"]) else []
    if (own > 0).all() and np.ptp(own) > 0:
        best.append(u[own.argmin()])
    return any(abs(work["TerminalU"] - value) <= 1.001 * (u[1] - u[0]) for value in best)


def _power_of_ss(work: CodWork, exponent: float) -> Floats:
    """On the student's own scale, as a likelihood is only defined up to a constant."""
    shape = (work["TrialSS"] / np.fmin.reduce(work["TrialSS"])) ** exponent
    scales = work["Likelihood"] / shape
    scales = scales[np.isfinite(scales) & (scales > 0)]
    # A few cells could be fitted by some scale whatever they held.
    return shape * (np.median(scales) if len(scales) > len(shape) / 10 else 1)


def _right_exponent(work: CodWork) -> float:
    return -(int((work.survey > 0).sum()) - 1) / 2


def _likelihood_mistakes(work: CodWork) -> Iterator[Mistake]:
    x, y = np.log(work["TrialSS"]), np.log(work["Likelihood"])
    usable = np.isfinite(x + y)
    if usable.sum() > 2 and np.ptp(x[usable]) > 0:
        exponent = np.cov(x[usable], y[usable])[0, 1] / x[usable].var(ddof=1)
        if abs(exponent - _right_exponent(work)) > 0.01:
            yield Mistake(
                "wrong exponent in the posterior",
                f"You used the wrong exponent in the posterior: {exponent:.3g}. "
                f"It is −(n − 1) / 2, which here is {_right_exponent(work):g}.",
                _power_of_ss(work, exponent),
            )


def _density(work: CodWork) -> Floats:
    return posterior_density(work.truth["TrialU"], work["Likelihood"], work.settings.prior)


def _density_mistakes(work: CodWork) -> Iterator[Mistake]:
    u, likelihood = work.truth["TrialU"], work["Likelihood"]
    height = likelihood * prior_density(u, work.settings.prior)
    yield Mistake("no prior", "You left out the prior.", posterior_density(u, likelihood, "rate"))
    message = "These add up to 1, but a density has an area of 1. Allow for each row's width."
    yield Mistake("no widths", message, height / height.sum())


TASKS = (
    Task(
        "survey_fit",
        "The fit to the survey",
        10,
        STRICT,
        (
            Step("LogRatio", "Z", 2, _log_ratio, _log_ratio_mistakes, absolute=True),
            Step("LnQ", "ln q", 1, lambda work: _own_z(work).mean(), _ln_q_mistakes, absolute=True),
            Step("SumOfSquares", "SS", 2, _sum_of_squares, _sum_of_squares_mistakes),
        ),
    ),
    Task(
        "ss_table",
        "The SS table and the best U_T",
        10,
        STRICT,
        (
            Step(
                "TrialSS",
                "The SS table",
                3,
                lambda work: work.truth["TrialSS"],
                accepts=_table_is_right,
                advice="Each row should be what SS becomes when U_T is that row's value.",
            ),
            Step(
                "TerminalU",
                "The best U_T",
                2,
                lambda work: work.results.best_u,
                accepts=_u_is_best,
                may_be_typed=True,
                advice="Set U_T to the value with the least SS.",
            ),
        ),
    ),
    Task(
        "posterior",
        "The posterior",
        10,
        STRICT,
        (
            Step("TrialBiomass", "B_T at each trial", 1, lambda work: work.truth["TrialBiomass"]),
            Step(
                "Likelihood",
                "The likelihood",
                2,
                lambda work: _power_of_ss(work, _right_exponent(work)),
                _likelihood_mistakes,
            ),
            Step("Density", "The density", 2, _density, _density_mistakes),
        ),
    ),
)
