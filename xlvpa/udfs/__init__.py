"""Worksheet functions, importable under their cell names. See docs/functions.md.

They take what cells hold (numbers, text, None, lists of rows) and return a number or a list of
rows. Bad input returns one line of text that starts with "#xlvpa:".
"""

import sys
from typing import Any

from xlvpa.udfs import _declare, _xlwings

_TOPIC_MODULES = (
    "_solvers",
    "_reconstruction",
    "_tuning",
    "_recruitment",
    "_projection",
)


def _load() -> dict[str, Any]:
    from importlib import import_module

    functions = {}
    for topic in _TOPIC_MODULES:
        module = vars(import_module(f"{__name__}.{topic}"))
        functions.update({name: module[name] for name in _declare.DECLARATIONS if name in module})
    # Excel's server has imported xlwings before it comes here. Nobody else should wait for it.
    if "xlwings" in sys.modules:
        for name, function in functions.items():
            _xlwings.register(function, _declare.DECLARATIONS[name])
    return functions


globals().update(_load())
__all__ = list(_declare.DECLARATIONS)
