from dataclasses import replace

import numpy as np


def edited(stock, table, cells, value):
    values = getattr(stock, table).copy()
    values[cells] = value
    return replace(stock, **{table: values})


def younger(stock, years):
    """The same figures, as if each fish were so many years younger."""
    return replace(stock, ages=np.asarray(stock.ages) - years)
