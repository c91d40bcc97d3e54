"""The grading key: who was given what. It holds the data itself, so it needs no later simulation
to come out the same."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa import __version__
from xlvpa.classroom.roster import Student
from xlvpa.data.stock import Stock
from xlvpa.engine.discrete.settings import Settings
from xlvpa.errors import InputError

FORMAT_VERSION = 1
KEY_FILE = "key.json"
_STOCK_LABELS = ("name", "simulated", "catch_unit", "weight_unit", "biomass_unit", "credit")
_STOCK_TABLES = ("ages", "years", "catch", "weight", "survey")


@dataclass(frozen=True, eq=False)
class Variant:
    """One student's exercise."""

    student: Student
    code: str
    """Printed in the workbook, so that it is known under any file name."""
    stem: str
    """The name of the student's files, without an ending."""
    stock: Stock
    settings: dict[str, Any]


@dataclass
class Key:
    secret: str
    edition: str
    settings: dict[str, Any]
    """The instructor's, from which each student's start."""
    stock: Stock | None
    """The instructor's data, or None if each student has a simulated stock."""
    variants: list[Variant] = field(default_factory=list)
    exercise: str = "assignment"
    """The kind of workbook, which chooses the rubric."""


def key_bytes(key: Key) -> bytes:
    saved = {
        "format_version": FORMAT_VERSION,
        "made_by": f"xlvpa {__version__}",
        "exercise": key.exercise,
        "secret": key.secret,
        "edition": key.edition,
        "settings": key.settings,
        "stock": None if key.stock is None else stock_record(key.stock),
        "students": [
            {
                **asdict(variant.student),
                "code": variant.code,
                "stem": variant.stem,
                "settings": variant.settings,
                "stock": stock_record(variant.stock) if key.stock is None else None,
            }
            for variant in key.variants
        ],
    }
    return json.dumps(saved, ensure_ascii=False, allow_nan=False).encode()


def read_key(path: Path) -> Key:
    try:
        saved = json.loads((path / KEY_FILE if path.is_dir() else path).read_bytes())
        if saved["format_version"] <= FORMAT_VERSION:
            return _key_from(saved)
    except OSError as error:
        raise InputError(f"Cannot read the key {path}: {error.strerror}.") from error
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is not a whole grading key. Use the {KEY_FILE} that 'xlvpa assign' wrote, "
            "unedited."
        ) from error
    raise InputError(f"{path} was made by a later xlvpa. Upgrade xlvpa to use it.")


def stock_record(stock: Stock) -> dict[str, Any]:
    tables = {name: getattr(stock, name) for name in _STOCK_TABLES}
    return {
        **{label: getattr(stock, label) for label in _STOCK_LABELS},
        "limits": list(stock.limits),
        **{name: np.where(np.isnan(t), np.array(None), t).tolist() for name, t in tables.items()},
    }


def _key_from(saved: dict[str, Any]) -> Key:
    stock = None if saved["stock"] is None else _stock_from(saved["stock"])
    variants = [
        Variant(
            Student(entry["id"], entry["name"], entry["accounts"]),
            entry["code"],
            entry["stem"],
            stock or _stock_from(entry["stock"]),
            asdict(Settings(**entry["settings"])),
        )
        for entry in saved["students"]
    ]
    if any(Path(variant.stem).name != variant.stem for variant in variants):
        raise ValueError("a file name leads out of its folder")
    settings = asdict(Settings(**saved["settings"]))
    return Key(saved["secret"], saved["edition"], settings, stock, variants, saved["exercise"])


def _stock_from(record: dict[str, Any]) -> Stock:
    fields: dict[str, Any] = {name: np.array(record[name], dtype=float) for name in _STOCK_TABLES}
    labels = {label: record[label] for label in _STOCK_LABELS}
    return Stock(**fields, **labels, limits=tuple(record["limits"]))
