"""A workbook's description: its sheets, and its blocks by name."""

import re
from typing import Any

from xlvpa import __version__
from xlvpa.data.workbook_format import FORMAT_VERSION
from xlvpa.engine.checks import require_choice
from xlvpa.sheets.kit.cells import Block
from xlvpa.sheets.kit.content import Content, Fixed, Formula, Input
from xlvpa.sheets.kit.sheet import Sheet

EDITIONS = ("formulas", "excel", "calc")

# Excel refuses a name that could be read as a cell, in either of its notations.
_CELL_LIKE = re.compile(r"[A-Z]{1,3}[0-9]+|(R[0-9]*)?(C[0-9]*)?", re.IGNORECASE)


class Book:
    """`subtitle` heads every sheet. `caption`, such as "simulated", joins every chart's title."""

    def __init__(
        self,
        kind: str,
        subtitle: str,
        *,
        edition: str = "formulas",
        student: bool = False,
        caption: str = "",
    ) -> None:
        require_choice("The edition", edition, EDITIONS)
        self.kind, self.subtitle, self.caption = kind, subtitle, caption
        self.edition, self.student = edition, student
        self.sheets: list[Sheet] = []
        self.blocks: list[Block] = []
        self._named: dict[str, Block] = {}

    @property
    def has_functions(self) -> bool:
        return self.edition != "formulas"

    def input_if_live(self, values: Any, **limits: Any) -> Content:
        """For what only the Python functions read: blue only where they can follow it."""
        return Input(values, **limits) if self.has_functions else Fixed(values)

    def formula_if_live(self, values: Any, **how: Any) -> Content:
        """For what needs the Python functions: a saved result in the edition that lacks them."""
        return Formula(values, **how) if self.has_functions else Fixed(values)

    def sheet(self, name: str, title: str, *, label_width: float = 27) -> Sheet:
        self.sheets.append(Sheet(self, name, title, label_width))
        return self.sheets[-1]

    def about(self) -> Sheet:
        """The last sheet of every book: what it is, for people and for later releases."""
        sheet = self.sheet("About", "About this workbook")
        sheet.heading("The file")
        sheet.sentence("WorkbookKind", "Workbook", Fixed(self.kind))
        sheet.sentence("Edition", "Edition", Fixed(self.edition))
        sheet.sentence("Form", "Form", Fixed("student" if self.student else "worked"))
        sheet.sentence("MadeBy", "Made by", Fixed(f"xlvpa {__version__}"))
        sheet.sentence("FormatVersion", "Format version", Fixed(FORMAT_VERSION))
        return sheet

    def add(self, block: Block) -> None:
        self.blocks.append(block)
        if not block.name:
            return
        if _CELL_LIKE.fullmatch(block.name) or block.name.lower() in self._named:
            raise ValueError(f"the name {block.name} is taken, or looks like a cell")
        self._named[block.name.lower()] = block

    def __getitem__(self, name: str) -> Block:
        return self._named[name.lower()]

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._named
