"""What commands print and save. Results go to standard output, all else to standard error."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlvpa.errors import InputError
from xlvpa.files import refuse_to_replace_source, write_file

if TYPE_CHECKING:
    from xlvpa.sheets.kit import Book


def say(line: str) -> None:
    print(line, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def save_book(book: "Book", output: Path | None, stem: str, force: bool, source: str = "") -> None:
    from xlvpa.sheets.editions import render, requirement, suffix

    ending = suffix(book.edition)
    path = output or Path(f"{stem}{'-student' * book.student}{ending}")
    if not path.suffix and not path.is_dir():
        path = path.with_suffix(ending)
    if path.suffix.lower() != ending and not path.is_dir():
        raise InputError(
            f"The {book.edition} edition is an {ending} file; {path} must end in that."
        )
    refuse_to_replace_source(path, source)
    write_file(path, render(book), force=force)
    print(f"Wrote {path}: {book.subtitle}.")
    print(f"It needs: {requirement(book.edition)}")
