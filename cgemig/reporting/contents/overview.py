"""A comparison lists its scenarios, with what each costs and a link to its own report."""

from collections.abc import Sequence

import numpy as np

from cgemig.analysis.appraisal import Appraisal
from cgemig.analysis.results import Results
from cgemig.core.exhibit import Cell, Column, Row, Table
from cgemig.reporting.contents.financing import revenue_given_up
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.text import PAGE, file_name, overrides_line

NOTE = (
    "Each name opens that scenario's own report. Extra spending is the budget's, before any "
    "tax that pays for it; money that is only moved between regions adds none. Revenue given up "
    "is that of the taxes that the scenario changes, apart from one that holds the budget, and a "
    "minus is revenue raised. The budget balance counts every effect, and a minus is a larger "
    "deficit. Net benefit is worked out only where spending changes."
)


def overview(subjects: Sequence[Subject]) -> Table:
    """What the scenarios share goes in the title, and what they do not in a column."""
    bases = [_basis(subject) for subject in subjects]
    is_shared = len(set(bases)) == 1
    headings = [Column("What it does"), Column("Compared with")]
    headings += [
        Column("Extra spending"),
        Column("Revenue given up"),
        Column("Change in budget balance", "level"),
        Column("Net benefit", "level"),
    ]
    rows = []
    for subject, basis in zip(subjects, bases, strict=True):
        results, name = subject.results, subject.results.scenario.name
        against = "" if subject.alone else results.baseline.name
        cells: list[Cell] = [description(results), against, *_money(subject)]
        if not is_shared:
            cells.append(basis)
        rows.append(Row(name, tuple(cells), link=link_to_report(name)))
    if not is_shared:
        headings.append(Column("Data, years and unit"))
    title = f"The scenarios: {bases[0]}" if is_shared else "The scenarios"
    return Table("scenarios", "Scenarios", title, "Scenario", NOTE).filled(headings, rows)


def link_to_report(scenario: str) -> str:
    return f"../{file_name(scenario)}/{PAGE}"


def description(results: Results) -> str:
    return f"{results.description} {overrides_line(results.overrides)}".strip()


def _basis(subject: Subject) -> str:
    basis = f"{subject.results.economy.name}, {subject.period}, {subject.unit('gdp')}"
    return basis if subject.static else f"{basis}, {subject.discounted}"


def _money(subject: Subject) -> tuple[float, ...]:
    if subject.alone:
        return (np.nan,) * 4
    real_balance = subject.paths("budget_balance").per(subject.paths("consumer_prices_before_tax"))
    balance = subject.present_value(real_balance.difference)
    if appraisal := Appraisal.of(subject.results):
        return appraisal.cost, revenue_given_up(subject), balance, appraisal.net_benefit
    return 0.0, revenue_given_up(subject), balance, np.nan
