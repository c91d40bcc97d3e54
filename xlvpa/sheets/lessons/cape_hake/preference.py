"""The Preference and Pairs sheets."""

import numpy as np

from xlvpa.data.cape_hake import AGES, SPECIES
from xlvpa.engine.cape_hake.model import preference
from xlvpa.sheets.kit import Axis, Block, Chart, Fixed, Formula, Series, Sheet
from xlvpa.sheets.lessons.cape_hake.job import CLASS_AXIS, SPECIES_AXIS, Job

_EQUATION = (
    "G = ln(predator length / prey length), and G* is G for the best-liked prey. Preference = "
    "(G / G* × e^(1 − G / G*))^(alpha − 1), or 0 if the prey is not the shorter. This is 4.18 "
    "with beta = G* / (alpha − 1)."
)


def add(job: Job) -> None:
    sheet = job.book.sheet("Preference", "Size, and the size of prey")
    draw = sheet.reserve_charts(2)
    curve = _add_curve(job, sheet)
    _add_growth(job, sheet)
    age, length = job["ClassAge"], job["ClassLength"]
    growth = [Series(name, age[of(s)], length[of(s)]) for s, name in enumerate(SPECIES)]
    liking = [Series(name, curve.row_labels, curve[:, s]) for s, name in enumerate(SPECIES)]
    draw(
        Chart("Growth", "Age (years)", "Length at mid-year (cm)", growth, y_fmt="0"),
        Chart(
            "What each predator likes",
            "Prey length / predator length",
            "Preference",
            liking,
            x_range=(0, 1),
            y_fmt="0.0",
        ),
    )
    _add_pairs(job)


def of(species: int) -> slice:
    """One species' rows in a table by species and age."""
    return slice(species * len(AGES), (species + 1) * len(AGES))


def for_class(job: Job, name: str, row: int) -> str:
    """A parameter by species, or by species and age, for one row of such a table."""
    age = f"{job['ClassAge'][row]}+1" if job[name].runs[0] else "1"
    return f"INDEX({job[name]},{age},{job['ClassSpecies'][row]})"


def _gamma(relative: str, alpha: str) -> str:
    return f"({relative}*EXP(1-{relative}))^({alpha}-1)"


def _add_curve(job: Job, sheet: Sheet) -> Block:
    model, peak, alpha = job.setup.model, job["PreferredSize"], job["Alpha"]
    sheet.heading("The preference curve")
    sheet.note(_EQUATION, "Equation")
    sheet.hint("G / G* is LN(this row's share) / LN(the best share), which is on Parameters.")
    sheet.question(
        "AnswerPreference",
        "Lower alpha to 3. Which prey gain a place in a large hake's diet, and which lose one?",
        "The peak stays put and the curve widens, so both very small and fairly large prey are "
        "liked more. Prey are taken in proportion to preference times numbers, and the very small "
        "are by far the most numerous: they gain, and prey near the peak lose.",
    )
    shares = np.arange(1, 26) / 25
    table = sheet.columns(Axis("Prey length / predator length", shares, fmt="0.00"))
    return table.add_grid(
        "PreferenceCurve",
        SPECIES_AXIS,
        Formula(
            preference(1, shares[:, None], model.preference_shape, model.preferred_size),
            lambda i, s: _gamma(f"LN({table.labels[i]})/LN({peak[s]})", str(alpha[s])),
            answer=True,
        ),
        "0.000",
    )


def _add_growth(job: Job, sheet: Sheet) -> None:
    model = job.setup.model
    sheet.heading("Growth")
    sheet.note(
        "Length = L∞ × (1 − e^(−k × (age + 0.5 − t0))), for a fish halfway through its year. "
        "Weight = weight at 100 cm × (length / 100)^exponent.",
        "Equation",
    )
    table = sheet.columns(CLASS_AXIS)
    table.add("ClassSpecies", "Species", Fixed(np.repeat([1, 2], len(AGES))), "0")
    age = table.add("ClassAge", "Age", Fixed(np.tile(AGES, len(SPECIES))), "0")

    def length_cell(i: int) -> str:
        top, k, t0 = (for_class(job, n, i) for n in ("LInfinity", "GrowthRate", "AgeAtNoLength"))
        return f"{top}*(1-EXP(-{k}*({age[i]}+0.5-{t0})))"

    def weight_cell(i: int) -> str:
        scale, power = (for_class(job, name, i) for name in ("MetreWeight", "WeightPower"))
        return f"{scale}*({length[i]}/100)^{power}"

    length = table.add("ClassLength", "Length (cm)", Formula(model.length.ravel(), length_cell))
    table.add("ClassWeight", "Weight (kg)", Formula(model.weight.ravel(), weight_cell), "0.000")


def _add_pairs(job: Job) -> None:
    model, length = job.setup.model, job["ClassLength"]
    sheet = job.book.sheet("Pairs", "Every predator and every prey")
    sheet.heading("Preference, with predators down and prey across")
    sheet.note(_EQUATION, "Equation")
    sheet.hint(
        "Predator lengths are on Preference, in the same order. Use the predator's alpha and "
        "best share. MAX(0, G) saves an IF."
    )
    sheet.check(
        "CheckPairs",
        lambda: f"AND(MAX({pairs})<=1,{pairs[0, 0].fixed}=0,{pairs[-1, 0].fixed}>0)",
        "No preference is above 1, the youngest do not eat their own size, and the oldest do eat "
        "the youngest. This does not check the shape of the curve.",
    )
    sheet.gap()
    lengths = Formula(model.length.ravel(), lambda j: str(length[j].fixed))
    prey = sheet.rows(Axis("Prey", CLASS_AXIS.labels)).add("PreyLength", "Length (cm)", lengths)
    sheet.gap()
    table = sheet.columns(Axis("Predator", CLASS_AXIS.labels))

    def pair(i: int, j: int) -> str:
        best = f"-LN({for_class(job, 'PreferredSize', i)})"
        relative = f"MAX(0,LN({length[i]}/{prey[j]}))/({best})"
        return _gamma(relative, for_class(job, "Alpha", i))

    content = Formula(model.preferences, pair, answer=True)
    pairs = table.add_grid("Preferences", CLASS_AXIS, content, "0.000")
