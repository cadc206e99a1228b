"""A report before it has a format: sections of text, tables and charts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from cgemig.core.exhibit import Chart, Playback, Table
from cgemig.reporting.text import overrides_line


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


@dataclass(frozen=True)
class KeyFigure:
    """A figure is written out, as '+2.3%'. Its `detail` says of what, where and when."""

    label: str
    figure: str
    detail: str = ""


@dataclass(frozen=True, eq=False)
class FirstScreen:
    """A reader with a minute gets this much, in this order. `caption` stands over the figures,
    and each of `sides` is a sentence and then a list."""

    opening: tuple[Passage, ...] = ()
    caption: str = ""
    figures: tuple[KeyFigure, ...] = ()
    warnings: Passage = Passage("", ())
    sides: tuple[Passage, ...] = ()
    chart: Chart | None = None

    @property
    def passages(self) -> tuple[Passage, ...]:
        """A format with no layout of its own shows the figures as lines of text. No colour draws
        the eye to the warnings there, so they come before the figures."""
        figures = tuple(f"{key.label}: {key.figure} ({key.detail})" for key in self.figures)
        return *self.opening, self.warnings, Passage(self.caption, figures), *self.sides


@dataclass(frozen=True, eq=False)
class Report:
    """`first_screen` and then `summary` open the page and the workbook, `closing` ends them, and
    `record` is run.json."""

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
    first_screen: FirstScreen | None = None
    overrides: Mapping[str, object] = field(default_factory=dict)  # what --set changed

    @property
    def overrides_line(self) -> str:
        return overrides_line(self.overrides)

    @property
    def opening(self) -> Section:
        """The workbook and the terminal give the first screen and the summary as one section."""
        if not (screen := self.first_screen):
            return self.summary
        charts = (screen.chart, *self.summary.charts) if screen.chart else self.summary.charts
        passages = (*screen.passages, *self.summary.passages)
        return replace(self.summary, passages=passages, charts=charts)

    @property
    def all_sections(self) -> list[Section]:
        everything = (self.summary, *self.sections, self.closing)
        return [s for s in everything if s.tables or s.charts or any(p.lines for p in s.passages)]

    @property
    def tables(self) -> list[Table]:
        return [table for section in self.all_sections for table in section.tables]

    @property
    def charts(self) -> list[Chart]:
        """The charts are in the order of the page."""
        first = [self.first_screen.chart] if self.first_screen and self.first_screen.chart else []
        return [*first, *(chart for section in self.all_sections for chart in section.charts)]
