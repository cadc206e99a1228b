"""A report before it has a format: sections of text, tables and charts."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cgemig.core.exhibit import Chart, Playback, Table


@dataclass(frozen=True)
class Passage:
    """A passage is some sentences under a heading."""

    heading: str
    lines: tuple[str, ...]
    warning: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    heading: str
    passages: tuple[Passage, ...] = ()
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True, eq=False)
class Report:
    """`summary` opens the page and the workbook, `closing` ends them, and `record` is run.json."""

    name: str
    title: str
    subtitle: str
    summary: Section
    sections: tuple[Section, ...] = ()
    closing: Section = Section("")
    record: Mapping[str, object] = field(default_factory=dict)
    playback: Playback | None = None
    playback_after: str = ""  # the heading of a section; with none, it opens the page
    first_sheets: tuple[str, ...] = ()
    long_sheet: Table | None = None  # for pivot tables; only the workbook has it
    for_scripts: tuple[Table, ...] = ()  # these go to tables/ alone

    @property
    def all_sections(self) -> list[Section]:
        everything = (self.summary, *self.sections, self.closing)
        return [s for s in everything if s.tables or s.charts or any(p.lines for p in s.passages)]

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.all_sections for table in section.tables]

    @property
    def charts(self) -> list[Chart]:
        return [chart for section in self.all_sections for chart in section.charts]
