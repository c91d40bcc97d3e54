"""The file that each edition of a book is saved as."""

from xlvpa.hosts.excel.lambdas import add_lambdas
from xlvpa.sheets.kit import Book
from xlvpa.sheets.kit.writer import write_book

_REQUIREMENTS = {
    "formulas": "Nothing but a spreadsheet: Excel on Windows, Mac or the web, or LibreOffice Calc.",
    "excel": (
        "Excel on Windows, with xlvpa installed and macros enabled. On any computer but the one "
        "that made it, first run 'xlvpa refresh' with the name of this file."
    ),
    "calc": "LibreOffice Calc, after running 'xlvpa install' once on this computer.",
}


def suffix(edition: str) -> str:
    return ".xlsm" if edition == "excel" else ".xlsx"


def render(book: Book) -> bytes:
    if book.edition == "excel":
        from xlvpa.hosts.excel.workbook import add_functions  # only this edition needs pyOpenVBA

        return write_book(book, add_functions)
    return write_book(book, add_lambdas) if book.edition == "formulas" else write_book(book)


def requirement(edition: str) -> str:
    """What a reader needs before the book will calculate."""
    return _REQUIREMENTS[edition]
