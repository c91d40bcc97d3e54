"""Saving a stock as a folder of CSV files."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from xlvpa.data.stock import Stock
from xlvpa.files import write_files


def save_folder(stock: Stock, folder: Path, *, force: bool = False) -> list[Path]:
    tables = {"catch": stock.catch, "weight": stock.weight, "maturity": stock.maturity}
    files = {
        folder / f"{name}.csv": _csv(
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
        files[folder / "survey.csv"] = _csv([("year", "index"), *surveyed])
    write_files(files, force=force)
    return list(files)


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
