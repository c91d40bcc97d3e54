"""Drives one headless LibreOffice for the tests. Runs in a Python that can import uno."""

import json
import subprocess
import sys
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext(
        "com.sun.star.bridge.UnoUrlResolver", local
    )
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext(
                "com.sun.star.frame.Desktop", context
            )
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def option(name, value):
    return PropertyValue(Name=name, Value=value)


def apply(document, sheet_name, address, value):
    cells = document.Sheets.getByName(sheet_name).getCellRangeByName(address)
    if isinstance(value, dict) and "insert_rows" in value:
        cells.Spreadsheet.Rows.insertByIndex(cells.RangeAddress.StartRow, value["insert_rows"])
    elif isinstance(value, dict) and "insert_columns" in value:
        cells.Spreadsheet.Columns.insertByIndex(
            cells.RangeAddress.StartColumn, value["insert_columns"]
        )
    elif isinstance(value, dict) and "rows" in value:
        cells.setDataArray([["n/a" if v != v else v for v in row] for row in value["rows"]])
    elif isinstance(value, dict):
        cells.setArrayFormula(value["array"])
    elif value is None or isinstance(value, str):
        cells.setFormula(value or "")
    else:
        cells.setValue(value)


def run(desktop, job):
    url = Path(job["source"]).as_uri()
    document = desktop.loadComponentFromURL(url, "_blank", 0, (option("Hidden", True),))
    try:
        for change in job["changes"]:
            apply(document, *change)
        started = time.perf_counter()
        document.calculateAll()
        seconds = time.perf_counter() - started
        document.storeToURL(Path(job["target"]).as_uri(), (option("FilterName", job["filter"]),))
    finally:
        document.close(True)
    return seconds


def main(pipe, *command):
    office = subprocess.Popen(
        [*command, f"--accept=pipe,name={pipe};urp;"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    desktop = connect(pipe)
    try:
        for line in sys.stdin:
            try:
                reply = {"seconds": run(desktop, json.loads(line))}
            except Exception as error:
                reply = {"error": repr(error)}
            print(json.dumps(reply), flush=True)
    finally:
        try:  # noqa: SIM105
            desktop.terminate()
        except DisposedException:
            pass
        office.wait(30)


main(*sys.argv[1:])
