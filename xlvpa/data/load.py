"""From whatever the user names to a Stock."""

from pathlib import Path

from xlvpa.data.catalogue import CATALOGUE, DEFAULT_STOCK
from xlvpa.data.stock import Stock
from xlvpa.errors import InputError


def load_stock(source: str | Path = DEFAULT_STOCK) -> Stock:
    """A stock by name, or from a folder of CSV files."""
    if isinstance(source, str) and source in CATALOGUE:
        return CATALOGUE[source].load()
    folder = Path(source)
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {source}, and it is not one of {', '.join(CATALOGUE)}."
        )
    import pandas as pd

    catch, weight, survey = (
        pd.read_csv(folder / f"{name}.csv", index_col=0) for name in ("catch", "weight", "survey")
    )
    years = catch.columns.astype(int)
    return Stock(
        name=folder.resolve().name,
        ages=catch.index.to_numpy(),
        years=years.to_numpy(),
        catch=catch.to_numpy(),
        weight=weight.reindex_like(catch).to_numpy(),
        survey=survey.iloc[:, 0].reindex(years).to_numpy(),
    )
