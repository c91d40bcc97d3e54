"""Choosing some of a stock's ages and years, and folding the oldest ages into a plus group."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.data.readers.labels import spans
from xlvpa.data.readers.options import Options, Span
from xlvpa.data.readers.roles import BIOLOGY, CATCH
from xlvpa.data.stock import Stock
from xlvpa.engine.arrays import Floats, ratio
from xlvpa.engine.survey_index import SurveyIndex
from xlvpa.errors import InputError


def within(labels: Sequence[int], span: Span, noun: str, owner: str) -> list[int]:
    for end in span:
        if end is not None and end not in labels:
            raise InputError(
                f"{owner} has {noun}s {spans(labels)}, and no {noun} {end}. Change --{noun}s."
            )
    first, last = span
    return [
        int(label)
        for label in labels
        if (first is None or label >= first) and (last is None or label <= last)
    ]


def narrow(stock: Stock, options: Options) -> Stock:
    """The stock with the ages, years, plus group and name that the options ask for."""
    stock = _cut(stock, options)
    last = int(stock.ages[-1])
    if options.plus_group == "none":
        if stock.plus_group:
            stock = stock.noting(
                warnings=[f"The plus group {last}+ is taken as a true age, as asked."]
            )
        stock = replace(stock, plus_group=False)
    elif options.plus_group is not None:
        if options.ages[1] is not None:
            raise InputError(
                "A plus group holds all older fish, so --ages cannot end with --plus-group. "
                f"Write --ages {stock.ages[0]}-{last}+ to fold from age {last}."
            )
        stock = _fold(stock, options.plus_group if isinstance(options.plus_group, int) else last)
    return stock if options.name is None else replace(stock, name=options.name)


def _cut(stock: Stock, options: Options) -> Stock:
    ages = within(stock.ages.tolist(), options.ages, "age", stock.name)
    years = within(stock.years.tolist(), options.years, "year", stock.name)
    rows, columns = np.isin(stock.ages, ages), np.isin(stock.years, years)
    if rows.all() and columns.all():
        return stock
    if min(len(ages), len(years)) < 2:
        raise InputError("A cohort needs two or more ages and years. Widen --ages or --years.")
    tables: dict[str, Any] = {
        role: table[rows][:, columns]
        for role in (CATCH, *BIOLOGY)
        if (table := getattr(stock, role)) is not None
    }
    indices = []
    for index in stock.indices:
        kept = np.isin(index.ages, ages)
        values = index.values[..., columns] if index.aggregated else index.values[kept][:, columns]
        if kept.any() and not np.isnan(values).all():
            indices.append(replace(index, ages=index.ages[kept], values=values))
    cut = replace(
        stock,
        ages=np.array(ages),
        years=np.array(years),
        survey=None if stock.survey is None else stock.survey[columns],
        indices=tuple(indices),
        plus_group=stock.plus_group and bool(rows[-1]),
        **tables,
    )
    return cut.noting([f"Kept {cut.extent} of {stock.title}, which has {stock.extent}."])


def _fold(stock: Stock, age: int) -> Stock:
    """Catches add up. Weight, M and maturity are averaged over the fish that were caught."""
    if not stock.ages[0] < age <= stock.ages[-1]:
        raise InputError(
            f"--plus-group is {age}, but {stock.name} has ages {spans(stock.ages)}. "
            f"Choose from {stock.ages[1]} to {stock.ages[-1]}."
        )
    if age == stock.ages[-1]:
        return replace(stock, plus_group=True)
    row = age - int(stock.ages[0])
    caught = stock.catch[row:]
    total = caught.sum(axis=0)

    def averaged(table: Floats) -> Floats:
        mean = ratio((table[row:] * caught).sum(axis=0), total)
        mean = mean.clip(table[row:].min(axis=0), table[row:].max(axis=0))  # rounding error
        return np.vstack([table[:row], np.where(total > 0, mean, table[row])])

    tables: dict[str, Any] = {
        role: averaged(table) for role in BIOLOGY if (table := getattr(stock, role)) is not None
    }
    notes = [f"  Folded ages {spans(stock.ages[row:])} into {age}+, with means weighted by catch."]
    indices = []
    for index in stock.indices:
        folded = _fold_index(index, age, int(stock.ages[-1]))
        indices += [folded] * bool(len(folded.ages))
        if index.ages[-1] >= age and age not in folded.ages:
            notes.append(f"  Left out ages from {age} of '{index.name}', which lacks the oldest.")
    return replace(
        stock,
        ages=stock.ages[: row + 1],
        catch=np.vstack([stock.catch[:row], total]),
        indices=tuple(indices),
        plus_group=True,
        **tables,
    ).noting(notes)


def _fold_index(index: SurveyIndex, age: int, oldest: int) -> SurveyIndex:
    young = index.ages < age
    if index.aggregated:
        return replace(index, ages=np.unique(np.minimum(index.ages, age)))
    if np.sum(~young) <= oldest - age:
        return replace(index, ages=index.ages[young], values=index.values[young])
    values = np.vstack([index.values[young], index.values[~young].sum(axis=0)])
    return replace(index, ages=np.append(index.ages[young], age), values=values)
