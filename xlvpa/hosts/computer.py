"""What kind of computer this is, and the facts that only Windows can give."""

import os
import sys
from pathlib import Path

_INTERNET_ZONES = ("ZoneId=3", "ZoneId=4")


def system() -> str:
    """Windows, Mac or Linux. Any other kind of Unix counts as Linux."""
    return {"win32": "Windows", "darwin": "Mac"}.get(sys.platform, "Linux")


def user_folder(variable: str, usual: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / usual)


def registry_value(key: str, name: str = "") -> str | int | None:
    """The user's value, or else the machine's, or None."""
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                with winreg.OpenKey(hive, key) as opened:
                    return winreg.QueryValueEx(opened, name)[0]
            except OSError:
                continue
    return None


def is_marked_as_downloaded(path: Path) -> bool:
    """Windows keeps the mark in a side stream of the file, and Excel then blocks its macros."""
    try:
        mark = Path(f"{path}:Zone.Identifier").read_text(encoding="ascii", errors="ignore")
    except OSError:
        return False
    return system() == "Windows" and any(zone in mark for zone in _INTERNET_ZONES)
