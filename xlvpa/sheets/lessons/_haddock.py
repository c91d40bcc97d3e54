"""What the lessons on the simulated haddock share."""

from xlvpa.data.haddock import AGES, YEARS
from xlvpa.sheets.kit import CLOSE, Axis, Block, Sheet

DATA = f"Teaching haddock (simulated), ages {AGES[0]}-{AGES[-1]}, {YEARS[0]}-{YEARS[-1]}"
BY_AGE, BY_YEAR = Axis("Age", AGES), Axis("Year", YEARS)
YEAR_RANGE = (int(YEARS[0]) - 1, int(YEARS[-1]))
MANUAL = (
    "Lassen and Medley (2001), Virtual Population Analysis: a practical manual for stock "
    "assessment, FAO Fisheries Technical Paper 400, chapter 4."
)


def note_if_fixed(sheet: Sheet, what: str) -> None:
    if not sheet.book.has_functions:
        sheet.note(
            f"{what} were worked out when this file was made. They do not update, so leave the "
            "white data and settings as they are.",
            "Not live",
        )


def pope_cell(numbers: Block, catch: Block, m: Block, a: int, t: int) -> str:
    """Any cell of a VPA but those of the last year's younger ages, which each lesson sets."""
    if a == len(AGES) - 1:
        return f"{numbers[a - 1, t]}*{catch[a, t]}/{catch[a - 1, t]}"
    return f"{numbers[a + 1, t + 1]}*EXP({m})+{catch[a, t]}*EXP({m}/2)"


def explain_pope_cells(sheet: Sheet) -> None:
    sheet.note("N = (N one age older, one year later) × e^M + C × e^(M/2)", "Most cells")
    sheet.note(
        "N = (N of the age below) × C / (C of the age below), which gives the two the same F",
        f"Oldest age, {AGES[-1]}",
    )


def cohorts_follow(numbers: Block, catch: Block, m: Block) -> str:
    """A condition: going forward by Pope's model gives back the table, with the oldest-age rule."""
    forward = f"({numbers[:-1, :-1]}*EXP(-{m}/2)-{catch[:-1, :-1]})*EXP(-{m}/2)"
    rates = f"{catch[-1, :]}/{numbers[-1, :]}-{catch[-2, :]}/{numbers[-2, :]}"
    return (
        f"SUMPRODUCT(ABS({forward}/{numbers[1:, 1:]}-1))<{CLOSE},SUMPRODUCT(ABS({rates}))<{CLOSE}"
    )
