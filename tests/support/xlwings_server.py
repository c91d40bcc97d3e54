"""xlwings' real server code, with pywin32 and COM stood in for. It runs as a child process.

Its argument is the Python code that xlwings' VBA would start. Requests and replies are pickles.
"""

import asyncio  # noqa: F401 (these must load before the platform is disguised)
import ctypes
import datetime
import io
import pickle
import sys
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

import pandas  # noqa: F401

RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util"
)


def import_xlwings_as_on_windows():
    for name in PYWIN32.split():
        sys.modules[name] = mock.MagicMock(__file__=name)
    sys.modules["pywintypes"].configure_mock(IID=str, TimeType=datetime.datetime)
    sys.modules["win32com"].server.util.unwrap.side_effect = ValueError  # not Python's own object
    sys.modules.update({"matplotlib": None, "PIL": None})  # optional, and slow to load
    ctypes.windll = ctypes.oledll = ctypes.PyDLL = mock.MagicMock()
    with mock.patch.object(sys, "platform", "win32"):
        return import_module("xlwings")


class ComRange:
    """As much of Excel's Range as xlwings asks for. One cell's Value is not a tuple."""

    Row = Column = 1
    Worksheet = mock.MagicMock()
    _oleobj_ = mock.Mock(
        **{"GetTypeInfo.return_value.GetTypeAttr.return_value.iid": RANGE_INTERFACE}
    )

    def __init__(self, rows, areas):
        self.Rows, self.Columns, self.Areas = (
            SimpleNamespace(Count=count) for count in (len(rows), len(rows[0]), areas)
        )
        self.Count = len(rows) * len(rows[0])
        self.Value = rows[0][0] if self.Count == 1 else tuple(map(tuple, rows))


def call(module, name, arguments):
    delivered = [ComRange(**value) if isinstance(value, dict) else value for value in arguments]
    workbook, caller = mock.sentinel.workbook, ComRange([[None]], 1)
    return xlwings.com_server.XLPython().CallUDF(module, name, delivered, workbook, caller)


def wrappers(module):
    text = io.StringIO()
    workbook = SimpleNamespace(Name="book.xlsm")
    xlwings.udfs.generate_vba_wrapper(module, import_module(module), text, workbook)
    return text.getvalue()


def registered_help(module):
    """What xlwings' Import Functions would pass to MacroOptions."""
    functions = (
        getattr(value, "__xlfunc__", None) for value in vars(import_module(module)).values()
    )
    return {
        f["name"]: (f["ret"]["doc"], f["category"], [a["doc"] for a in f["args"]])
        for f in filter(None, functions)
    }


def serve(class_id):
    while sys.stdin.buffer.peek():
        action, *arguments = pickle.load(sys.stdin.buffer)
        try:
            reply = globals()[action](*arguments)
        except Exception as error:
            reply = RuntimeError(repr(error))
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.flush()


xlwings = import_xlwings_as_on_windows()
xlwings.serve = serve
exec(sys.argv[1], {})
