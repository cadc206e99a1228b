"""How a scenario is paid for, and what that does to private investment."""

from collections.abc import Iterator, Mapping

import numpy as np

from cgemig.analysis.series import Paths
from cgemig.core.exhibit import Chart, Column, Row, Table
from cgemig.core.scenario import Target
from cgemig.core.words import joined
from cgemig.reporting.contents.phrases import UNSEEN, amount, figure, moved
from cgemig.reporting.contents.subject import Subject

HEADING = "Financing"
FISCAL_OUTCOMES = ("budget_balance", "government_savings", "public_debt", "debt_share")
SMALL = 1e-5  # of GDP; a change in money under this is not spoken of
WORTH_A_WORD = 0.01  # per cent of GDP


def _real(subject: Subject, indicator: str, item: str | None = None) -> Paths:
    return subject.paths(indicator, items=item).per(subject.paths("consumer_prices"))


def _flows(subject: Subject) -> dict[str, Paths]:
    return {
        "Government income": _real(subject, "government_income"),
        "Government spending, with investment": _real(subject, "government_spending"),
        "Budget balance": _real(subject, "budget_balance"),
        "Foreign savings": _real(subject, "foreign_savings"),
        "Private investment": subject.paths("private_investment"),
    }


def tables(subject: Subject) -> list[Table]:
    if subject.alone:
        return []
    rows = (
        Row(label, tuple(float(path.sum()) for path in (p.baseline, p.scenario, p.difference)))
        for label, p in _flows(subject).items()
        if not p.is_empty
    )
    columns = (
        Column("Baseline", "baseline"),
        Column("Scenario", "scenario"),
        Column("Difference", "effect"),
    )
    title = f"Financing: sums for {subject.period}, {subject.unit('private_investment')}"
    note = (
        "Sums are not discounted. Private investment is a volume, and the rest are over consumer "
        "prices. Private savings make up what the budget and foreign savings leave."
    )
    return [Table("financing", "Financing", title, "Item", note).filled(columns, rows)]


def charts(subject: Subject, tables: Mapping[str, Table]) -> list[Chart]:
    return []


def in_words(subject: Subject) -> str:
    sentences = *_rules(subject), _borrowing(subject), *_investment(subject)
    return f"Financing: {' '.join(sentences)}"


def _is_seen(subject: Subject, change: float) -> bool:
    return bool(abs(change) > SMALL * subject.paths("gdp").baseline.sum())


def _by(subject: Subject, paths: Paths) -> str:
    change, economy = paths.difference.sum(), subject.results.economy
    if not _is_seen(subject, change):
        return "unchanged"
    return f"{amount(abs(change), economy.unit, economy)} {'higher' if change > 0 else 'lower'}"


def _borrowing(subject: Subject) -> str:
    income, spending, balance, *_ = _flows(subject).values()
    change, economy = balance.difference.sum(), subject.results.economy
    size = amount(abs(change), economy.unit, economy)
    outcome = f"it borrows {size} more" if change < 0 else f"its balance is {size} better"
    if not _is_seen(subject, change):
        outcome = "its balance is the baseline's"
    whose = "The government's" if subject.static else f"Over {subject.period} the government's"
    return (
        f"{whose} income is {_by(subject, income)} and its spending {_by(subject, spending)}, "
        f"so {outcome}."
    )


def _rules(subject: Subject) -> Iterator[str]:
    results = subject.results
    if subject.has("public_investment"):
        before, after = (
            run.series["public_investment"].values for run in (results.baseline, results.scenario)
        )
        net = np.abs((after - before).sum(axis=1)).sum()
        if _is_seen(subject, np.abs(after - before).sum()) and not _is_seen(subject, net):
            yield "Public investment is moved between regions, and its total is unchanged."
    if instruments := _fiscal_instruments(subject):
        yield f"A target for the budget is met through {joined(instruments)}."
    if results.settings["closure.government"] != "savings_adjust":
        yield "Direct tax rates adjust to hold government savings."
    if "fiscal_rule" in subject.items("revenue"):
        raised = _by(subject, _real(subject, "revenue", "fiscal_rule"))
        yield f"The fiscal rule taxes income to hold debt; what it raises is {raised} in all."
    if results.settings["closure.foreign"] == "foreign_savings_adjust":
        inflow = _by(subject, _real(subject, "foreign_savings"))
        yield f"Foreign savings adjust, and in all are {inflow}."


def _fiscal_instruments(subject: Subject) -> list[str]:
    targets = (row for row in subject.results.changes if isinstance(row, Target))
    names = (t.instrument for t in targets if t.outcome.startswith(FISCAL_OUTCOMES))
    return [name.replace("_", " ") for name in dict.fromkeys(names)]


def _investment(subject: Subject) -> Iterator[str]:
    invested, balance = subject.paths("private_investment"), _real(subject, "budget_balance")
    if invested.is_empty:
        return
    change, percent = (
        balance.difference.sum(),
        100 * invested.difference.sum() / invested.baseline.sum(),
    )
    outcome = _by(subject, invested)
    if outcome != "unchanged" and abs(percent) >= UNSEEN:
        outcome += f" ({figure(abs(percent))}%)"
    if subject.results.settings["closure.savings"] != "savings_driven":
        yield f"Savings rates adjust, so consumption bears that. Private investment is {outcome}."
    elif not _is_seen(subject, change):
        yield f"Private investment is {outcome}."
    else:
        effect = "crowds out" if change < 0 else "goes to"
        yield f"That {effect} private investment, which with all other effects is {outcome}."
        yield from _through_capital(subject, balance)


def _through_capital(subject: Subject, balance: Paths) -> Iterator[str]:
    """Capital bought with the change in the balance adds to GDP by its share of income."""
    if subject.static or not subject.has("capital"):
        return
    settings, earlier = subject.results.settings, balance.difference[:-1]
    depreciation, inflation = settings["depreciation"], settings["debt.inflation"]
    assert isinstance(depreciation, int | float) and isinstance(inflation, int | float)
    if subject.has("public_debt"):  # lenders save all the interest that makes good inflation
        earlier = earlier + inflation * _real(subject, "public_debt").difference[:-1]
    added = earlier @ (1 - depreciation) ** np.arange(len(earlier))[::-1]
    share = subject.paths("factor_income", items="capital").per(subject.paths("factor_income"))
    effect = 100 * share.baseline[-1] * added / subject.paths("capital").baseline[-1]
    if abs(effect) >= WORTH_A_WORD:
        yield (
            f"The capital that the budget {'adds' if added > 0 else 'displaces'} in this way makes "
            f"GDP in {subject.last} about {moved(effect)}; the effect above includes that."
        )
        if not _fiscal_instruments(subject):
            yield "To leave it out, hold budget_balance with a target, and a tax as its instrument."
