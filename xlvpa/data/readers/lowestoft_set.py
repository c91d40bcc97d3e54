"""Gathering the files of one Lowestoft set, with or without its index file."""

import re
from contextlib import suppress
from pathlib import Path

from xlvpa.data.readers.folders import files_in, find_file
from xlvpa.data.readers.lowestoft import DATA, INDEX, ROLES, TUNING, File
from xlvpa.data.readers.options import Options
from xlvpa.data.readers.roles import (
    CATCH,
    CATCH_WEIGHT,
    MATURITY,
    MORTALITY,
    SURVEY,
    WEIGHT,
    WORDING,
)
from xlvpa.data.readers.tables import Found
from xlvpa.errors import InputError

_USUAL_NAMES = {
    CATCH: "cn|canum",
    CATCH_WEIGHT: "cw|weca",
    WEIGHT: "sw|west",
    MORTALITY: "nm|natmor",
    MATURITY: "mo|matprop",
    SURVEY: "survey|fleet|tun|ef",
}
_FIRST_TUNING_ENTRY = 9
_LARGEST_UNNAMED = 5_000_000
"""Bytes. A larger file that nobody named is not opened to see if it belongs."""


def lowestoft_files(folder: Path, encoding: str | None) -> list[File]:
    files = []
    for path in files_in(folder):
        with suppress(InputError, OSError):
            if path.stat().st_size <= _LARGEST_UNNAMED and (file := File(path, encoding)).kind:
                files.append(file)
    return files


def read_set(source: Path, named: File | None, options: Options) -> Found:
    """`source` is the folder, or the file that is `named`: the index or any other of the set."""
    folder = source.parent if named else source
    found = Found(str(source), plus_unstated=True)
    files = [named] if named and named.kind == INDEX else lowestoft_files(folder, options.encoding)
    indexes = [file for file in files if file.kind == INDEX]
    if named and named.kind != INDEX:
        name = named.path.name.lower()
        indexes = [index for index in indexes if name in map(str.lower, index.entries())]
    if len(indexes) > 1:
        names = ", ".join(index.path.name for index in indexes)
        raise InputError(f"{folder} has more than one Lowestoft index file: {names}. Name one.")
    chosen = {
        role: File(find_file(folder, name, "--table"), options.encoding)
        for role, name in options.tables.items()
    }
    if indexes:
        chosen = _listed(indexes[0], chosen, options, found)
    else:
        chosen = _unlisted(files, named, chosen, found)
    if CATCH not in chosen:
        raise InputError(
            f"The Lowestoft set in {folder} has no catch numbers, whose second line ends in the "
            "type code 2. Add that file, or name it with --table catch=FILE."
        )
    for role, file in chosen.items():
        if file.kind != (TUNING if role == SURVEY else DATA):
            lines = "100 plus the number of fleets, then a fleet's name, years, timing and ages"
            if role != SURVEY:
                lines = "two codes, the first and last year, the first and last age, a format code"
            raise InputError(
                f"{file.path} is not a Lowestoft {WORDING[role]} file. After its title it needs, "
                f"a line each: {lines}."
            )
        found.tables += file.fleets() if role == SURVEY else [file.table(role)]
    used = {file.path.name for file in (*chosen.values(), *indexes)}
    found.left_out += [path.name for path in files_in(folder) if path.name not in used]
    title = re.sub(r"(?i)[\s:;,-]*\b(index|idx)( file)?$", "", indexes[0].title) if indexes else ""
    found.name = title or _shared_name(chosen, folder)
    return found


def _shared_name(chosen: dict[str, File], folder: Path) -> str:
    """Titles tend to run 'North Sea cod; catch numbers'."""
    name, *rest = re.split(r"[;:] ", chosen[CATCH].title)
    return name if rest and name else folder.resolve().name


def _listed(
    index: File, chosen: dict[str, File], options: Options, found: Found
) -> dict[str, File]:
    for place, entry in enumerate(index.entries(), start=1):
        role = ROLES.get(place)
        if not entry or role in chosen:
            continue
        if role:
            path = find_file(index.path.parent, entry, index.path.name)
            chosen[role] = file = File(path, options.encoding)
            if file.kind == DATA and file.code != place:
                found.warnings.append(
                    f"{index.path.name} lists {entry} as the {WORDING[role]}, and it was read as "
                    f"that, but its type code is {file.code} and not {place}."
                )
        elif place >= _FIRST_TUNING_ENTRY and SURVEY not in chosen:
            try:
                file = File(find_file(index.path.parent, entry, index.path.name), options.encoding)
            except InputError as error:
                found.warnings.append(str(error))
                continue
            if file.kind != DATA and (file.kind == TUNING or entry == index.entries()[-1]):
                chosen[SURVEY] = file
    return chosen


def _unlisted(
    files: list[File], named: File | None, chosen: dict[str, File], found: Found
) -> dict[str, File]:
    """Landings and discards have the type codes of the catch, so names and titles break ties."""

    def role_of(file: File) -> str | None:
        return SURVEY if file.kind == TUNING else ROLES.get(file.code)

    if named and (role := role_of(named)):
        chosen.setdefault(role, named)
    for role, usual in _USUAL_NAMES.items():
        rivals = [file for file in files if role_of(file) == role]
        if role in chosen or not rivals:
            continue
        by_name = [file for file in rivals if re.search(f"({usual})$", file.path.stem.lower())]
        by_title = [file for file in rivals if "total" in file.title.lower()]
        best = next((group for group in (rivals, by_name, by_title) if len(group) == 1), None)
        option = f"--table {WORDING[role].replace(' ', '-')}=FILE"
        if best is None:
            names = ", ".join(file.path.name for file in rivals)
            raise InputError(
                f"More than one file could be the {WORDING[role]}: {names}. Choose with {option}."
            )
        chosen[role] = best[0]
        if others := [file.path.name for file in rivals if file is not best[0]]:
            found.notes.append(
                f"{best[0].path.name} was preferred to {', '.join(others)}; {option} chooses."
            )
    return chosen
