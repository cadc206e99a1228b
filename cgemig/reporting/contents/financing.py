"""What a scenario costs, how it is paid for, and what that does to private investment."""

from collections.abc import Iterator, Mapping

import numpy as np

from cgemig.analysis.appraisal import COST, PARTS, Appraisal
from cgemig.analysis.series import Paths, total
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, Column, Row, Table
from cgemig.core.scenario import Limit, Target
from cgemig.core.words import capitalised, joined
from cgemig.reporting.contents.changes import is_missed, own_targets, what_it_takes
from cgemig.reporting.contents.phrases import UNSEEN, figure, moved, period
from cgemig.reporting.contents.subject import Subject
from cgemig.workbooks.scenario.words import FISCAL_STANCE

HEADING = "Financing"
MOST_LINES = 2  # of one kind, on the first screen
SMALL = 1e-5  # of GDP; a change in money under this is not spoken of
WORTH_A_WORD = 0.01  # per cent of GDP


def _real(subject: Subject, indicator: str, item: str | None = None) -> Paths:
    return subject.paths(indicator, items=item).per(subject.paths("consumer_prices_before_tax"))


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


def holds_its_balance(subject: Subject) -> bool:
    """The balance's share of GDP then moves only because GDP does."""
    return np.allclose(subject.paths("budget_balance").percent[-1], 0, atol=1e-4)


def holds_its_debt(subject: Subject) -> bool:
    """The same is true of debt."""
    return np.allclose(_real(subject, "public_debt").percent, 0, atol=1e-4)


def is_fiscal(subject: Subject, target: Target) -> bool:
    return subject.results.parameters[target.instrument].is_fiscal


def cost(subject: Subject) -> Iterator[str]:
    """The budget's own outlay comes first, then taxes, and then the balance with all effects."""
    years, lines = subject.policy_years, []
    if (appraisal := Appraisal.of(subject.results)) and appraisal.cost:
        outlay = total(appraisal.run.series[PARTS], items=COST)
        paying = np.flatnonzero(np.abs(outlay) > 1e-6 * np.abs(outlay).max())
        years = range(subject.years[paying[0]], subject.years[paying[-1]] + 1)
        line = f"The budget spends {_yearly(subject, outlay, years, 'more', 'less')}"
        present = f": {subject.money(abs(appraisal.cost))} in all, {subject.discounted}"
        lines.append(f"{line}{'' if subject.static else present}.")
    elif _is_moved_about(subject):
        lines.append("Public investment is moved between regions, and its total is unchanged.")
    for tax in _taxes_changed(subject)[:MOST_LINES]:
        raised = _yearly(subject, _real(subject, "revenue", tax).difference, years, "more", "less")
        lines.append(f"{capitalised(tax.replace('_', ' '))} brings in {raised}.")
    paying_for_it = [pair for pair in own_targets(subject) if is_fiscal(subject, pair[0])]
    for target, result in paying_for_it[:MOST_LINES]:
        lines.append(f"{capitalised(what_it_takes(subject, target, result.move))}.")
    yield from lines or ["No outlay by the budget is counted for it."]
    balance = _real(subject, "budget_balance").difference
    if _is_seen(subject, np.abs(balance).sum()):
        change = _yearly(subject, balance, years, "better", "worse")
        yield f"With all effects, the budget balance is {change}."


def _taxes_changed(subject: Subject) -> list[str]:
    """A shock or a choice sets these taxes, or a target that is not about the budget does."""
    changed = {
        tax
        for row in subject.rows
        if not isinstance(row, Limit)
        and not (isinstance(row, Target) and row.outcome in FISCAL_STANCE)
        for tax in subject.results.parameters[row.moves].revenue
    }
    return [tax for tax in subject.items("revenue") if tax in changed]


def revenue_given_up(subject: Subject) -> float:
    """The taxes that the policy changes bring in this much less, as a present value."""
    paths = (_real(subject, "revenue", tax).difference for tax in _taxes_changed(subject))
    lost = -sum(map(subject.present_value, paths))
    return lost if _is_seen(subject, lost) else 0.0


def _yearly(subject: Subject, path: Floats, years: range, up: str, down: str) -> str:
    """The path is averaged over these years."""
    mean = path[years.start - subject.first : years.stop - subject.first].mean()
    size, way = subject.money(abs(mean)), up if mean >= 0 else down
    if len(years) == 1:
        return f"{size} {way} in {years[0]}"
    return f"{size} a year {way}, on average {period(years[0], years[-1])}"


def _is_moved_about(subject: Subject) -> bool:
    if not subject.has("public_investment"):
        return False
    runs = subject.results.baseline, subject.results.scenario
    before, after = (run.series["public_investment"].values for run in runs)
    net = np.abs((after - before).sum(axis=1)).sum()
    return _is_seen(subject, np.abs(after - before).sum()) and not _is_seen(subject, net)


def sentences(subject: Subject) -> tuple[str, ...]:
    lines = *_rules(subject), " ".join(_borrowing(subject)), " ".join(_investment(subject))
    return tuple(filter(None, lines))


