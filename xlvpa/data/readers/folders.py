"""The files of a folder, whatever the case of their names."""

from pathlib import Path

from xlvpa.errors import InputError

MAX_FILES = 1000


def files_in(folder: Path) -> list[Path]:
    """Without hidden files, and the lock files that an open spreadsheet leaves."""
    try:
        paths = [p for p in folder.iterdir() if not p.name.startswith((".", "~$")) and p.is_file()]
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from error
    if len(paths) > MAX_FILES:
        raise InputError(
            f"{folder} has more than {MAX_FILES} files, which is the limit. "
            "Copy the stock's files into a folder of their own."
        )
    return sorted(paths, key=lambda path: (path.name.lower(), path.name))


def find_file(folder: Path, name: str, named_by: str) -> Path:
    paths = files_in(folder)
    if Path(name).parent.resolve() == folder.resolve():  # given from the current folder
        name = Path(name).name
    for matches in (
        [path for path in paths if path.name == name],
        [path for path in paths if path.name.lower() == name.lower()],
    ):
        if len(matches) == 1:
            return matches[0]
    raise InputError(
        f"{named_by} names {name}, which is not in {folder}. Put it there, or correct the name."
    )
