"""Who handed a file in, going by its name."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from xlvpa.classroom.key import Variant
from xlvpa.classroom.roster import words

_MOODLE = re.compile(r"(?:^|/)([^/]+?)_(\d+)_assignsubmission_")
_CANVAS = re.compile(r"(?:^|/)([^/_\s]+)_(?:LATE_|late_)?(\d+)_\d+_")
_SHORTEST_TELLING_ID = 5
"""A shorter number in a file's name is more likely a year or a version."""


class Names:
    def __init__(self, variants: Sequence[Variant]) -> None:
        self._people = [(v, words(v.student.name), words(v.student.id)) for v in variants]

    def senders(self, path: str) -> list[Variant]:
        """The students whom the name fits best; several if they share a name.

        What a platform wrote outranks the rest, which the student chose or a friend did.
        """
        if stamp := _MOODLE.search(path):
            return self._with_account("participant", stamp[2]) or self._named(stamp[1])
        if stamp := _CANVAS.search(path):
            found = self._with_account("canvas_id", stamp[2]) or self._run_together(
                stamp[1], stamp[2]
            )
            if found:
                return found
        parts = PurePosixPath(path).with_suffix("").parts if PurePosixPath(path).name else ()
        return next(filter(None, map(self._named, parts)), [])

    def by_any_id(self, path: str) -> list[Variant]:
        """A last resort, in which even a short number counts as an id."""
        return [variant for variant, _, id_ in self._people if _within(id_, words(path))]

    def _with_account(self, kind: str, value: str) -> list[Variant]:
        return [v for v, _, _ in self._people if v.student.accounts.get(kind) == value]

    def _run_together(self, squashed: str, number: str) -> list[Variant]:
        """Canvas writes a name as one word, family name first."""
        wanted = "".join(words(squashed))
        found = [
            variant
            for variant, name, _ in self._people
            if any("".join(name[i:] + name[:i]) == wanted for i in range(len(name)))
        ]
        return [variant for variant in found if variant.student.id == number] or found

    def _named(self, text: str) -> list[Variant]:
        present = words(text)
        scores = []
        for variant, name, id_ in self._people:
            by_name = any(_within(name[i:] + name[:i], present) for i in range(len(name)))
            telling = by_name or id_ == present or len("".join(id_)) >= _SHORTEST_TELLING_ID
            by_id = telling and _within(id_, present)
            as_issued = _within(words(variant.stem), present)
            scores.append(
                (as_issued * len(variant.stem), by_id + by_name, by_id, by_name * len(name))
            )
        best = max(scores)
        fitting = zip(self._people, scores, strict=True)
        return [variant for (variant, _, _), score in fitting if score == best and any(best)]


def is_late(path: str) -> bool:
    return (stamp := _CANVAS.search(path)) is not None and "_late_" in stamp[0].lower()


def _within(run: list[str], present: list[str]) -> bool:
    return bool(run) and f" {' '.join(run)} " in f" {' '.join(present)} "
