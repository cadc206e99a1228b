"""A scenario as a workbook to edit, with drop-down lists and a Help sheet."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.core.options import choices as words_of
from cgemig.core.scenario import (
    CHANGES,
    LIMIT_MEASURES,
    MEASURES,
    Choice,
    Limit,
    Row,
    Shock,
    Target,
)
from cgemig.core.where import spelt
from cgemig.settings import Settings
from cgemig.sheets.book import Percent
from cgemig.workbooks.scenario.choices import CHOICE_COLUMNS, LIMIT_COLUMNS
from cgemig.workbooks.scenario.migration import FORMAT, FORMAT_NOTE, FORMAT_VERSION
from cgemig.workbooks.scenario.sheets import SHOCK_COLUMNS, TARGET_COLUMNS
from cgemig.workbooks.scenario.words import INDICATORS, OWN_OUTCOMES, PARAMETERS, help_rows
from cgemig.workbooks.writing import Cell, TableSheet, write_book

USUAL_SPLITS = ("region", "sector", "household", "year", "region, year", "region, sector")
WHERE_HELP = (
    ("where", "(empty)", "", "", "Every account."),
    ("where", "NAME", "", "", "An account, a sector, a skill, a region or a group of the data."),
    ("where", "region=A+B, sector=C", "", "", "Every term must hold; + means or; != leaves out."),
    ("where", "origin=A, destination=B", "", "", "For migration."),
    ("from, to", "(empty)", "", "", "From the year after the base year, to the last year."),
    ("2016, 2017, ...", "numbers", "", "", "Add these columns for a series, with no value."),
    ("name", "any word", "", "", "Lets --set NAME=VALUE and --vary reach the row's value."),
    ("paid_by", "others, or as where", "", "", "Who gives up what the instrument gains."),
    ("by", "region, sector, year, ...", "", "", "On a sheet Choices: an amount is found for each."),
    ("low, high, total", "numbers", "", "", "Bounds on each amount of a choice, and their sum."),
)


def write_scenario(
    path: Path | str,
    settings: Mapping[str, Cell],
    shocks: Sequence[Shock] = (),
    targets: Sequence[Target] = (),
    notes: Mapping[object, str] | None = None,
    economy: Economy | None = None,
    overwrite: bool = False,
    choices: Sequence[Choice] = (),
    limits: Sequence[Limit] = (),
) -> Path:
    """`notes` go beside a setting, by its name, or beside a shock or a target, by itself.

    With an `economy`, the `where` columns offer its regions, groups and sectors.
    """
    notes, declared = notes or {}, Settings.declared()
    meanings = {name: field.description for name, field in declared.items()}
    meanings[FORMAT] = FORMAT_NOTE
    settings = {**settings, FORMAT: FORMAT_VERSION}
    places = {"where": _places(economy)} if economy else {}
    instruments = [name for name, p in PARAMETERS.items() if p.timing != "stock"]

    def sheet(
        name: str, columns: Sequence[str], rows: Sequence[Row], **words: Iterable[str]
    ) -> TableSheet:
        """`words` are the drop-down lists, by column."""
        years = sorted({point.year for row in rows for point in row.series})
        header = (*columns, *map(str, years), "note")
        cells = [[*map(_cells(row).get, header[:-1]), notes.get(row)] for row in rows]
        lists = {column: list(each) for column, each in words.items()} | places
        return TableSheet(name, header, cells, lists, ("where", "by"), widths={"note": 80})

    sheets = [
        TableSheet(
            "Settings",
            ("setting", "value", "note"),
            [(name, value, notes.get(name, meanings[name])) for name, value in settings.items()],
            choices={"setting": list(meanings)},
            row_choices={
                (row, "value"): words
                for row, name in enumerate(settings)
                if name != FORMAT and (words := words_of(declared[name]))
            },
            widths={"value": 34, "note": 110},
        ),
        sheet("Shocks", SHOCK_COLUMNS, shocks, parameter=PARAMETERS, change=CHANGES),
        sheet(
            "Targets",
            TARGET_COLUMNS,
            targets,
            outcome=INDICATORS,
            measure=MEASURES,
            instrument=instruments,
        ),
    ]
    if choices:
        outcomes = [*OWN_OUTCOMES, *INDICATORS]
        sheets += [
            sheet("Choices", CHOICE_COLUMNS, choices, instrument=PARAMETERS, by=USUAL_SPLITS),
            sheet("Limits", LIMIT_COLUMNS, limits, outcome=outcomes, measure=LIMIT_MEASURES),
        ]
    help_sheet = TableSheet(
        "Help",
        ("column", "word", "values or unit", "default, or what where picks by", "meaning"),
        [*help_rows(), *WHERE_HELP],
        widths={"values or unit": 45, "meaning": 130},
    )
    return write_book(path, [*sheets, help_sheet], overwrite)


def _cells(row: Row) -> dict[str, Cell]:
    """A row's cells go by their columns' headers. Most are fields of the same name."""
    cells = {**vars(row), "value": None}
    if row.series:
        return cells | {str(p.year): _figure(p.value, p.is_percent) for p in row.series}
    cells |= {"value": _figure(row.value, row.is_percent), "from": row.start, "to": row.end}
    if isinstance(row, Limit):
        cells[row.side] = cells["value"]
    if isinstance(row, Choice):
        low, high = (_figure(end, row.is_percent) for end in (row.low, row.high))
        cells |= {"by": ", ".join(row.by), "low": low, "high": high, "total": cells["value"]}
    return cells


def _figure(value: float, is_percent: bool) -> float | None:
    if not math.isfinite(value):  # a bound or a total that is not given
        return None
    return Percent(value / 100) if is_percent else value


def _places(economy: Economy) -> list[str]:
    regions = [f"region={spelt(r.name)}" for r in economy.regions if len(economy.regions) > 1]
    sectors = dict.fromkeys(account.sector for account in economy.sam.accounts if account.sector)
    return [*regions, *(group.name for group in economy.groups), *sectors] or ["all"]
