from dataclasses import asdict, replace

import numpy as np
import pytest
from support.saving import small_stock

from xlvpa.data.export import csv_bytes, save_folder
from xlvpa.data.load import load_stock
from xlvpa.engine.survey_index import SurveyIndex
from xlvpa.errors import InputError


def assert_round_trip(stock, folder):
    save_folder(stock, folder)
    read = replace(load_stock(folder), provenance=stock.provenance)
    np.testing.assert_equal(asdict(read), asdict(stock))


def test_no_text_can_run_as_a_formula_and_numbers_are_left_alone():
    rows = [["=cmd()", "+1", "-x", "@a", "\tb", " =c", "é", -1.5, np.float64(2.5), None]]
    assert csv_bytes(rows).decode() == "\ufeff'=cmd(),'+1,'-x,'@a,'\tb,' =c,é,-1.5,2.5,\r\n"


@pytest.mark.parametrize(
    "name", ["=cmd()", "'=x", "<script>", 'Morue; "2J3KL",\n1962 1963 1964', "0012"]
)
def test_everything_about_a_stock_comes_back(tmp_path, name):
    base = small_stock(plus_group=True)
    by_age = np.where(base.catch[3:] > 9000, np.nan, base.catch[3:] / 7)
    indices = [
        SurveyIndex(name, base.ages[3:], by_age, 0.5, 0.75),
        SurveyIndex("Effort and log", base.ages[1:3], base.survey[None], 0.1, 0.1, aggregated=True),
        SurveyIndex("Acoustic", base.ages, base.survey[None] * 2, aggregated=True, biomass=True),
        *(SurveyIndex(f"Q{n}", base.ages[:1], base.weight[:1] * n) for n in range(9, 0, -1)),
    ]
    stock = replace(
        base,
        name=name,
        catch_weight=base.weight / 3,
        natural_mortality=np.full(base.catch.shape, 1.125),
        maturity=base.weight / 10,
        indices=tuple(indices),
        simulated=True,
        catch_unit="@thousands",
        credit="-Nobody",
        limits=("One.", "Two."),
        warnings=("Mind.",),
        settings={"survival": 0.8, "window": 3, "prior": "rate", "given": (0.125, 0.5)},
    )
    assert_round_trip(stock, tmp_path)


def test_real_sets_come_back(shared, tmp_path):
    folders = [shared / "northern-cod", *shared.glob("peers/*"), *shared.glob("lowestoft/*")]
    for folder in filter(lambda path: path.is_dir(), folders):
        assert_round_trip(load_stock(folder), tmp_path / folder.name)


def test_a_simulated_stock_stays_labelled(xlvpa):
    assert xlvpa("data", "teaching-cod", "-o", "mine").code == 0
    assert xlvpa("assess", "mine").out == xlvpa("assess").out
    assert xlvpa("data", "mine").out.startswith("Teaching cod (simulated)")


def test_another_stocks_files_are_never_mixed_in(tmp_path):
    stock = small_stock()
    save_folder(replace(stock, maturity=stock.weight / 10), tmp_path)
    with pytest.raises(InputError, match=r"already holds maturity\.csv"):
        save_folder(stock, tmp_path, force=True)
