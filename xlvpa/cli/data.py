from pathlib import Path
from typing import Annotated, Any

import typer

from xlvpa.cli.options import Force, with_groups
from xlvpa.cli.output import warn
from xlvpa.cli.stock_options import read_stock, reading_options
from xlvpa.errors import InputError
from xlvpa.files import refuse_to_replace_source


@with_groups(reading=reading_options)
def data(
    name: Annotated[
        str | None,
        typer.Argument(help="A stock's name, a folder or a file. None lists the stocks."),
    ] = None,
    copy: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="For northern-cod offline: its cod_obs.rda."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Save it as CSV files.")
    ] = None,
    force: Force = False,
    *,
    reading: dict[str, Any],
) -> None:
    """List the stocks, describe one, or save it as CSV files."""
    from xlvpa.data.catalogue import CATALOGUE
    from xlvpa.data.export import save_folder
    from xlvpa.data.northern_cod import cache_copy

    if copy is not None:
        if name != "northern-cod":
            raise InputError("--from is only for: xlvpa data northern-cod --from FILE")
        cache_copy(copy)
    if name is None:
        if output is not None:
            raise InputError(f"Name the stock to save: {', '.join(CATALOGUE)}, or your own file.")
        for each, entry in CATALOGUE.items():
            print(f"{each:<18}{entry.summary}")
        return
    refuse_to_replace_source(output, name)
    stock = read_stock(name, reading)
    warn(stock.warnings)
    print(f"{stock.title}: {stock.extent}.")
    for line in filter(None, (stock.credit, *stock.limits)):
        print(line)
    if output is not None:
        written = save_folder(stock, output, force=force)
        print(f"Wrote {', '.join(path.name for path in written)} in {output}.")
