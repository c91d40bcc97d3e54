"""The Run sheet: the same catches with and without predation."""

from functools import partial

import numpy as np

from xlvpa.data.cape_hake import FLEETS, SPECIES
from xlvpa.sheets.kit import Axis, Block, Cells, Chart, Formula, Series, Sheet
from xlvpa.sheets.lessons.cape_hake.job import Job, pairs_axis

_YEARS = 60
_BY_SPECIES = ("Spawners, {} (kt)", "Recruits, {} (millions)", "Landed, {} (kt)", "Eaten, {} (kt)")
_COLUMNS = [
    *(title.format(name) for title in _BY_SPECIES for name in SPECIES),
    "Months short of catch",
    "Months short of prey",
]
_LANDED, _EATEN = 4, 6


def add(job: Job) -> None:
    catch = job.setup.fishery.catch
    sheet = job.results_sheet("Run", "The same catches, with and without predation")
    draw = sheet.reserve_charts(2)
    sheet.question(
        "AnswerRun",
        "As supplied, both models start from the same spawning biomass and are asked for the same "
        "catches. Why does one cope so much better? Is that a reason to raise a real quota?",
        "Catching large hake removes predators, so more young survive, and they refill the "
        "spawning stock some years later. Without predation only the recruitment curve "
        "compensates. It is no reason by itself: K was held equal here, but each model would "
        "estimate its own K from the data, as Fit shows.",
    )
    sheet.heading("Catches asked for (kt)")
    sheet.note("An invented history: a boom, then a cut. The last year's catch then carries on.")
    years, content = Axis("Year", range(1, len(catch) + 1)), catch.reshape(len(catch), -1)
    asked = sheet.grid("Catch", years, pairs_axis(FLEETS), job.book.input_if_live(content), "0.0")
    sheet.heading("With mu and theta as on Parameters")
    eating = add_run(job, sheet, "WithPredation", asked, job["Mu"], _YEARS)
    sheet.heading("With mu = 0: a fixed M in place of predation")
    fixed = add_run(job, sheet, "WithoutPredation", asked, 0, _YEARS)
    year, spawners, removals = eating.row_labels, [], []
    for s, name in enumerate(SPECIES):
        spawners += [
            Series(name, year, eating[:, s], "line", s),
            Series(f"{name}, mu = 0", year, fixed[:, s], "dashed", s),
        ]
        removals += [
            Series(f"{name} eaten", year, eating[:, _EATEN + s], "line", s),
            Series(f"{name} landed", year, eating[:, _LANDED + s], "dashed", s),
        ]
    chart = partial(Chart, x_range=(0, _YEARS), y_fmt="#,##0")
    draw(
        chart("Spawning biomass", "Year", "Spawners (kt)", spawners),
        chart("Hake eaten by hake, and landed", "Year", "Weight a year (kt)", removals),
    )


def add_run(
    job: Job, sheet: Sheet, name: str, catch: Block | Cells, mu: Block | float, years: int
) -> Block:
    """A run's table, under a line that says whether the stock always had enough fish."""
    fishery = (job["Selectivity"], catch, mu, job["Theta"], job["CatchForm"], years)
    content = job.result("CapeHakeRun", *job.model_arguments(), *fishery)
    enough = "There were always enough fish for the fleets and the predators."
    short = "Warning: in some months there were too few fish. See the last two columns."

    def verdict() -> str:
        failed = f"ISTEXT({table[0, 0].fixed})"
        return f'IF({failed},{table[0, 0].fixed},IF(SUM({table[:, -2:]})>0,"{short}","{enough}"))'

    outcome = short if np.array(content.values)[:, -2:].any() else enough
    sheet.sentence(f"{name}Note", "Result", Formula(outcome, verdict))
    table = sheet.grid(
        name, Axis("Year", range(1, years + 1)), Axis("", _COLUMNS), content, "#,##0"
    )
    return table
