from pathlib import Path
from typing import Annotated

import typer

Profile = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="LibreOffice's profile folder, if it is not the usual one."),
]


def install(profile: Profile = None) -> None:
    """Make the worksheet functions work in this computer's spreadsheets."""
    from xlvpa.hosts.calc import install as calc
    from xlvpa.hosts.calc.program import default_profile

    calc.install(profile or default_profile())
    print("The functions are installed in LibreOffice Calc. Try =SolBaranov(0.2; 100; 500).")


def uninstall(profile: Profile = None) -> None:
    """Remove what install added. Your own macros stay."""
    from xlvpa.hosts.calc import install as calc
    from xlvpa.hosts.calc.program import default_profile

    removed = calc.uninstall(profile or default_profile())
    print("Removed from LibreOffice Calc." if removed else "Nothing was installed in Calc.")


COMMANDS = (install, uninstall)
