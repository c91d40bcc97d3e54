"""Handing the declarations to xlwings."""

from collections.abc import Callable
from typing import Any

from xlvpa.udfs._declare import Declaration

CATEGORY = "xlvpa"


def register(function: Callable[..., Any], declaration: Declaration) -> None:
    import xlwings as xw

    xw.func(category=CATEGORY)(function)
    for argument in declaration.arguments:
        # Without err_to_str an error cell would arrive as None, and pass for a blank.
        xw.arg(argument.name, ndim=2, err_to_str=True, doc=argument.kind.help)(function)