def _is_seen(subject: Subject, change: float) -> bool:
    return bool(abs(change) > SMALL * subject.paths("gdp").baseline.sum())


def _by(subject: Subject, paths: Paths) -> str:
    return _more(subject, paths.difference.sum())


def _more(subject: Subject, change: float) -> str:
    if not _is_seen(subject, change):
        return "unchanged"
    return f"{subject.money(abs(change))} {'higher' if change > 0 else 'lower'}"


def _borrowing(subject: Subject) -> Iterator[str]:
    income, spending, balance, *_ = _flows(subject).values()
    change = balance.difference.sum()
    size = subject.money(abs(change))
    outcome = f"it borrows {size} more" if change < 0 else f"its balance is {size} better"
    if not _is_seen(subject, change):
        outcome = "its balance is the baseline's"
    when = f"In {subject.first}" if subject.static else f"Summed over {subject.since_the_policy}"
    yield (
        f"{when}, the government's income is "
        f"{_by(subject, income)} and its spending {_by(subject, spending)}, so {outcome}."
    )
    yield from _other_spending(subject, spending.difference.sum())


def _other_spending(subject: Subject, change: float) -> Iterator[str]:
    """A tariff cut or a VAT changes no plan to spend, and yet moves spending in real terms."""
    series = subject.results.scenario.series
    own = total(series[PARTS], items=COST).sum() if PARTS in series else 0.0
    if _is_seen(subject, change - own) and abs(change - own) > 0.1 * abs(own):
        yield (
            f"Its planned spending is {_more(subject, own)}. The difference comes from the prices "
            "that it pays against consumer prices, and from any interest or other spending that "
            "follows debt, population or GDP."
        )


def _rules(subject: Subject) -> Iterator[str]:
    results = subject.results
    if instruments := _fiscal_instruments(subject):
        fiscal = (r for t, r in own_targets(subject) if t.outcome in FISCAL_STANCE)
        how = "pursued" if any(map(is_missed, fiscal)) else "met"
        yield f"A target for the budget is {how} through {joined(instruments)}."
    if results.settings.government != "savings_adjust":
        yield "Direct tax rates adjust to hold government savings."
    if "fiscal_rule" in subject.items("revenue"):
        raised = _by(subject, _real(subject, "revenue", "fiscal_rule"))
        if raised != "unchanged":
            yield f"The fiscal rule taxes income to hold debt; what it raises is {raised} in all."
    if results.settings.foreign == "foreign_savings_adjust":
        inflow = _by(subject, _real(subject, "foreign_savings"))
        yield f"Foreign savings adjust, and in all are {inflow}."


def _fiscal_instruments(subject: Subject) -> list[str]:
    targets = (row for row in subject.results.changes if isinstance(row, Target))
    names = (t.instrument for t in targets if t.outcome in FISCAL_STANCE)
    return [name.replace("_", " ") for name in dict.fromkeys(names)]


def _investment(subject: Subject) -> Iterator[str]:
    invested, balance = subject.paths("private_investment"), _real(subject, "budget_balance")
    if invested.is_empty:
        return
    change, since = balance.difference.sum(), subject.policy_years[0] - subject.first
    percent = 100 * invested.difference.sum() / invested.baseline[since:].sum()
    outcome = _by(subject, invested)
    if outcome != "unchanged" and abs(percent) >= UNSEEN:
        outcome += f" ({figure(abs(percent))}%)"
    outcome += f" {period(subject.policy_years[0], subject.last)}"
    if subject.results.settings.savings != "savings_driven":
        yield f"Savings rates adjust, so consumption bears that. Private investment is {outcome}."
    elif not _is_seen(subject, change):
        yield f"Private investment is {outcome}."
    else:
        effect = "The borrowing crowds out" if change < 0 else "The better balance goes to"
        if change * percent > 0:
            yield f"{effect} private investment, which with all other effects is {outcome}."
        else:
            yield f"{effect} private investment, but other effects undo that: it is {outcome}."
        yield from _through_capital(subject, balance)


def _through_capital(subject: Subject, balance: Paths) -> Iterator[str]:
    """Capital bought with the change in the balance adds to GDP by its share of income."""
    if subject.static or not subject.has("capital"):
        return
    settings, earlier = subject.results.settings, balance.difference[:-1]
    depreciation, inflation = settings.depreciation, settings.debt_inflation
    if subject.has("public_debt"):  # lenders save all the interest that makes good inflation
        earlier = earlier + inflation * _real(subject, "public_debt").difference[:-1]
    added = earlier @ (1 - depreciation) ** np.arange(len(earlier))[::-1]
    share = subject.paths("factor_income", items="capital").per(subject.paths("factor_income"))
    effect = 100 * share.baseline[-1] * added / subject.paths("capital").baseline[-1]
    if abs(effect) >= WORTH_A_WORD:
        yield (
            f"The capital that the budget {'adds' if added > 0 else 'displaces'} in this way makes "
            f"GDP in {subject.last} about {moved(effect)}; the headline figure includes that."
        )
        if not _fiscal_instruments(subject):
            yield "To leave it out, hold budget_balance with a target, and a tax as its instrument."
