"""The sheets Choices and Limits of a scenario workbook, to read and to write."""

import math
import re
from collections.abc import Mapping, Sequence

from cgemig.core.scenario import LIMIT_MEASURES, MEASURES, Choice, Limit
from cgemig.sheets.book import Percent
from cgemig.workbooks.records import Record, word
from cgemig.workbooks.scenario.cells import keyword, placing
from cgemig.workbooks.scenario.words import INDICATORS, OWN_OUTCOMES, PARAMETERS
from cgemig.workbooks.writing import TableSheet

CHOICE_COLUMNS = ("instrument", "where", "by", "from", "to", "low", "high", "total", "name")
LIMIT_COLUMNS = ("outcome", "where", "measure", "low", "high", "from", "to", "name")
USUAL_SPLITS = ("region", "sector", "household", "year", "region, year", "region, sector")


def ways_to_split(typed: str) -> tuple[str, ...]:
    """'Region and year', 'region, year' and 'regions x years' are all the same two."""
    words = re.findall(r"\w+", typed.casefold())
    found = (re.sub("ies$", "y", w).removesuffix("s") for w in words)
    return tuple(dict.fromkeys(w for w in found if w not in ("", "and", "x", "by", "all")))


def choice_of(record: Record) -> Choice | None:
    if not record.require("instrument"):
        return None
    figures = "low", "high", "total"
    low, high, total = map(record.number, figures)
    return Choice(
        instrument=word(record.text("instrument")),
        by=ways_to_split(record.text("by")),
        low=-math.inf if low is None else low,
        high=math.inf if high is None else high,
        value=math.nan if total is None else total,
        is_percent=any(map(record.is_percent, figures)),
        **placing(record, CHOICE_COLUMNS),
    )


def limits_of(record: Record) -> list[Limit]:
    """A row with both ends is two limits, and its name reaches the low one."""
    record.require("outcome", "measure")
    outcome, measure = word(record.text("outcome")), keyword(record, "measure", MEASURES)
    ends = {side: end for side in ("low", "high") if (end := record.number(side)) is not None}
    if not (record.has("low") or record.has("high")):
        record.refuse("low", "this row has neither low nor high. Fill in one, or both.")
    if ends.get("low", -math.inf) >= ends.get("high", math.inf):
        record.refuse("high", "high must be above low. To hold one value, use a target.")
    row, found = placing(record, LIMIT_COLUMNS), []
    for side, end in ends.items() if outcome and measure else ():
        row |= {"value": end, "is_percent": record.is_percent(side)}
        found.append(Limit(outcome=outcome, measure=measure, side=side, **row))
        row["name"] = ""
    return found


def choice_sheets(
    choices: Sequence[Choice],
    limits: Sequence[Limit],
    notes: Mapping[object, str],
    places: Mapping[str, Sequence[str]],
) -> list[TableSheet]:
    def cell(figure: float, is_percent: bool) -> float | None:
        if not math.isfinite(figure):
            return None
        return Percent(figure / 100) if is_percent else figure

    def choice_row(c: Choice) -> tuple[str | float | None, ...]:
        figures = (cell(figure, c.is_percent) for figure in (c.low, c.high, c.value))
        return c.instrument, c.where, ", ".join(c.by), c.start, c.end, *figures, c.name

    def limit_row(m: Limit) -> tuple[str | float | None, ...]:
        end = cell(m.value, m.is_percent)
        ends = (end, None) if m.side == "low" else (None, end)
        return m.outcome, m.where, m.measure, *ends, m.start, m.end, m.name

    outcomes = [*OWN_OUTCOMES, *INDICATORS]
    return [
        TableSheet(
            "Choices",
            (*CHOICE_COLUMNS, "note"),
            [(*choice_row(choice), notes.get(choice)) for choice in choices],
            choices={"instrument": list(PARAMETERS), "by": USUAL_SPLITS, **places},
            open_choices=("where", "by"),
            widths={"note": 80},
        ),
        TableSheet(
            "Limits",
            (*LIMIT_COLUMNS, "note"),
            [(*limit_row(limit), notes.get(limit)) for limit in limits],
            choices={"outcome": outcomes, "measure": LIMIT_MEASURES, **places},
            open_choices=("where",),
            widths={"note": 80},
        ),
    ]
