"""A survey's records are read and checked. They stay in memory, and are never cached on disk."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cgemig.core.arrays import Floats, Ints, ratio
from cgemig.core.distribution import INCOME, SPENDING, Survey, SurveyColumn, SurveySource
from cgemig.core.errors import InputError, Place, Problems, listing
from cgemig.sheets import Sheet, read_book
from cgemig.sheets.columns import Columns, columns_in, read_columns
from cgemig.workbooks.survey.names import PLACES, SURVEY, key, our_name

MOST_OVER = 1.05  # times spending; its groups may add up to this, for rounding
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_held: dict[tuple[object, ...], Survey] = {}  # the latest, which the scenarios of a study share


def sheet_of(file: str, name: str = "") -> Sheet:
    """A workbook has the survey on the named sheet, or else on Survey or its first."""
    sheets = read_book(file).sheets
    return next((s for s in sheets if key(s.name) == key(name or SURVEY)), sheets[0])


def table_of(file: str, sheet: Sheet | None, headers: Iterable[str]) -> Columns:
    """The columns that have these headers, or names of ours."""
    keys = set(map(key, headers))

    def is_wanted(header: str) -> bool:
        return key(header) in keys or bool(our_name(header))

    if sheet is None and Path(file).suffix.casefold() not in WORKBOOKS:
        return read_columns(Path(file), is_wanted)
    return columns_in(sheet or sheet_of(file), is_wanted)


def column_of(table: Columns, header: str) -> int:
    return next(number for number, text in table.headers.items() if key(text) == key(header))


def survey_of(source: SurveySource, table: Columns | None = None) -> Survey:
    """The records, at the source's price level. `table` saves reading the file again."""
    # The records do not depend on which accounts a column stands for, only on whether it has any.
    columns = tuple((c.name, c.header, c.is_per_household, not c.accounts) for c in source.columns)
    known = source.digest, source.sheet, columns, source.codes
    if known not in _held:
        _held.clear()
        if table is None:
            sheet = sheet_of(source.file, source.sheet) if source.sheet else None
            table = table_of(source.file, sheet, (column.header for column in source.columns))
        _held[known] = _checked(source, table)
    return replace(_held[known], spending=source.price_level * _held[known].spending)


def _checked(source: SurveySource, table: Columns) -> Survey:
    problems, by_name = Problems(), {column.name: column for column in source.columns}

    def figure(name: str, may_be_zero: bool) -> Floats:
        column, faults = column_of(table, by_name[name].header), len(problems.found)
        values = table.numbers(column, problems)
        if len(problems.found) == faults:
            remedy = "Fill it in, or remove the row."
            table.refuse(np.isnan(values), column, f"this row has no {name}. {remedy}", problems)
        limit = "not be negative" if may_be_zero else "be above 0"
        table.refuse(
            values < 0 if may_be_zero else values <= 0, column, f"{name} must {limit}.", problems
        )
        return values

    weight, persons, spending = (
        figure("weight", True),
        figure("persons", False),
        figure("spending", True),
    )
    pool, pools = _pools(source, table, problems)
    problems.raise_if_any()
    if by_name["spending"].is_per_household:
        spending = spending / persons
    incomes, basket = (
        _shares(source, p, table, persons, spending, problems) for p in (INCOME, SPENDING)
    )
    if not weight @ spending > 0:
        problems.add(table.sheet, "the survey has no record with both weight and spending.")
    problems.raise_if_any()
    kept = slice(None) if weight.all() else weight > 0
    used, pool = np.unique(pool[kept], return_inverse=True)
    people, pools = (weight * persons)[kept], [pools[i] for i in used]
    return Survey(people, spending[kept], pool, tuple(pools), incomes[kept], basket[kept])


def _pools(
    source: SurveySource, table: Columns, problems: Problems
) -> tuple[Ints, list[tuple[str, ...]]]:
    """A record belongs to the accounts that both its household and its region stand for."""
    meant = {(code.column, code.value): code.accounts for code in source.codes}
    pool, pools = np.zeros(len(table.frame), np.intp), list[tuple[str, ...] | None]([None])
    for column in (column for column in source.columns if column.name in PLACES):
        number = column_of(table, column.header)
        code, values = table.texts(number)
        pairs, pool = np.unique(pool * len(values) + code, return_inverse=True)
        pools = [
            _both(pools[pair // len(values)], meant.get((column.name, values[pair % len(values)])))
            for pair in pairs
        ]
    found = list(dict.fromkeys(accounts or () for accounts in pools))
    pool = np.array([found.index(accounts or ()) for accounts in pools], np.intp)[pool]
    if None in pools:
        fault = "this row names no household account or region. Fill it in, or remove the row."
        table.refuse(pool == found.index(()), number, fault, problems)
    elif () in pools:
        fault = "this row's household account is not in its region."
        table.refuse(pool == found.index(()), number, fault, problems)
    return pool, found


def _both(first: tuple[str, ...] | None, second: tuple[str, ...] | None) -> tuple[str, ...] | None:
    """None is an empty cell, which says nothing."""
    if first is None or second is None:
        return second if first is None else first
    return tuple(name for name in first if name in second)


def _shares(
    source: SurveySource,
    prefix: str,
    table: Columns,
    persons: Floats,
    spending: Floats,
    problems: Problems,
) -> Floats:
    """Each record's shares in the sources or the groups: of their sum, or of spending if that is
    more. An empty cell and a loss count as nothing."""
    parts, columns = list(source.parts(prefix)), _starting(source.columns, prefix)
    shares, whole = np.zeros((len(persons), len(parts))), np.zeros(len(persons))
    for column in columns:
        values = np.nan_to_num(table.numbers(column_of(table, column.header), problems)).clip(0)
        values = values / persons if column.is_per_household else values
        whole += values
        if column.accounts:
            shares[:, parts.index(column.name)] += values
    if columns and prefix == SPENDING:
        fault = (
            "the groups of spending add up to more than spending per head. If they are a whole "
            'household\'s, put "household" under per on the sheet Survey names.'
        )
        first = column_of(table, columns[0].header)
        table.refuse(whole > MOST_OVER * spending + len(columns), first, fault, problems)
    shares *= ratio(1.0, np.maximum(whole, spending))[:, None]
    return shares


def _starting(columns: Sequence[SurveyColumn], prefix: str) -> list[SurveyColumn]:
    return [column for column in columns if column.name.startswith(prefix)]


def require_everyone(survey: Survey, people: Mapping[str, float], place: Place) -> None:
    """What a policy does for an account that has no records would not count."""
    surveyed = {name for pool in survey.pools for name in pool}
    if lacking := [name for name in people if name not in surveyed]:
        raise InputError.at(
            place,
            f"no record belongs to {listing(lacking)}. Let some stand for it too, on the sheet "
            "Survey names: a name there may be a group, or A+B.",
        )
