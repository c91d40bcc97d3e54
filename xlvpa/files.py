"""Writing files whole or not at all."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from xlvpa.errors import InputError


def refuse_to_overwrite(path: Path, force: bool) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    if path.exists() and not force:
        raise InputError(f"{path} already exists. Choose another name, or add --force.")


def refuse_to_replace_source(output: Path | None, source: str) -> None:
    """Not even with --force: what is written holds less than what was read."""
    with suppress(OSError):
        if output is not None and output.samefile(source):
            raise InputError(f"{output} is the data being read. Choose another name to write to.")


def write_file(path: Path, content: bytes, *, force: bool = False) -> None:
    write_files({path: content}, force=force)


def write_files(contents: Mapping[Path, bytes], *, force: bool = False) -> None:
    """Draft every file beside its place first, so a full disk leaves the old ones as they were."""
    for path in contents:
        refuse_to_overwrite(path, force)
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in contents}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(contents[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. "
            "Close it if it is open in another program, or choose another place."
        ) from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
