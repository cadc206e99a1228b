"""A report before it has a format: sections of text, tables and charts."""

from collections.abc import Callable, Mapping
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


@dataclass(frozen=True)
class Figures:
    caption: str
    figures: tuple[KeyFigure, ...]

    @property
    def passage(self) -> Passage:
        lines = (f"{key.label}: {key.figure} ({key.detail})" for key in self.figures)
        return Passage(self.caption, tuple(lines))


@dataclass(frozen=True, eq=False)
class Brief:
    """Someone who briefs a minister gets this much, in this order. `slips` warn of inputs that may
    not be what was meant, and each of `sides` is a sentence and then a list."""

    slips: Passage
    opening: tuple[Passage, ...]
    figures: tuple[Figures, ...]
    findings: Passage
    sides: tuple[Passage, ...]
    charts: tuple[Chart, ...]
    assumptions: Passage

    @property
    def passages(self) -> tuple[Passage, ...]:
        """A format with no layout of its own shows it all as lines of text."""
        figures = (row.passage for row in self.figures)
        return self.slips, *self.opening, *figures, self.findings, *self.sides, self.assumptions


@dataclass(frozen=True, eq=False)
class Report:
    """`summary` opens the page and the workbook, `closing` ends them, and `record` is run.json.
    A `brief` comes before all that, and the page then folds the rest."""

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
    brief: Brief | None = None
    summary_is_brief: bool = False  # as in a comparison: the page folds all that follows it
    overrides: Mapping[str, object] = field(default_factory=dict)  # what --set changed
    plain_names: Callable[[str], str] | None = None  # puts a text's code names into words
    rests_on: str = ""  # the assumptions that go with a chart when it leaves the page

    @property
    def overrides_line(self) -> str:
        return overrides_line(self.overrides)

    @property
    def opening(self) -> Section:
        """The workbook gives the brief and the summary as one section."""
        if not self.brief:
            return self.summary
        charts = (*self.brief.charts, *self.summary.charts)
        passages = (*self.brief.passages, *self.summary.passages)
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
        first = self.brief.charts if self.brief else ()
        return [*first, *(chart for section in self.all_sections for chart in section.charts)]
