"""The names that `import xlvpa` offers, used as a notebook would."""

import numpy as np
import pandas as pd
import pytest

import xlvpa


@pytest.fixture(scope="module")
def cod():
    return xlvpa.load_stock("teaching-cod")


def test_options_may_be_written_as_on_the_command_line(cod):
    fitted = xlvpa.assess(cod, u_terminal="fitted")
    assert fitted.u_terminal == xlvpa.assess(cod).u_terminal
    assert fitted.quantiles(0.5).equals(fitted.quantiles().loc[[0.5]])
    run = xlvpa.vpa(cod, "POPE", m=0.2, terminal_f=0.5, mean_f_ages="3-5")
    assert run.by_year["mean_f"].to_numpy() == pytest.approx(run.f.loc[3:5].mean())
    assert xlvpa.udfs.SolBaranov(0, 100, 500) == 600


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda cod: xlvpa.assess("teaching-cod"), "must be a Stock"),
        (lambda cod: xlvpa.vpa("teaching-cod"), "must be a Stock"),
        (lambda cod: xlvpa.assess(cod, survivl=0.8), "'survivl'; choose one of survival"),
        (lambda cod: xlvpa.assess(cod, survival="0.8"), "Survival must hold numbers"),
        (lambda cod: xlvpa.load_stock(age="2-5"), "'age'; choose one of ages"),
        (lambda cod: xlvpa.assess(xlvpa.load_stock(ages="2-7")), "Add --full-age, from 2 to 6"),
    ],
)
def test_a_mistaken_call_raises_our_error(cod, call, message):
    with pytest.raises(xlvpa.InputError, match=message):
        call(cod)


def test_pandas_labels_are_checked_and_not_ignored(cod):
    def stock(catch):
        return xlvpa.Stock(name="Cod", ages=cod.ages, years=cod.years, catch=catch)

    table = cod.labelled(cod.catch)
    for sound in (table, table.rename(columns=str), pd.DataFrame(cod.catch)):
        assert (stock(sound).catch == cod.catch).all()
    for reordered in (table[::-1], table.iloc[:, ::-1]):
        with pytest.raises(xlvpa.InputError, match="Catch is labelled"):
            stock(reordered)
    f = pd.Series(np.linspace(0.1, 0.5, len(cod.ages)), cod.ages)
    assert xlvpa.vpa(cod, m=0.2, terminal_f=f).f[1991].equals(f)
    with pytest.raises(xlvpa.InputError, match="terminal_f is labelled 14 to 2"):
        xlvpa.vpa(cod, m=0.2, terminal_f=f[::-1])
