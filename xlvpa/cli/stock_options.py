"""The DATA argument, and the options that say how to read it."""

from typing import TYPE_CHECKING, Annotated

import typer

from xlvpa.cli.output import say

if TYPE_CHECKING:
    from xlvpa.data.stock import Stock

Data = Annotated[
    str,
    typer.Argument(metavar="[DATA]", help="A stock's name (see 'xlvpa data'), a folder or a file."),
]


def reading_options() -> dict[str, object]:
    return {}


def read_stock(source: str, reading: dict[str, object]) -> "Stock":
    """Load the stock, and say on standard error what was read."""
    from xlvpa.data.load import load_stock

    stock = load_stock(source, **reading)
    for line in stock.provenance:
        say(line)
    return stock
