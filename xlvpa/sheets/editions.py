"""The file that each edition of a book is saved as."""

from xlvpa.sheets.kit import Book
from xlvpa.sheets.kit.writer import write_book


def suffix(edition: str) -> str:
    return ".xlsx"


def render(book: Book) -> bytes:
    return write_book(book)


def requirement(edition: str) -> str:
    """What a reader needs before the book will calculate."""
    if edition == "calc":
        return "LibreOffice Calc, after running 'xlvpa install' once on this computer."
    return "Nothing but a spreadsheet: Excel on Windows, Mac or the web, or LibreOffice Calc."
