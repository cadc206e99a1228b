"""The replications as a report folder: a page, a workbook and replication.csv."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cgemig.core.exhibit import Column, Exhibit, Row, Table
from cgemig.core.labelled import Labels
from cgemig.replication.claims import COLUMNS, VERDICTS, Replication
from cgemig.replication.papers import PAPERS
from cgemig.reporting.document import Passage, Report, Section
from cgemig.reporting.exhibits import exhibit_section
from cgemig.reporting.folder import write_report
from cgemig.reporting.formats.csv_files import write_csv

NAME = "replication"
TITLE = "The papers' figures beside ours"
HOW_TO_READ = (
    "Our figures are computed on each run, and each verdict follows from them and the tolerance.",
    'A row is "fitted" where a parameter, a target or a reading of the text was chosen with its '
    'figure in view, so that agreement is no test. The others are "predicted".',
    '"Right in sign" means that only the direction or the order agrees. "Cannot be compared" means '
    "that the paper gives too little.",
)
QUICK = "This is the quick run, with fewer seeds and rows. The notes on each paper say which."


def verdict_counts(found: Sequence[Replication]) -> pd.DataFrame:
    """Each paper has a row. A fitted figure that is met is counted apart from a predicted one."""
    met, *others = VERDICTS
    columns = [f"{met}, predicted", f"{met}, fitted", *others]
    counts = [
        Counter(f"{met}, {c.basis}" if c.verdict == met else c.verdict for c in each.claims)
        for each in found
    ]
    papers = pd.Index([each.paper for each in found], name="paper")
    return pd.DataFrame([[count[name] for name in columns] for count in counts], papers, columns)


def verdict_exhibit(found: Sequence[Replication], quick: bool) -> Exhibit:
    titles = [PAPERS[each.paper] for each in found]
    table = Labels().table("verdicts", "Rows by verdict", verdict_counts(found), rows=titles)
    notes = (QUICK, *HOW_TO_READ) if quick else HOW_TO_READ
    return Exhibit(NAME, TITLE, tables=(table,), notes=notes)


def write_replications(found: Sequence[Replication], quick: bool, folder: Path) -> Path:
    report = Report(
        NAME,
        TITLE,
        "The quick run" if quick else "The full run",
        summary=replace(exhibit_section(verdict_exhibit(found, quick)), heading="Summary"),
        sections=tuple(section for each in found for section in _sections(each)),
        record={"name": NAME, "settings": {"papers": [r.paper for r in found], "quick": quick}},
    )
    return write_report(report, folder, lambda draft: _write_csv(found, draft / f"{NAME}.csv"))


def _sections(found: Replication) -> Iterator[Section]:
    # The first two cells make the label, which has the page's widest column.
    rows = (Row(f"{c.where}: {c.what}", c.cells[2:]) for c in found.claims)
    columns = (Column(name.capitalize()) for name in COLUMNS[2:])
    table = Table(found.paper, found.paper, "Published and ours", "Where and what").filled(
        columns, rows
    )
    yield Section(PAPERS[found.paper], (Passage(found.reference, found.notes),), (table,))
    # Papers number their figures alike, and a chart's name must be its own.
    charts = (replace(c, name=f"{found.paper}, {c.title}") for c in found.charts)
    yield Section(f"{PAPERS[found.paper]}: figures", charts=tuple(charts))


def _write_csv(found: Sequence[Replication], path: Path) -> None:
    lines = [("paper", *COLUMNS), *((r.paper, *c.cells) for r in found for c in r.claims)]
    write_csv(lines, path)
