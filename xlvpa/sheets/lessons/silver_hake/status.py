"""The line under every sheet's title, which says when the blue cells cannot be used."""

import math

from xlvpa.data.silver_hake import waldron
from xlvpa.engine.cannibalism.consumption import PREFERENCE_ROUNDING
from xlvpa.engine.recruitment import FEWEST_PAIRS
from xlvpa.sheets.kit import Book, Formula, Input, Sheet

USABLE = "The inputs are usable."


def open_sheet(book: Book, name: str, title: str, label_width: float = 27) -> Sheet:
    sheet = book.sheet(name, title, label_width=label_width)
    sheet.status(Formula(USABLE, lambda: str(book["InputStatus"])))
    return sheet


def add_check(sheet: Sheet) -> None:
    sheet.sentence(
        "InputStatus", "Check of all blue cells", Formula(USABLE, lambda: _formula(sheet.book))
    )


def _formula(book: Book) -> str:
    numeric = [
        block
        for block in book.blocks
        if isinstance(block.content, Input) and not block.content.choices and block.name != "Quota"
    ]
    cells = sum(math.prod(block.shape) for block in numeric)
    preference, quota = book["Preference"], book["Quota"]
    too_old = ",".join(str(preference[a : a + 1, :a]) for a in waldron.PREY_AGES[1:])
    faults = {
        f"COUNT({','.join(map(str, numeric))})<{cells}": "a blue cell is blank or holds text",
        f"COUNT({quota})<COUNTA({quota})": "a quota on the Projection sheet is not a number",
        f"MIN({book['Catch']},{book['Weight']})<=0": "every catch and weight must be above 0",
        f"SUM({too_old})>0": "on the Stomachs sheet, a predator must be older than its prey",
        f"MAX({book['PreferenceTotal']})>{1 + PREFERENCE_ROUNDING}": (
            "on the Stomachs sheet, a column of preferences adds up to more than 1"
        ),
        f"SUM({book['UseInFit']})<{FEWEST_PAIRS}": (
            f"on the Recruitment sheet, use at least {FEWEST_PAIRS} year classes"
        ),
    }
    tests = "".join(f'IF({fault},"Stop: {words}.",' for fault, words in faults.items())
    return f'{tests}"{USABLE}"{")" * len(faults)}'
