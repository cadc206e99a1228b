"""The sheets Choices and Limits of a scenario workbook, as rows."""

import math
import re

from cgemig.core.scenario import MEASURES, Choice, Limit
from cgemig.workbooks.records import Record, word
from cgemig.workbooks.scenario.cells import keyword, placing

CHOICE_COLUMNS = ("instrument", "where", "by", "from", "to", "low", "high", "total", "name")
LIMIT_COLUMNS = ("outcome", "where", "measure", "low", "high", "from", "to", "name")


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
