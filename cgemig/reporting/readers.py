"""A report as people read it, with the data's code names put into words.

Tables are made with labels such as 'Rural areas (B4)', which scripts and the workbook keep. The
page and the terminal show the same report through `for_readers`.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from cgemig.core.exhibit import Chart, Ground, Table
from cgemig.reporting.document import Report

NOT_SHOWN = ("link", "long_sheet", "for_scripts")  # fields that no reader sees
AS_TYPED = "settings"  # this table says what to type to repeat the run


def for_readers(report: Report) -> Report:
    """Every text of the report goes through its `plain_names`. Figures stay as they are."""
    if report.plain_names is None:
        return report
    reworded: Report = _reworded(report, cache(report.plain_names))
    return reworded


def _reworded(value: Any, plain: Callable[[str], str]) -> Any:
    if isinstance(value, str):
        return plain(value)
    if isinstance(value, tuple):
        return tuple(own if isinstance(own, float) else _reworded(own, plain) for own in value)
    is_typed = isinstance(value, Table) and value.name == AS_TYPED
    if not is_dataclass(value) or isinstance(value, type | Ground) or is_typed:
        return value
    # The name of a report, a table or a chart is that of its file.
    kept = (*NOT_SHOWN, "name") if isinstance(value, Report | Table | Chart) else NOT_SHOWN
    shown = (field.name for field in fields(value) if field.name not in kept)
    return replace(value, **{name: _reworded(getattr(value, name), plain) for name in shown})
