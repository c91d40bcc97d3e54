from pathlib import Path
from typing import Annotated, Any

import typer

from xlvpa.cli.options import Force, with_groups
from xlvpa.cli.output import say, warn
from xlvpa.cli.settings_options import settings_options
from xlvpa.cli.stock_options import read_stock, reading_options
from xlvpa.errors import InputError
from xlvpa.files import refuse_to_overwrite, write_files

Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write.")]


@with_groups(settings=settings_options, reading=reading_options)
def assign(
    roster: Annotated[Path, typer.Argument(help="A CSV file or workbook with a name and an id.")],
    output: Folder,
    data: Annotated[
        str | None,
        typer.Option(
            "--data", metavar="DATA", help="Give all this stock, each with their own settings."
        ),
    ] = None,
    edition: Annotated[
        str | None, typer.Option(metavar="formulas|excel|calc", help="Default formulas.")
    ] = None,
    seed: Annotated[
        str | None, typer.Option(metavar="SECRET", help="Default: a random one, kept in the key.")
    ] = None,
    any_curve: Annotated[
        bool, typer.Option("--any-curve", help="Accept data that cannot pin down So and k.")
    ] = False,
    *,
    settings: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Write a workbook for each student, and the key.

    Each gets a simulated stock of their own unless you give --data. Run it again to add a late
    student: nobody else's files change.
    """
    from xlvpa.classroom import assign as assigning
    from xlvpa.classroom.roster import read_roster

    if data is None and (unused := reading.keys() - {"encoding"}):
        raise InputError(
            f"--{min(unused).replace('_', '-')} says how to read --data; give that too."
        )
    listed = read_roster(roster, reading.get("encoding"))
    for note in listed.notes:
        say(note)
    stock = None if data is None else read_stock(data, reading)
    done = assigning.assign(
        listed.students, output, assigning.Request(stock, settings, edition, seed, any_curve)
    )
    warn(done.warnings)
    print(
        f"Assigned {done.added} students"
        + (f", and kept {done.kept} as they were." if done.kept else ".")
    )
    print(f"Hand out the files in {output / 'students'}. Keep the rest of {output} to yourself.")


def grade(
    submissions: Annotated[Path, typer.Argument(help="A folder or a zip of workbooks.")],
    key: Annotated[Path, typer.Option("--key", metavar="KEY", help="The key.json from assign.")],
    output: Folder,
    marks: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: the marks.csv beside the key.")
    ] = None,
    title: Annotated[
        str, typer.Option(metavar="TEXT", help="The assignment's name in Canvas or Moodle.")
    ] = "Cod VPA",
    force: Force = False,
) -> None:
    """Mark the submissions, with feedback."""
    from xlvpa.classroom import feedback, gradebooks
    from xlvpa.classroom import grade as grading
    from xlvpa.classroom.marks import MARKS_FILE

    refuse_to_overwrite(output / "gradebook.csv", force)
    beside_key = (key if key.is_dir() else key.parent) / MARKS_FILE
    marks = marks or (beside_key if beside_key.exists() else None)
    graded = grading.grade(submissions, key, marks, output)
    say(f"Marks and tolerances are from {marks}." if marks else "Marks are the defaults.")
    texts = {
        "summary.html": feedback.class_summary(graded, title),
        "written-answers.html": feedback.written_answers(graded, title),
        **{
            f"feedback/{variant.stem}.html": feedback.student_page(graded, variant, outcome, title)
            for variant, outcome in graded.rows
            if variant
        },
    }
    files = {
        "gradebook.csv": gradebooks.gradebook(graded),
        "canvas.csv": gradebooks.canvas(graded, title),
        "moodle.csv": gradebooks.moodle(graded, title),
        **{name: text.encode(errors="replace") for name, text in texts.items()},
    }
    write_files({output / name: content for name, content in files.items()}, force=force)
    print(feedback.headline(graded))
    print(f"Start with {output / 'summary.html'}. The marks are in {output / 'gradebook.csv'}.")
