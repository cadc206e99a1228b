"""The sums that show how a scenario is paid for, and what that does to private investment."""

from collections.abc import Mapping

from cgemig.analysis.costs import in_real_terms, revenues, seen
from cgemig.analysis.series import Paths
from cgemig.core.exhibit import Chart, Column, Row, Table
from cgemig.reporting.contents.subject import Subject

HEADING = "Financing"


def _flows(subject: Subject) -> dict[str, Paths]:
    return {
        "Government income": in_real_terms(subject.results, "government_income"),
        "Government spending, with investment": in_real_terms(
            subject.results, "government_spending"
        ),
        "Budget balance": in_real_terms(subject.results, "budget_balance"),
        "Foreign savings": in_real_terms(subject.results, "foreign_savings"),
        "Private investment": subject.paths("private_investment"),
    }


def tables(subject: Subject) -> list[Table]:
    if subject.alone:
        return []
    since = subject.policy_years[0] - subject.first
    rows = (
        Row(
            label,
            tuple(float(path[since:].sum()) for path in (p.baseline, p.scenario, p.difference)),
        )
        for label, p in _flows(subject).items()
        if not p.is_empty
    )
    columns = (
        Column("Baseline", "baseline"),
        Column("Scenario", "scenario"),
        Column("Difference", "effect"),
    )
    title = f"Financing: sums for {subject.since_the_policy}, {subject.unit('private_investment')}"
    note = (
        "Sums are not discounted. Private investment is a volume, and the rest are over consumer "
        "prices before the consumption tax. Private savings make up what the budget and foreign "
        "savings leave."
    )
    return [Table("financing", "Financing", title, "Item", note).filled(columns, rows)]


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    return []


def revenue_given_up(subject: Subject) -> float:
    """The taxes that the policy changes bring in this much less, as a present value."""
    lost = -sum(map(subject.present_value, revenues(subject.results).values()))
    return seen(subject.results, lost)
