"""The add-in that gives the functions to every workbook on a Windows computer."""

from io import BytesIO
from pathlib import Path

import xlsxwriter

from xlvpa.errors import InputError
from xlvpa.files import write_file
from xlvpa.hosts import computer
from xlvpa.hosts.excel import vba
from xlvpa.hosts.excel.package import read_part, with_part
from xlvpa.hosts.excel.workbook import add_functions

_TYPES = "[Content_Types].xml"


def location() -> Path:
    """Excel opens whatever is in XLSTART, and trusts the macros there."""
    return computer.user_folder("APPDATA", "AppData/Roaming") / "Microsoft/Excel/XLSTART/xlvpa.xlam"


def build() -> bytes:
    # It holds the same VBA as a workbook. xlwings' add-in template would start another Python for
    # each workbook that uses a function, and let that workbook override the settings.
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": "xlvpa", "author": "xlvpa"})
        add_functions(workbook, vba.ADD_IN_EVENTS)
    types = read_part(file.getvalue(), _TYPES)
    as_add_in = types.replace(b"ms-excel.sheet.macroEnabled", b"ms-excel.addin.macroEnabled")
    return with_part(file.getvalue(), _TYPES, as_add_in)


def install() -> None:
    content = build()
    try:
        write_file(location(), content, force=True)
    except InputError as error:
        raise _in_use("write") from error


def uninstall() -> bool:
    """Whether there was anything to remove."""
    try:
        location().unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise _in_use("remove") from error
    return True


def _in_use(verb: str) -> InputError:
    return InputError(f"Cannot {verb} {location()}. Close Excel, and try again.")
