"""The Without and With sheets: Pope's cohort analysis, and Waldron's CANCOHORT."""

from xlvpa.sheets.kit import Block, Book, Formula, Sheet
from xlvpa.sheets.lessons.silver_hake.study import AGES, AVERAGED, PREY_AGES, YEARS, Run, Study

_OLDEST, _LAST = len(AGES) - 1, len(YEARS) - 1


def add(book: Book, study: Study) -> None:
    ordinary = book.sheet("Without", "Cohort analysis without cannibalism")
    _Analysis(ordinary, study.runs["Without"], cannibal=False).add()
    cannibal = book.sheet("With", "Cohort analysis with cannibalism")
    _Analysis(cannibal, study.runs["With"], cannibal=True).add()


class _Analysis:
    """Students get the ordinary analysis worked, and build the other from it."""

    def __init__(self, sheet: Sheet, run: Run, cannibal: bool) -> None:
        self.sheet, self.book, self.run, self.cannibal = sheet, sheet.book, run, cannibal
        self.name = sheet.name

    def add(self) -> None:
        self._add_last_year()
        if self.cannibal:
            self._add_eaten()
        self._add_numbers()
        self._add_rates()
        self._add_averages()

    def _own(self, name: str) -> Block:
        return self.book[self.name + name]

    def _is_prey(self, a: int) -> bool:
        return self.cannibal and a < len(PREY_AGES)

    def _assumed_f(self, a: int, t: int) -> str:
        return str(self._own("LastF")[a] if t == _LAST else self.book["OldestF"][t])

    def _add_last_year(self) -> None:
        book, selectivity = self.book, self._own("Selectivity")
        self.sheet.heading("What is assumed, by age")
        table = self.sheet.columns(AGES)

        def last_f(a: int) -> str:
            if a == _OLDEST:
                return str(book["OldestF"][_LAST])
            return f"{book['TerminalF']}*{selectivity[a]}"

        table.add(f"{self.name}LastF", "F in 1986", Formula(self.run.last_f, last_f), "0.000")

    def _add_eaten(self) -> None:
        sheet, appetite = self.sheet, self.book["Appetite"]
        sheet.heading("Eaten (thousands)")
        sheet.note(
            "For each prey age: the sum, over all older ages, of fish eaten by one predator × "
            "predators at the start of the year.",
            "Equation",
        )
        sheet.hint(
            "SUMPRODUCT(MMULT(row, column)) multiplies a row by a column. Take only the ages older "
            "than the prey, or the reference will be circular. Fill in the numbers first, leaving "
            "these cells empty: you should see an ordinary VPA, which then grows."
        )

        def eaten(a: int, t: int) -> str:
            predators = self._own("Numbers")[a + 1 :, t]
            return f"SUMPRODUCT(MMULT({appetite[a + 1 : a + 2, a + 1 :]},{predators}))"

        formula = Formula(self.run.vpa.eaten[: len(PREY_AGES)], eaten, answer=True)
        sheet.grid("Eaten", PREY_AGES, YEARS, formula, "#,##0")

    def _add_numbers(self) -> None:
        sheet, book, catch, m = self.sheet, self.book, self.book["Catch"], self._own("M")
        removed = "(catch + eaten)" if self.cannibal else "catch"
        sheet.heading("Numbers at the start of the year (thousands)")
        sheet.note(
            f"N = {removed} × e^(M/2) + next year's N × e^M. In 1986 and at age 9 there is no next "
            "year, and F is assumed: N = catch / F × Z / (1 − e^−Z).",
            "Equation",
        )
        if self.cannibal:
            sheet.hint(
                "The Without sheet is the pattern. M here is the residual M. The last row and "
                "column need Z, from the table below."
            )
            if book.has_functions:
                sheet.hint('Or fill the whole table with CannibalVpa, and the equation "pope".')

        def numbers(a: int, t: int) -> str:
            if a == _OLDEST or t == _LAST:
                z = self._own("Z")[a, t]
                return f"{catch[a, t]}/{self._assumed_f(a, t)}*{z}/(1-EXP(-{z}))"
            lost = f"({catch[a, t]}+{book['Eaten'][a, t]})" if self._is_prey(a) else catch[a, t]
            survivors = self._own("Numbers")[a + 1, t + 1]
            return f"{lost}*EXP({m[a]}/2)+{survivors}*EXP({m[a]})"

        def call() -> str:
            assumed = f"{m},{self._own('LastF')},{book['OldestF']}"
            return f'CannibalVpa({catch},{book["Appetite"][1:, :]},{assumed},"pope")'

        formula = Formula(
            self.run.vpa.numbers,
            numbers,
            call=call if self.cannibal else None,
            answer=self.cannibal,
        )
        sheet.grid(f"{self.name}Numbers", AGES, YEARS, formula, "#,##0")

    def _add_rates(self) -> None:
        sheet, book, run, catch = self.sheet, self.book, self.run, self.book["Catch"]
        numbers, m = self._own("Numbers"), self._own("M")
        assumed = "F × (1 + eaten / catch) + M" if self.cannibal else "F + M"
        sheet.heading("Total mortality, Z (per year)")
        sheet.note(f"Z = ln(N / next year's N). In 1986 and at age 9, Z = {assumed}.", "Equation")

        def total(a: int, t: int) -> str:
            if a < _OLDEST and t < _LAST:
                return f"LN({numbers[a, t]}/{numbers[a + 1, t + 1]})"
            times = f"*(1+{book['Eaten'][a, t]}/{catch[a, t]})" if self._is_prey(a) else ""
            return f"{self._assumed_f(a, t)}{times}+{m[a]}"

        formula = Formula(run.vpa.z, total, answer=self.cannibal)
        z = sheet.grid(f"{self.name}Z", AGES, YEARS, formula, "0.000")
        sheet.heading("Mean numbers over the year (thousands)")
        sheet.note("N × (1 − e^−Z) / Z.", "Equation")
        formula = Formula(
            run.vpa.mean_numbers, lambda a, t: f"{numbers[a, t]}*(1-EXP(-{z[a, t]}))/{z[a, t]}"
        )
        mean = sheet.grid(f"{self.name}MeanNumbers", AGES, YEARS, formula, "#,##0")
        sheet.heading("Fishing mortality, F (per year)")
        sheet.note(
            "Catch / mean numbers, as the paper has it. Pope's step is approximate, so F and M add "
            "up to a little less than Z.",
            "Equation",
        )
        formula = Formula(run.f, lambda a, t: f"{catch[a, t]}/{mean[a, t]}")
        sheet.grid(f"{self.name}F", AGES, YEARS, formula, "0.000")
        if self.cannibal:
            sheet.heading("Cannibalism mortality (per year)")
            sheet.note("Eaten / mean numbers.", "Equation")
            formula = Formula(
                run.cannibalism_m[: len(PREY_AGES)],
                lambda a, t: f"{book['Eaten'][a, t]}/{mean[a, t]}",
                answer=True,
            )
            sheet.grid("CannibalismM", PREY_AGES, YEARS, formula, "0.000")

    def _add_averages(self) -> None:
        sheet, m, numbers = self.sheet, self._own("M"), self._own("Numbers")
        sheet.heading("For the advice: averages over 1977 to 1985")
        sheet.value(
            f"{self.name}MeanRecruits",
            "Recruits (thousands)",
            Formula(self.run.mean_recruits, lambda: f"GEOMEAN({numbers[0, AVERAGED]})"),
            "#,##0",
            "The geometric mean of the numbers at age 1.",
        )

        def average_m(a: int) -> str:
            if not self._is_prey(a):
                return str(m[a])
            return f"{m[a]}+AVERAGE({self.book['CannibalismM'][a, AVERAGED]})"

        formula = Formula(self.run.average_m, average_m)
        sheet.columns(AGES).add(f"{self.name}AverageM", "All natural M", formula, "0.000")
