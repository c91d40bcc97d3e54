"""Saving a stock as a folder of CSV files."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from xlvpa.data.stock import Stock
from xlvpa.files import write_files

# Text that already starts with apostrophes gets one more, so that reading can take just one off.
_FORMULA_LIKE = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def save_folder(stock: Stock, folder: Path, *, force: bool = False) -> list[Path]:
    tables = {"catch": stock.catch, "weight": stock.weight, "maturity": stock.maturity}
    files = {
        folder / f"{name}.csv": csv_bytes(
            [
                ["age", *stock.years],
                *([age, *row] for age, row in zip(stock.ages, table, strict=True)),
            ]
        )
        for name, table in tables.items()
        if table is not None
    }
    if stock.survey is not None:
        surveyed = [pair for pair in zip(stock.years, stock.survey, strict=True) if pair[1] >= 0]
        files[folder / "survey.csv"] = csv_bytes([("year", "index"), *surveyed])
    write_files(files, force=force)
    return list(files)


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """A CSV file that Excel opens as UTF-8, and in which no text can run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_field, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _field(value: object) -> object:
    if isinstance(value, str) and _FORMULA_LIKE.match(value):
        return f"'{value}"
    return value
