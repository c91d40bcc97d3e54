"""Making a workbook that was built elsewhere, or earlier, work on this computer."""

import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from pyopenvba import PyOpenVBAError

from xlvpa.errors import InputError
from xlvpa.files import write_file
from xlvpa.hosts import computer
from xlvpa.hosts.excel import project, settings, template

_UNREADABLE = (BadZipFile, zlib.error, ParseError, PyOpenVBAError, LookupError, ValueError)


@dataclass(frozen=True)
class Condition:
    """How a workbook or the add-in stands on this computer."""

    interpreter: str
    xlwings_version: str
    has_current_wrappers: bool
    downloaded: bool
    signed: bool
    locked: bool
    own_functions: list[str]

    @property
    def has_this_interpreter(self) -> bool:
        return Path(self.interpreter) == Path(sys.executable)

    @property
    def has_current_macros(self) -> bool:
        return self.has_current_wrappers and self.xlwings_version == template.installed_version()


def examine(path: Path) -> Condition:
    with _reading(path) as package, project.opened(package) as file:
        protection = file.vba_project().protection if file.has_vba_project() else None
        return Condition(
            interpreter=settings.interpreter(package),
            xlwings_version=project.xlwings_version(file),
            has_current_wrappers=project.has_current_wrappers(file),
            downloaded=computer.is_marked_as_downloaded(path),
            signed=file.has_vba_project() and file.vba_signature().present,
            locked=protection is not None and protection.has_password,
            own_functions=project.users_own_functions(file),
        )


def refresh(path: Path, found: Condition) -> Path | None:
    """Where the backup is, or None if nothing needed changing."""
    if found.has_this_interpreter and found.has_current_macros and not found.downloaded:
        return None
    with _reading(path) as original:
        package = settings.with_this_interpreter(original)
        if not found.has_current_macros:
            if found.locked:
                raise InputError("Its macros are out of date, and have a password. Take that off.")
            package = project.updated(package)
    backup = next(name for name in _backup_names(path) if not name.exists())
    write_file(backup, original)
    try:
        write_file(path.resolve(), package, force=True)
    except InputError:
        backup.unlink()
        raise
    return backup


def _backup_names(path: Path) -> Iterator[Path]:
    for number in count(1):
        yield path.with_stem(f"{path.stem}-backup{f'-{number}' if number > 1 else ''}")


@contextmanager
def _reading(path: Path) -> Iterator[bytes]:
    """The file's bytes. Whatever goes wrong while they are used is reported under its name."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if path.suffix.lower() not in (".xlsm", ".xlam"):
        raise InputError(
            f"{path} is not an .xlsm, and only the excel edition needs refreshing. If it was one, "
            "save it from Excel as a macro-enabled workbook, and refresh that."
        )
    try:
        yield content
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except _UNREADABLE as error:
        raise InputError(
            f"{path} is damaged, has a password, or is not a workbook. Open it in Excel, and save "
            "it as an .xlsm without a password."
        ) from error
