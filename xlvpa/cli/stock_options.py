"""The DATA argument, and the options that say how to read it."""

from typing import TYPE_CHECKING, Annotated

import typer

from xlvpa.cli.options import option
from xlvpa.cli.output import say

if TYPE_CHECKING:
    from xlvpa.data.stock import Stock

Data = Annotated[
    str,
    typer.Argument(metavar="DATA", help="A stock's name (see 'xlvpa data'), a folder or a file."),
]


def reading_options(
    ages: Annotated[
        str | None, option("A-B", "The ages to keep. 2-10+ folds a plus group.")
    ] = None,
    years: Annotated[str | None, option("A-B", "The years to keep, such as 1970-1991.")] = None,
    plus_group: Annotated[
        str | None, option("AGE", "Fold this age and older. Or last, or none for a true age.")
    ] = None,
    sheet: Annotated[list[str] | None, option("NAME", "Read only this sheet. May repeat.")] = None,
    table: Annotated[
        list[str] | None,
        option("WHAT=PLACE", "Where a table is, such as catch=Data!A3:AE16. May repeat."),
    ] = None,
    decimal: Annotated[
        str | None, option("MARK", "point or comma, where 1,234 is in doubt.")
    ] = None,
    encoding: Annotated[str | None, option("NAME", "Of a text file, such as cp1250.")] = None,
    fleet: Annotated[
        str | None, option("NAME", "The fleet to make the survey of biomass from.")
    ] = None,
    survey_timing: Annotated[
        list[str] | None,
        option("[FLEET=]T", "When in the year a survey runs: 0.8, or 0.5-0.75. May repeat."),
    ] = None,
    stock_name: Annotated[str | None, option("TEXT", "What to call the stock.")] = None,
) -> dict[str, object]:
    return {name: value for name, value in locals().items() if value is not None}


def read_stock(source: str, reading: dict[str, object]) -> "Stock":
    """Load the stock, and say on standard error what was read."""
    from xlvpa.data.load import load_stock

    stock = load_stock(source, **reading)
    for line in stock.provenance:
        say(line)
    return stock
