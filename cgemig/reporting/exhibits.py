"""A small model, an agent model, a sweep or anything else that gives an Exhibit gets a report."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cgemig.core.exhibit import Column, Exhibit, Row, Table, label_of
from cgemig.core.labelled import Labels
from cgemig.core.words import capitalised
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.folder import MoreFiles, write_report


def write_exhibit(exhibit: Exhibit, folder: Path | str, more: MoreFiles | None = None) -> Path:
    """The report goes to folder/NAME/, which is returned."""
    return write_report(exhibit_report(exhibit), folder, more)


def exhibit_report(exhibit: Exhibit) -> Report:
    """What happened comes first, then any replay, the charts, the tables and the settings."""
    told = " ".join(exhibit.summary)
    notes = tuple(note for note in exhibit.notes if note not in told)
    passages = (Passage("", exhibit.summary), Passage("Notes" if told else "", notes))
    figures = (_figures(exhibit),) if exhibit.figures else ()
    return Report(
        exhibit.name,
        exhibit.title,
        exhibit.subject,
        summary=Section("Summary", passages),
        sections=(
            Section("Charts", charts=exhibit.charts),
            Section("Tables", tables=(*figures, *exhibit.tables)),
        ),
        closing=Section("Settings", tables=(_settings(exhibit),) if exhibit.settings else ()),
        record={
            "name": exhibit.name,
            "settings": exhibit.settings,
            "overrides": {change.key: change.value for change in exhibit.changes},
            "figures": exhibit.figures,
        },
        playback=exhibit.playback,
        playback_after="Summary" if told or notes else "",
        overrides={change.words: change.shown_value for change in exhibit.changes},
    )


def exhibit_section(exhibit: Exhibit) -> Section:
    """An exhibit's notes, tables and charts become a part of another report."""
    return Section(exhibit.title, (Passage("", exhibit.notes),), exhibit.tables, exhibit.charts)


def settings_table(settings: Mapping[str, object]) -> Table:
    rows = (Row(name, ("" if v is None else label_of(v),)) for name, v in settings.items())
    return Table("settings", "Settings", "Settings of this run", "Setting").filled(
        [Column("Value")], rows
    )


def _figures(exhibit: Exhibit) -> Table:
    """People get the figures that have labels, or all if none has one. Scripts get all."""
    import pandas as pd  # a scenario's report does not wait for it

    every = pd.Series(exhibit.figures, name="Value", dtype=float).rename_axis("Figure").to_frame()
    labelled = every.filter(list(exhibit.labels), axis=0).index
    shown = every[every.index.isin(labelled)] if len(labelled) else every
    table = Labels(exhibit.labels).figures_table("figures", "Final figures", shown)
    return replace(table, coded=Table.of(table.name, table.title, every))


def _settings(exhibit: Exhibit) -> Table:
    coded = settings_table(exhibit.settings)
    rows = (
        Row(capitalised(exhibit.meanings.get(row.label, row.label)), (*row.cells, row.label))
        for row in coded.rows
    )
    table = replace(coded, folded=True, coded=coded)
    return table.filled([*coded.columns, Column("Name to type")], rows)
