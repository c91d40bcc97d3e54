"""Giving a new XlsxWriter workbook the Python functions."""

from io import BytesIO
from typing import Any

from xlvpa.hosts.excel import settings, vba
from xlvpa.hosts.excel.project import new_project


def add_functions(workbook: Any, events: str = vba.WORKBOOK_EVENTS) -> None:
    """Call it last: the project has a module for each sheet that the workbook has by then."""
    sheet = settings.add_sheet(workbook)
    count = len(workbook.worksheets())
    if count > 1:
        sheet.hide()
    workbook.add_vba_project(BytesIO(new_project(count, events)), is_stream=True)
