"""Whatever the file, the readers give the right table or one of our errors."""

from contextlib import suppress
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.saving import (
    assert_same_tables,
    save_text,
    save_xlsb,
    save_xlsx,
    side_by_side,
    small_stock,
    spelt,
    stacked,
    titled,
    turned,
)

from xlvpa.data.load import load_stock
from xlvpa.errors import InputError

SEEDS = st.integers(0, 2**32 - 1)
SPELLINGS = [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'")]
JUNK = [
    None,
    "",
    "x",
    "NA",
    "-",
    "-1",
    "1e999",
    "nan",
    "inf",
    "age",
    "year",
    "Total",
    "Survey",
    "Catch",
    "M",
    "3+",
    "+gp",
    "'70",
    "1,234",
    '"',
    "٣",
    "²",
    0,
    3,
    1987,
    1e308,
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def random_sheet(random):
    """Some catches look like ages or years, so as to tempt the search for headers."""
    age, year = random.integers(0, 4), random.integers(1950, 2020)
    ages, years = (
        range(age, age + random.integers(2, 8)),
        range(year, year + random.integers(5, 10)),
    )
    low, high = [(0, 6), (1960, 1975), (0, 40_000), (60, 70)][random.integers(4)]
    catch = random.integers(low, high, (len(ages), len(years))).astype(float)
    stock = small_stock(
        random.integers(99), ages, years, catch=catch, plus_group=bool(random.integers(2))
    )
    tables = {}
    for title in random.permutation(list(titled(stock))).tolist():
        header, *body = titled(stock)[title]
        rows = [header, *body[:: random.choice([1, -1])]]
        tables[title] = turned(rows) if random.integers(2) else rows
    rows = side_by_side(tables) if random.integers(3) == 0 else stacked(tables, random.integers(3))
    return stock, [[None] * int(age) + row for row in rows]


@settings(max_examples=150)
@given(SEEDS, st.sampled_from(SPELLINGS), st.sampled_from(",;\t"))
def test_a_sound_file_is_read_rightly_unless_its_separator_is_in_doubt(
    folder, seed, spelling, delimiter
):
    stock, rows = random_sheet(np.random.default_rng(seed))
    path = save_text(folder / "a.csv", spelt(rows, *spelling), delimiter)
    try:
        read = load_stock(path)
    except InputError as error:
        assert "--decimal" in str(error)
        read = load_stock(path, decimal=spelling[0])
    assert_same_tables(read, stock)


@settings(max_examples=300)
@given(SEEDS, st.sampled_from(JUNK))
def test_one_spoilt_cell_changes_no_other_number_in_silence(folder, seed, junk):
    random = np.random.default_rng(seed)
    stock, rows = random_sheet(random)
    filled = [
        (r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None
    ]
    r, c = filled[random.integers(len(filled))]
    was, rows[r][c] = rows[r][c], junk
    try:
        read = load_stock(save_text(folder / "a.csv", rows))
    except InputError:
        return
    wrong = 0
    for name in ("catch", "weight", "survey"):
        if (table := getattr(read, name)) is not None:
            truth = by_label(stock, getattr(stock, name))
            wrong += sum(
                truth.get(key, value) != value for key, value in by_label(read, table).items()
            )
    assert wrong <= isinstance(was, float)
    if read.catch.size < stock.catch.size:
        assert read.warnings or junk in ("Total", "3+", "Survey", "M", "Catch", "age", "year")
        assert read.warnings or "Left out" in " ".join(read.provenance) or junk in ("Survey", "M")


def by_label(stock, table):
    ages = stock.ages if table.ndim == 2 else [None]
    pairs = zip(product(ages, stock.years), table.ravel(), strict=True)
    return {key: value for key, value in pairs if not np.isnan(value)}


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.sampled_from([*JUNK, 1, 2, 1970, 1971, 1972]), max_size=5), max_size=6),
    st.sampled_from(",; "),
)
def test_any_cells_at_all(folder, rows, delimiter):
    with suppress(InputError):
        stock = load_stock(save_text(folder / "catch.csv", rows, delimiter))
        assert np.isfinite(stock.catch).all()


@given(SEEDS, st.sampled_from([save_xlsx, save_xlsb]))
def test_a_damaged_workbook_is_read_rightly_or_refused(folder, seed, save):
    random, stock = np.random.default_rng(seed), small_stock()
    path = save(folder / "a.xlsx", titled(stock))
    content = bytearray(path.read_bytes())
    content[random.integers(len(content))] = random.integers(256)
    path.write_bytes(content[: random.choice([len(content), random.integers(len(content))])])
    with suppress(InputError):
        assert_same_tables(load_stock(path), stock)
