"""The Parameters sheet."""

from typing import Any

from xlvpa.data.cape_hake import FLEETS, SPECIES
from xlvpa.engine.cape_hake.fishing import CATCH_FORMS
from xlvpa.engine.cape_hake.model import BY_SPECIES
from xlvpa.sheets.kit import Axis, Input
from xlvpa.sheets.lessons.cape_hake.job import AGE_AXIS, SPECIES_AXIS, Job, pairs_axis

# The defined name, the label and the limits of each row of the functions' Species table.
SPECIES_ROWS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "unfished_spawners": ("UnfishedSpawners", "K, unfished spawners (kt)", {"above_low": True}),
    "diet_multiple": ("DietMultiple", "Lambda, diet multiple", {"above_low": True}),
    "preference_shape": ("Alpha", "Alpha, choosiness", {"low": 1.01, "high": 100}),
    "preferred_size": ("PreferredSize", "Best prey / predator length", {"low": 0.05, "high": 0.95}),
    "competition": ("Omega", "Omega, competition", {"high": 1000}),
    "steepness": ("Steepness", "Steepness of recruitment", {"low": 0.21, "high": 0.999}),
    "basal_m": ("BasalM", "Basal M (per year)", {"low": 0.01, "high": 5}),
    "l_infinity": ("LInfinity", "L∞ (cm)", {"low": 1, "high": 1000}),
    "growth_rate": ("GrowthRate", "k (per year)", {"low": 0.001, "high": 1}),
    "age_at_no_length": ("AgeAtNoLength", "t0 (years)", {"low": -10, "high": 0}),
    "metre_weight": ("MetreWeight", "Weight at 100 cm (kg)", {"low": 0.01, "high": 1000}),
    "weight_power": ("WeightPower", "Weight exponent", {"low": 1, "high": 5}),
}
_ONLY_FOR_RUNS = ("unfished_spawners", "steepness")


def faults(job: Job) -> dict[str, str]:
    diet, multiple = job["Diet"], job["DietMultiple"]
    too_low = ",".join(f"MAX({diet[:, s]})>={multiple[s]}" for s in range(len(SPECIES)))
    return {
        f"OR({too_low})": "lambda, on Parameters, must be above every diet of its species",
        f"SUM({diet[0, :]})>0": "the diet at age 0, on Parameters, must be 0",
    }


def add(job: Job) -> None:
    model, fishery = job.setup.model, job.setup.fishery
    sheet = job.book.sheet("Parameters", "Two hakes", label_width=30)
    sheet.heading("How much predation")
    sheet.note(
        "Natural mortality = basal M + (1 − mu) × extra M + mu × P (4.24). P is the predation "
        "rate, worked out from theta times what the predators want to eat.",
        "Equation",
    )
    sheet.value("Mu", "Mu", Input(model.mu, high=1), "0.00", "0 is a single-species model.")
    sheet.value("Theta", "Theta", Input(model.theta, high=1), "0.00", "1 is the full appetite.")
    form = job.book.input_if_live(fishery.form, choices=tuple(CATCH_FORMS))
    sheet.value("CatchForm", "Catch form", form, remark="For Run and Fit: pope or baranov.")

    sheet.heading("By species")
    sheet.note(
        "The best prey length, omega, basal M, maturity and the plus group are the paper's. The "
        "growth curves are those of Namibia's assessment, from otoliths, as quoted in the book "
        "Hakes: Biology and Exploitation. Everything else was made up to be plausible.",
        "Where from",
    )
    table = sheet.rows(SPECIES_AXIS)
    for field in BY_SPECIES:
        name, label, limits = SPECIES_ROWS[field]
        kind = job.book.input_if_live if field in _ONLY_FOR_RUNS else Input
        content = kind(getattr(model, field), **limits)
        job.species_rows.append(table.add(name, label, content, "General"))

    sheet.heading("By age")
    sheet.note(
        "The ration is all food, as a share of body weight a day. The diet is the share of hake in "
        "that food when stomachs were sampled; before fishing it was diet / lambda, so lambda must "
        "be above every diet. Extra M is per year. Age 0 eats no hake, and age 15 is a plus group."
    )
    ages = sheet.columns(AGE_AXIS)
    for name, title, content, fmt in (
        ("Ration", "Ration", Input(model.ration.T, high=1), "0.0%"),
        ("Diet", "Diet", Input(model.diet.T, high=0.999), "0.0%"),
        ("ExtraM", "Extra M", Input(model.extra_m.T, high=5), "0.00"),
        ("Maturity", "Mature", job.book.input_if_live(model.maturity.T, high=1), "0%"),
    ):
        ages.add_grid(name, Axis("", [f"{title}, {species}" for species in SPECIES]), content, fmt)

    sheet.heading("Selectivity of the fleets")
    selectivity = fishery.selectivity[0].reshape(-1, len(AGE_AXIS)).T
    content = job.book.input_if_live(selectivity, high=1)
    sheet.grid("Selectivity", AGE_AXIS, pairs_axis(FLEETS), content, "0.000")
