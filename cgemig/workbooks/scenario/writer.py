"""A scenario as a workbook to edit, with drop-down lists and a Help sheet."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.core.options import choices as words_of
from cgemig.core.scenario import CHANGES, MEASURES, Choice, Limit, Row, Shock, Target
from cgemig.sheets.book import Percent
from cgemig.workbooks.scenario.choices import choice_sheets
from cgemig.workbooks.scenario.settings import FORMAT_VERSION, Settings
from cgemig.workbooks.scenario.sheets import SHOCK_COLUMNS, TARGET_COLUMNS
from cgemig.workbooks.scenario.words import INDICATORS, PARAMETERS, help_rows
from cgemig.workbooks.writing import Cell, TableSheet, write_book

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
    is_new = any(row.series for row in (*shocks, *targets)) or any(
        target.measure == "growth" for target in targets
    )
    settings = {**settings, "format_version": FORMAT_VERSION if is_new or choices else 1}
    shock_years, target_years = _years(shocks), _years(targets)
    places = {"where": _places(economy)} if economy else {}
    sheets = [
        TableSheet(
            "Settings",
            ("setting", "value", "note"),
            [
                (name, value, notes.get(name, declared[name].description))
                for name, value in settings.items()
            ],
            choices={"setting": list(declared)},
            row_choices={
                (row, "value"): words
                for row, name in enumerate(settings)
                if (words := words_of(declared[name]))
            },
            widths={"value": 34, "note": 110},
        ),
        TableSheet(
            "Shocks",
            (*SHOCK_COLUMNS, *map(str, shock_years), "note"),
            [
                (
                    *(s.parameter, s.where, s.change, *_value_and_years(s), s.name),
                    *(*_series(s, shock_years), notes.get(s)),
                )
                for s in shocks
            ],
            choices={"parameter": list(PARAMETERS), "change": list(CHANGES), **places},
            open_choices=("where",),
            widths={"note": 80},
        ),
        TableSheet(
            "Targets",
            (*TARGET_COLUMNS, *map(str, target_years), "note"),
            [
                (
                    *(t.outcome, t.where, t.measure, *_value_and_years(t)),
                    *(t.instrument, t.instrument_where, t.paid_by, t.name),
                    *(*_series(t, target_years), notes.get(t)),
                )
                for t in targets
            ],
            choices={
                "outcome": list(INDICATORS),
                "measure": list(MEASURES),
                "instrument": [name for name, p in PARAMETERS.items() if p.timing != "stock"],
                **places,
            },
            open_choices=("where",),
            widths={"note": 80},
        ),
        *(choice_sheets(choices, limits, notes, places) if choices else ()),
        TableSheet(
            "Help",
            ("column", "word", "values or unit", "default, or what where picks by", "meaning"),
            [*help_rows(), *WHERE_HELP],
            widths={"values or unit": 45, "meaning": 130},
        ),
    ]
    return write_book(path, sheets, overwrite)


def _value(row: Row) -> float:
    return Percent(row.plain_value) if row.is_percent else row.value


def _value_and_years(row: Row) -> tuple[Cell, Cell, Cell]:
    return (None, None, None) if row.series else (_value(row), row.start, row.end)


def _years(rows: Sequence[Row]) -> list[int]:
    return sorted({point.year for row in rows for point in row.series})


def _series(row: Row, years: Sequence[int]) -> list[Cell]:
    given = {point.year: _value(row.in_year(point.year)) for point in row.series}
    return [given.get(year) for year in years]


def _places(economy: Economy) -> list[str]:
    regions = [f"region={region.name}" for region in economy.regions if len(economy.regions) > 1]
    sectors = dict.fromkeys(account.sector for account in economy.sam.accounts if account.sector)
    return [*regions, *(group.name for group in economy.groups), *sectors] or ["all"]
