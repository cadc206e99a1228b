"""The rows and settings that the bundled scenarios are written with."""

from collections.abc import Mapping

from cgemig.core.scenario import Row, Shock, Target
from cgemig.workbooks.writing import Cell

Workbook = tuple[str, dict[str, Cell], Mapping[Row, str]]  # name, settings, each row with its note


def shock(parameter: str, change: str, value: float, where: str = "", **more) -> Shock:
    return Shock(parameter=parameter, change=change, value=value, where=where, **more)


def target(outcome: str, where: str, measure: str, value: float, instrument: str, **more) -> Target:
    more.setdefault("instrument_where", where)
    return Target(
        outcome=outcome, where=where, measure=measure, value=value, instrument=instrument, **more
    )


def extending(parent: str, description: str, **settings: Cell) -> dict[str, Cell]:
    return {"description": description, "extends": parent, **settings}


def hold_budget(instrument: str, where: str = "", **years: int) -> dict[Row, str]:
    row = target(
        *("budget_balance", "", "difference_from_baseline", 0, instrument),
        instrument_where=where,
        **years,
    )
    return {row: "The tax moves by the same points wherever it applies."}
