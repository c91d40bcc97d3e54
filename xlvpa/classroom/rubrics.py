"""The exercises that can be graded, by the kind of workbook."""

from xlvpa.classroom.cod import RUBRIC as COD_RUBRIC
from xlvpa.classroom.rubric import Rubric
from xlvpa.errors import InputError
from xlvpa.sheets import assignment

_RUBRICS = {assignment.KIND: COD_RUBRIC}


def rubric_for(exercise: str) -> Rubric:
    if exercise not in _RUBRICS:
        raise InputError(f"This xlvpa cannot grade '{exercise}'. Upgrade xlvpa.")
    return _RUBRICS[exercise]
