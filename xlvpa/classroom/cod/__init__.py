"""The rubric for the cod assignment."""

from xlvpa.classroom.cod import fitting, future, reconstruction
from xlvpa.classroom.cod.work import fingerprint, issued, prepare
from xlvpa.classroom.rubric import Rubric
from xlvpa.sheets.assignment.report import QUESTIONS

RUBRIC = Rubric(
    tasks=(*reconstruction.TASKS, *fitting.TASKS, *future.TASKS),
    questions={name: question for name, (question, _) in QUESTIONS.items()},
    prepare=prepare,
    fingerprint=fingerprint,
    issued=issued,
)
