"""Having Calc work out the values of a submission.

Calc never sees a student's file. It gets a copy with only cells and names, so no macros, in a
profile of its own that follows no links.
"""

import io
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlvpa.classroom.submission import Edits
from xlvpa.errors import InputError
from xlvpa.hosts.calc.basic import as_module
from xlvpa.hosts.calc.install import install
from xlvpa.hosts.calc.program import find_soffice, headless, plain_environment

_START_SECONDS, _SECONDS_EACH = 30, 10
_AT_ONCE = 10
_REACHES_OUT = re.compile(
    r"WEBSERVICE|DDE|IMAGE|RTD|INDIRECT|HYPERLINK|[\[|]|:[/\\]", re.IGNORECASE
)
_LOCKED_DOWN = {
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks"): "true",
    ("Calc/Content/Update", "Link"): "1",  # never
}
# --convert-to would leave data tables uncalculated. A cell can call any Basic routine, so this
# one takes no arguments and runs only once.
_MACRO = """
Global Started As Boolean

Sub Main
    If Started Then Exit Sub
    Started = True
    Dim opening(1) As New com.sun.star.beans.PropertyValue
    Dim saving(0) As New com.sun.star.beans.PropertyValue
    opening(0).Name = "Hidden" : opening(0).Value = True
    opening(1).Name = "UpdateDocMode" : opening(1).Value = 0
    saving(0).Name = "FilterName" : saving(0).Value = "Calc MS Excel 2007 XML"
    On Error GoTo Finished
    For Each address In Split(Environ("XLVPA_RECALCULATE"), " ")
        book = StarDesktop.loadComponentFromURL(address, "_blank", 0, opening())
        book.calculateAll()
        book.storeToURL(address + ".done", saving())
        book.close(True)
    Next address
Finished:
    StarDesktop.terminate()
End Sub
"""


def recalculate(workbooks: Sequence[tuple[bytes, Edits]]) -> list[bytes | None]:
    """Each with its edits made and its values saved, or None if Calc is absent or failed."""
    if not workbooks or (soffice := find_soffice()) is None:
        return [None] * len(workbooks)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        profile = Path(scratch, "profile")
        try:
            _prepare(profile)
        except InputError:
            return [None] * len(workbooks)
        copies = [Path(scratch, f"{number}.xlsx") for number in range(len(workbooks))]
        ready = [copy for copy, job in zip(copies, workbooks, strict=True) if _disarm(*job, copy)]
        done = {copy: copy.with_suffix(".xlsx.done") for copy in copies}
        while ready:
            batch = ready[:_AT_ONCE]
            _run(headless(soffice, profile, "macro:///Standard.Module1.Main"), batch)
            # Calc goes in order, so the first file it did not finish is what stopped it.
            unfinished = [copy for copy in batch if not done[copy].exists()]
            ready = unfinished[1:] + ready[_AT_ONCE:]
        return [result.read_bytes() if result.exists() else None for result in done.values()]


def _prepare(profile: Path) -> None:
    install(profile)  # for workbooks that call the worksheet functions
    (profile / "user/basic/Standard/Module1.xba").write_text(as_module("Module1", _MACRO))
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}"><prop oor:name="{name}" oor:op="fuse">'
        f"<value>{value}</value></prop></item>"
        for (path, name), value in _LOCKED_DOWN.items()
    )
    settings, end = profile / "user/registrymodifications.xcu", b"</oor:items>"
    settings.write_bytes(settings.read_bytes().replace(end, items.encode() + end))


def _disarm(content: bytes, edits: Edits, copy: Path) -> bool:
    import openpyxl

    try:
        original = openpyxl.load_workbook(io.BytesIO(content), keep_links=False)
        plain = openpyxl.Workbook()
        plain.remove(plain.worksheets[0])
        for sheet in original.worksheets:
            bare = plain.create_sheet(sheet.title)
            for (row, column), cell in sheet._cells.items():  # iter_rows would fill in the gaps
                formula = getattr(cell.value, "text", cell.value) if cell.data_type == "f" else ""
                if _REACHES_OUT.search(str(formula)):
                    bare.cell(row, column, "#REF!")
                elif cell.value is not None:
                    bare.cell(row, column, cell.value).data_type = cell.data_type
        for name, definition in original.defined_names.items():
            if not _REACHES_OUT.search(definition.attr_text or ""):
                plain.defined_names[name] = definition
        for (title, row, column), value in edits.items():
            plain[title].cell(row + 1, column + 1, value)
        plain.save(copy)
    except Exception:  # whatever is wrong with one file, the others go on
        return False
    return True


def _run(command: list[str], batch: list[Path]) -> None:
    quiet, on_windows = subprocess.DEVNULL, sys.platform == "win32"
    addresses = " ".join(path.resolve().as_uri() for path in batch)
    environment = {**plain_environment(), "XLVPA_RECALCULATE": addresses}
    office = subprocess.Popen(
        command,
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        env=environment,
        start_new_session=not on_windows,
    )
    try:
        with suppress(subprocess.TimeoutExpired):
            office.wait(_START_SECONDS + _SECONDS_EACH * len(batch))
    finally:
        if office.poll() is None:  # soffice only launches the real program, so end its whole family
            if sys.platform == "win32":
                subprocess.run(
                    ["taskkill", "/F", "/T", "/PID", str(office.pid)], capture_output=True
                )
            else:
                os.killpg(office.pid, signal.SIGKILL)
            office.wait()
