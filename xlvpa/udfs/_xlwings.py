"""Handing the declarations to xlwings."""

from collections.abc import Callable
from typing import Any

from xlvpa.udfs._declare import Declaration

CATEGORY = "xlvpa"


def register(function: Callable[..., Any], declaration: Declaration) -> None:
    import xlwings as xw

    for argument in declaration.arguments:
        # Without err_to_str an error cell would arrive as None, and pass for a blank.
        xw.arg(argument.name, _OneArea, ndim=2, err_to_str=True, doc=argument.kind.help)(function)
    xw.func(category=CATEGORY)(function)  # last, because xw.arg resets the category


class _OneArea:
    """xlwings' usual reader, which alone would take only A1:A3 of (A1:A3,A5:A7)."""

    @staticmethod
    def reader(options: dict[str, Any]) -> Any:
        from xlwings.conversion import ValueAccessor

        return ValueAccessor.reader(options).append_stage(_refuse_several_areas)


def _refuse_several_areas(context: Any) -> None:
    if context.range is not None and context.range.api.Areas.Count > 1:
        context.value = []  # every kind of argument refuses this as no rectangle
