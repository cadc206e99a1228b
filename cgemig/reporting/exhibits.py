"""A small model, an agent model, a sweep or anything else that gives an Exhibit gets a report."""

from collections.abc import Mapping
from numbers import Real
from pathlib import Path

import numpy as np

from cgemig.core.exhibit import Column, Exhibit, Row, Table, cell_of, label_of
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.folder import MoreFiles, write_report
from cgemig.reporting.in_words import report_in_words


def write_exhibit(exhibit: Exhibit, folder: Path | str, more: MoreFiles | None = None) -> Path:
    """The report goes to folder/NAME/, which is returned."""
    return write_report(exhibit_report(exhibit), folder, more, report_in_words(exhibit))


def exhibit_report(exhibit: Exhibit) -> Report:
    """This is the report that scripts read, with figures and columns under their code names."""
    figures = (_figures_table(exhibit.figures),) if exhibit.figures else ()
    settings = (settings_table(exhibit.settings),) if exhibit.settings else ()
    return Report(
        exhibit.name,
        exhibit.title,
        "",
        summary=Section("Summary", (Passage("", exhibit.notes),), figures),
        sections=(
            Section("Charts", charts=exhibit.charts),
            Section("Tables", tables=exhibit.tables),
        ),
        closing=Section("Settings", tables=settings),
        record={
            "name": exhibit.name,
            "settings": exhibit.settings,
            "overrides": exhibit.overrides,
            "figures": exhibit.figures,
        },
        playback=exhibit.playback,
        overrides=exhibit.overrides,
    )


def exhibit_section(exhibit: Exhibit) -> Section:
    """An exhibit's notes, tables and charts become a part of another report."""
    return Section(exhibit.title, (Passage("", exhibit.notes),), exhibit.tables, exhibit.charts)


def settings_table(settings: Mapping[str, object]) -> Table:
    rows = (Row(name, ("" if v is None else label_of(v),)) for name, v in settings.items())
    return Table("settings", "Settings", "Settings of this run", "Setting").filled(
        [Column("Value")], rows
    )


def _figures_table(figures: Mapping[str, float]) -> Table:
    rows = (
        Row(name, (cell_of(value),), decimals=_places(value)) for name, value in figures.items()
    )
    return Table("figures", "Figures", "Final figures", "Figure").filled([Column("Value")], rows)


def _places(value: float) -> int:
    """A figure has four decimals, a tiny one enough to show two digits, and a count none."""
    if not isinstance(value, Real) or not np.isfinite(value) or value == round(value):
        return 0
    return 1 if abs(value) >= 1000 else int(np.clip(1 - np.floor(np.log10(abs(value))), 4, 10))
