"""The hidden sheet that tells xlwings' VBA which Python to start."""

import posixpath
import re
import sys
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from xml.sax.saxutils import escape

from xlvpa.errors import InputError
from xlvpa.hosts.excel.package import read_part, with_part
from xlvpa.hosts.excel.vba import PYTHON_MODULE

SHEET = "xlwings.conf"
_INTERPRETER = "Interpreter_Win"

# xlwings looks for a key that is not here in the user's own xlwings.conf files, which may belong
# to another project. So every key that it reads when it starts Python is here, even if empty.
_OTHER_SETTINGS = {
    "UDF Modules": PYTHON_MODULE,
    # Finding the workbook's folder fails under OneDrive, and nothing is imported from it.
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    "Show Console": "False",
    "Debug UDFs": "False",
    "PYTHONPATH": "",
    "Conda Path": "",
    "Conda Env": "",
    "ONEDRIVE_CONSUMER_WIN": "",
    "ONEDRIVE_COMMERCIAL_WIN": "",
    "SHAREPOINT_WIN": "",
    "LICENSE_KEY": "",
}
_RELATIONSHIP_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def add_sheet(workbook: Any) -> Any:
    sheet = workbook.add_worksheet(SHEET)
    sheet.set_column(0, 0, 34)
    sheet.set_column(1, 1, 70)
    for row, (key, value) in enumerate({_INTERPRETER: sys.executable, **_OTHER_SETTINGS}.items()):
        sheet.write_string(row, 0, key)
        if value:
            sheet.write_string(row, 1, value)
    return sheet


def interpreter(package: bytes) -> str:
    return _find_interpreter(package).value


def with_this_interpreter(package: bytes) -> bytes:
    """Only that cell changes: to an inline string, so the shared strings stay as they are."""
    found = _find_interpreter(package)
    if found.value == sys.executable:
        return package
    text = escape(sys.executable)
    cell = f'<c r="B{found.row}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    key, value = (rf'<c\b[^>]*?\br="{column}{found.row}"[^>]*?(?:/>|>.*?</c>)' for column in "AB")
    xml = read_part(package, found.part).decode()
    pair = re.search(rf"({key})\s*({value})?", xml, re.DOTALL)
    if pair is None or "<f" in (pair[2] or ""):
        raise InputError(f"Cell B{found.row} of its hidden sheet {SHEET} must be plain text.")
    changed = xml[: pair.end(1)] + cell + xml[pair.end() :]
    return with_part(package, found.part, changed.encode())


@dataclass(frozen=True)
class _Setting:
    part: str
    row: str
    value: str


def _find_interpreter(package: bytes) -> _Setting:
    def parsed(part: str) -> Element:
        return fromstring(read_part(package, part))

    parts, strings = {}, []
    for link in parsed("xl/_rels/workbook.xml.rels"):
        part = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
        parts[link.attrib["Id"]] = part
        if link.attrib["Type"].endswith("/sharedStrings"):
            strings = [_text(item) for item in parsed(part)]
    for sheet in parsed("xl/workbook.xml").iterfind(".//{*}sheet"):
        if sheet.attrib["name"].lower() == SHEET:
            part = parts[sheet.attrib[_RELATIONSHIP_ID]]
            cells = {c.get("r", ""): _value(c, strings) for c in parsed(part).iterfind(".//{*}c")}
            for address, value in cells.items():
                if re.fullmatch(r"A\d+", address) and value.lower() == _INTERPRETER.lower():
                    return _Setting(part, address[1:], cells.get(f"B{address[1:]}", ""))
    raise InputError(
        "It is not a workbook of the excel edition, or has lost its settings. If it is one, give "
        f"it a sheet named {SHEET} with {_INTERPRETER} in cell A1."
    )


def _value(cell: Element, strings: list[str]) -> str:
    value = cell.findtext("{*}v") or ""
    return strings[int(value)] if cell.get("t") == "s" else value or _text(cell)


def _text(element: Element) -> str:
    phonetic = set(element.iterfind(".//{*}rPh/{*}t"))  # Japanese Excel saves a reading as well
    return "".join(t.text or "" for t in element.iterfind(".//{*}t") if t not in phonetic)
