"""Ways to lay out and save a stock, written apart from the readers that they test."""

import csv
import io
import struct
import zipfile

import numpy as np
import xlsxwriter

from xlvpa.data.stock import Stock


def small_stock(seed=1, ages=range(2, 7), years=range(1985, 1992), **changes):
    """Random figures, with a survey that misses the first two years."""
    random, shape = np.random.default_rng(seed), (len(ages), len(years))
    survey = random.uniform(5, 90, len(years)).round(2)
    survey[:2] = np.nan
    fields = {
        "name": "Test",
        "ages": np.array(ages),
        "years": np.array(years),
        "catch": np.exp(random.uniform(0, 11, shape)).round(),
        "weight": random.uniform(0.05, 9, shape).round(4),
        "survey": survey,
    }
    return Stock(**{**fields, **changes})


def assert_same_tables(read, stock, names=("ages", "years", "catch", "weight", "survey")):
    for name in names:
        np.testing.assert_array_equal(getattr(read, name), getattr(stock, name), err_msg=name)
    assert read.plus_group == stock.plus_group


def age_labels(stock):
    *ages, last = stock.ages.tolist()
    return [*ages, f"{last}+" if stock.plus_group else last]


def wide(stock, name, corner="age"):
    rows = zip(age_labels(stock), getattr(stock, name).tolist(), strict=True)
    return [[corner, *stock.years.tolist()], *([age, *row] for age, row in rows)]


def survey_list(stock):
    pairs = zip(stock.years.tolist(), stock.survey.tolist(), strict=True)
    return [["year", "index"], *([year, value] for year, value in pairs if value == value)]


def survey_row(stock, missing=None):
    return [value if value == value else missing for value in stock.survey.tolist()]


def long(stock):
    return [
        ["year", "age", "catch", "weight"],
        *(
            [year, age, float(stock.catch[a, t]), float(stock.weight[a, t])]
            for t, year in enumerate(stock.years.tolist())
            for a, age in enumerate(age_labels(stock))
        ),
    ]


def titled(stock):
    return {
        "Catch": wide(stock, "catch"),
        "Survey": survey_list(stock),
        "Weight": wide(stock, "weight"),
    }


def stacked(tables, gap=1):
    return [row for title, rows in tables.items() for row in [[title], *rows, *[[]] * gap]]


def turned(rows):
    width = max(map(len, rows))
    return [[row[j] if j < len(row) else None for row in rows] for j in range(width)]


def side_by_side(tables):
    return turned([row for t, rows in tables.items() for row in [*turned([[t], *rows]), []]])


def spelt(rows, decimal=".", thousands=""):
    """Every float as text. Labels are ints, and stay as they are."""

    def spell(cell):
        if not isinstance(cell, float):
            return cell
        text = f"{cell:,}".removesuffix(".0")
        return text.translate({ord(","): thousands, ord("."): decimal})

    return [[spell(cell) for cell in row] for row in rows]


def save_text(path, rows, delimiter=",", encoding="utf-8", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(spelt(rows))
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.getvalue().encode(encoding))
    return path


def save_xlsx(path, sheets):
    """A cell may be (formula, its saved value)."""
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    elif isinstance(cell, str):
                        sheet.write_string(r, c, cell)
                    elif cell is not None:
                        sheet.write_number(r, c, cell)
    return path


def save_zip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return path


def edit_part(path, name, old, new):
    with zipfile.ZipFile(path) as package:
        parts = {part: package.read(part) for part in package.namelist()}
    assert old in parts[name]
    return save_zip(path, {**parts, name: parts[name].replace(old, new, 1)})


def save_ods(path, rows_xml):
    prefixes = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {prefixes}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return save_zip(path, {"content.xml": content})


def save_xlsb(path, sheets):
    """The least that [MS-XLSB] allows. No program here writes the format. '#DIV/0!' is an error."""

    def record(kind, body=b""):
        head = b""
        for number in (kind, len(body)):
            while number > 0x7F:
                head, number = head + bytes([number & 0x7F | 0x80]), number >> 7
            head += bytes([number])
        return head + body

    def text(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value == "#DIV/0!":
            return record(3, place + b"\x07")
        if isinstance(value, str):
            return record(6, place + text(value))
        return record(5, place + struct.pack("<d", value))

    parts, listed, links = {}, b"", ""
    for n, (name, rows) in enumerate(sheets.items(), start=1):
        body = b"".join(
            record(0, struct.pack("<I", r) + bytes(13))
            + b"".join(cell(c, value) for c, value in enumerate(row) if value is not None)
            for r, row in enumerate(rows)
        )
        size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
        parts[f"xl/worksheets/sheet{n}.bin"] = (
            record(129) + size + record(145) + body + record(146) + record(130)
        )
        listed += record(156, struct.pack("<II", 0, n) + text(f"rId{n}") + text(name))
        links += f'<Relationship Id="rId{n}" Type="worksheet" Target="worksheets/sheet{n}.bin"/>'
    parts["xl/workbook.bin"] = record(131) + record(143) + listed + record(144) + record(132)
    parts["xl/_rels/workbook.bin.rels"] = f"<Relationships>{links}</Relationships>"
    return save_zip(path, parts)
