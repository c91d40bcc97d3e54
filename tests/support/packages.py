"""Faults in an Office Open XML file that Calc accepts and Excel would repair."""

import re
from collections import Counter
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from openpyxl.worksheet.cell_range import CellRange
from openxml_audit import OpenXmlValidator
from pyopenvba import check_file

from support.excel import vba_modules

LONGEST_FORMULA = 8192


def parts(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def faults(path, schemas=True):
    """Against the schemas (elements, their order, relationships), and Excel's own limits."""
    found = [str(error) for error in OpenXmlValidator().validate(path).errors] if schemas else []
    trees = {name: fromstring(xml) for name, xml in parts(path).items() if name.endswith(".xml")}
    found += _content_types(path, trees["[Content_Types].xml"])
    for name, tree in trees.items():
        found += [f"{name}: {fault}" for fault in _beyond_excels_limits(tree)]
    if path.suffix != ".xlsx":
        found += [issue.message for issue in check_file(path).issues]
        found += _code_names(path, trees)
    return found


def _content_types(path, types):
    declared = {entry.get("PartName") or entry.get("Extension") for entry in types}
    names = parts(path)
    for name in names:
        if f"/{name}" not in declared and name.rpartition(".")[2] not in declared:
            yield f"{name} has no content type"
    if ("xl/vbaProject.bin" in names) != (path.suffix != ".xlsx"):
        yield "its macros do not suit its extension"


def _beyond_excels_limits(tree):
    for formula in (*tree.iterfind(".//{*}f"), *tree.iterfind(".//{*}definedName")):
        text = formula.text or ""
        if len(text) > LONGEST_FORMULA:
            yield f"a formula is too long: {text[:40]}"
        if any(len(quoted) > 255 + 2 for quoted in re.findall(r'"(?:[^"]|"")*"', text)):
            yield f"a formula quotes more than 255 characters: {text[:40]}"
    for rule in tree.iterfind(".//{*}dataValidation"):
        if max(len(rule.get("error", "")), len(rule.findtext("{*}formula1", "")) - 2) > 255:
            yield f"the validation of {rule.get('sqref')} is too long"
    merged = Counter(
        cell
        for area in tree.iterfind(".//{*}mergeCell")
        for cell in CellRange(area.get("ref")).cells
    )
    if any(count > 1 for count in merged.values()):
        yield "merged cells overlap"
    for formula in tree.iterfind(".//{*}f[@t='array']"):
        if any(cell in merged for cell in CellRange(formula.get("ref")).cells):
            yield f"the array formula in {formula.get('ref')} is in merged cells"


def _code_names(path, trees):
    named = [e.get("codeName") for t in trees.values() for e in t if e.tag.endswith("Pr")]
    documents = [
        name for name, code in vba_modules(path).items() if re.search(r'"0\{000208(19|20)-', code)
    ]
    if sorted(filter(None, named)) != sorted(documents):
        yield f"the code names {named} are not the project's document modules {documents}"
