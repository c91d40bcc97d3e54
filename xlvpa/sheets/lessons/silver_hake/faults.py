"""What can be wrong with the blue cells taken together."""

from xlvpa.data.silver_hake import waldron
from xlvpa.engine.cannibalism.consumption import PREFERENCE_ROUNDING
from xlvpa.engine.recruitment import FEWEST_PAIRS
from xlvpa.sheets.kit import Book


def faults(book: Book) -> dict[str, str]:
    preference = book["Preference"]
    too_old = ",".join(str(preference[a : a + 1, :a]) for a in waldron.PREY_AGES[1:])
    return {
        f"SUM({too_old})>0": "on the Stomachs sheet, a predator must be older than its prey",
        f"MAX({book['PreferenceTotal']})>{1 + PREFERENCE_ROUNDING}": (
            "on the Stomachs sheet, a column of preferences adds up to more than 1"
        ),
        f"SUM({book['UseInFit']})<{FEWEST_PAIRS}": (
            f"on the Recruitment sheet, use at least {FEWEST_PAIRS} year classes"
        ),
    }
