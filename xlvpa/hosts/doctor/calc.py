"""Checks of LibreOffice Calc."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import ParseError

from xlvpa.errors import InputError
from xlvpa.hosts import computer
from xlvpa.hosts.calc import program
from xlvpa.hosts.calc.install import is_current, is_installed
from xlvpa.hosts.doctor.finding import NOTE, OK, PROBLEM, Finding, check


def findings(profile: Path) -> Iterator[Finding]:
    if (soffice := program.find_soffice()) is not None:
        yield Finding(OK, f"LibreOffice is at {soffice}.")
        if computer.system() == "Linux":
            yield from _scripting(soffice.resolve().parent)
    elif not profile.is_dir():
        yield Finding(NOTE, "LibreOffice was not found. Only the calc edition needs it.")
        return
    yield _functions(profile)


def _functions(profile: Path) -> Finding:
    remedy = "Close LibreOffice, and run: xlvpa install"
    if profile != program.default_profile():
        remedy += f' --profile "{profile}"'
    try:
        if not is_installed(profile):
            return Finding(PROBLEM, f"The functions are not installed in {profile}.", remedy)
        return check(
            is_current(profile),
            f"The functions are installed in {profile}.",
            "The functions in Calc were installed by another version of xlvpa, or another Python.",
            remedy,
        )
    except InputError as error:
        return Finding(PROBLEM, str(error))
    except ParseError:
        return Finding(PROBLEM, f"xlvpa's module in {profile} is damaged.", remedy)


def _scripting(folder: Path) -> Iterator[Finding]:
    """A Linux distribution's LibreOffice has its Python apart from it, and borrows the system's."""
    if not (folder / "soffice.bin").is_file():
        return  # a Snap or another launcher, which hides its files
    yield check(
        (folder / "pythonscript.py").is_file(),
        "LibreOffice has its support for Python scripts.",
        "LibreOffice lacks its support for Python scripts.",
        "On Debian or Ubuntu, run: sudo apt install libreoffice-script-provider-python",
    )
    first, usual = shutil.which("python3"), shutil.which("python3", path=os.defpath)
    borrows = not (folder / "python").exists()
    if borrows and first and usual and Path(first).parent.resolve() != Path(usual).parent.resolve():
        yield Finding(
            NOTE,
            f"The first python3 in this terminal is {first}. LibreOffice may be unable to run "
            "Python scripts if it is started from here.",
            "Start LibreOffice from the desktop menu.",
        )
