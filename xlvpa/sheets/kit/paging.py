"""Row heights and page breaks, which no spreadsheet works out for merged cells or sections."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import pairwise

LINE_POINTS = 15
ROW_POINTS = 16.5
PARAGRAPH_CHARACTERS = 138
"""The width, with the label column, of a paragraph and of two charts side by side."""
_PAGE_CHARACTERS = 240
"""The most that is still legible across a landscape page."""
_POINTS_PER_CHARACTER = 5.5
_PORTRAIT_CHARACTERS = 160
# Printable height over width, whichever of A4 and Letter is the tighter.
_LANDSCAPE_SHAPE, _PORTRAIT_SHAPE = 515 / 785, 712 / 554


def lines_needed(text: str, width: float) -> int:
    # Prose is narrower than the digits that column widths are measured in.
    characters = max(1, int(width * 1.1))
    return sum(
        1 if len(part) <= characters else len(textwrap.wrap(part, characters))
        for part in text.split("\n")
    )


def pages_across(width: float, label_width: float) -> int:
    return -int(-(width - label_width) // (_PAGE_CHARACTERS - label_width))


def needs_landscape(page_width: float) -> bool:
    return page_width > _PORTRAIT_CHARACTERS


def page_breaks(
    section_rows: Sequence[int], last_row: int, heights: Mapping[int, float], page_width: float
) -> list[int]:
    """The rows that start a new page, so that a section which fits on one is not cut."""
    shape = _LANDSCAPE_SHAPE if needs_landscape(page_width) else _PORTRAIT_SHAPE
    page = page_width * _POINTS_PER_CHARACTER * shape
    starts = [0, *sorted(section_rows), last_row]
    breaks, used = [], 0.0
    for start, end in pairwise(starts):
        height = sum(heights.get(row, ROW_POINTS) for row in range(start, end))
        if used + height > page and used > page / 4:
            breaks.append(start)
            used = 0
        used = (used + height) % page
    return breaks
