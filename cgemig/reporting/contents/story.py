"""What happened, in plain sentences made from the results."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cgemig.analysis.headlines import Headline, headline_paths
from cgemig.analysis.outline import Part
from cgemig.analysis.series import Paths
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Table
from cgemig.core.words import joined
from cgemig.reporting.contents import agents, financing, places, who
from cgemig.reporting.contents.layouts import NOISE
from cgemig.reporting.contents.phrases import UNSEEN, amount, figure, moved
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.welfare import regrouping
from cgemig.reporting.text import number

WORTH_A_WORD = 0.25  # per cent; of people in a group, or between two measures of one thing
MOST_INSTRUMENTS = 3  # more are left to the table of targets
RATES = {
    "rural": ("The rural share of the population", "%"),
    "unemployment": ("Unemployment", "%"),
    "budget": ("The budget balance", "% of GDP"),
    "debt": ("Public debt", "% of GDP"),
}


def story(subject: Subject, tables: Mapping[str, Table]) -> tuple[str, ...]:
    found = headline_paths(subject.results, subject.outline)
    if subject.alone:
        return tuple(_of_a_baseline(subject, headline) for headline in found)
    if _nothing_differs(subject):
        return (
            "The scenario does not differ from its baseline. Settings define the model, so the "
            "baseline runs under them too: only shocks and targets make a difference.",
        )
    lines: list[str] = []
    for headline in found:
        if headline.key == "gdp":
            lines += _gdp(subject, headline)
        elif headline.key == "welfare":
            lines += _welfare(subject, headline, [h for h in found if h.key == "class"])
            lines.append(_in_money(subject))
            lines += places.story(subject)
            lines += _who(subject, tables)
        elif headline.key != "class":
            lines.append(_other(subject, headline))
    return (*_instruments(subject), *lines, financing.in_words(subject))


def _instruments(subject: Subject) -> Iterator[str]:
    """How far a tax had to move is often the one figure that a reader wants."""
    results = subject.results
    own = {str(row) for row in results.changes}
    own -= {target.description for target in agents.missed_targets(results)}
    moves = [t.instrument.replace("_", " ") for t in results.targets if t.description in own]
    if 0 < len(moves) <= MOST_INSTRUMENTS:
        yield f"To meet the target{'s' if len(moves) > 1 else ''}, {'; '.join(moves)}."
    yield from agents.what_was_reached(results)


def _nothing_differs(subject: Subject) -> bool:
    baseline = subject.results.baseline.series
    return all(
        np.allclose(series.values, baseline[name].values, rtol=1e-9, atol=1e-6, equal_nan=True)
        for name, series in subject.results.scenario.series.items()
        if name in baseline
    )


def _when(subject: Subject) -> str:
    return "" if subject.static else f" in {subject.last}"


def _of_a_baseline(subject: Subject, headline: Headline) -> str:
    path = headline.paths.baseline[[0, -1]]
    if headline.is_rate:
        what, unit = RATES[headline.key]
        first, last = (number(value, 1) + unit for value in path)
    elif headline.key == "food":
        change = moved(path[1] - path[0]).replace("unchanged", "no higher")
        return f"Food prices, against all consumer prices, end {change} than in {subject.first}."
    else:
        what = _welfare_in_words(subject, headline) if headline.key != "gdp" else headline.label
        first, last = (amount(value, headline.unit, subject.results.economy) for value in path)
    if subject.static:
        return f"{what} is {first}."
    growth = "" if headline.is_rate else f", or by {headline.paths.baseline_growth:z.2f}% a year"
    return f"{what} goes from {first} in {subject.first} to {last} in {subject.last}{growth}."


def _widest(effect: Floats) -> int | None:
    """The last year can hide a policy that has ended by then. This is the year that shows it."""
    size = np.abs(np.nan_to_num(effect))
    return int(size.argmax()) if size.max() >= max(1.5 * size[-1], 0.01) else None


def _peak(subject: Subject, headline: Headline) -> str:
    effect = headline.effect
    if (year := _widest(effect)) is None:
        return ""
    change = moved(effect[year], " points" if headline.is_rate else "%")
    return f" The gap is widest in {subject.years[year]}, at {change}."


def _gdp(subject: Subject, headline: Headline) -> Iterator[str]:
    paths, effect = headline.paths, headline.effect[-1]
    against = "from" if moved(effect) == "unchanged" else "than in"
    line = f"Real GDP{_when(subject)} is {moved(effect)} {against} the baseline."
    if not subject.static and abs(paths.deviation) >= 0.005:
        line += f" It grows by {paths.scenario_growth:z.2f}% a year"
        line += f" instead of {paths.baseline_growth:z.2f}%."
    yield line + _peak(subject, headline)
    if band := subject.band(lambda draw: draw.paths("gdp").percent):
        gains = sum(draw.paths("gdp").percent[-1] > NOISE for draw in subject.draws)
        yield (
            f"That is the mean of {len(subject.draws)} runs, and the effect is positive in "
            f"{gains}. The middle 90% lie between {band[0][-1]:+z.2f}% and {band[1][-1]:+z.2f}%. "
            "This spread is the agents' sampling noise and herding, not a forecast interval."
        )
    spent = subject.paths("gdp_market_prices").percent[-1]
    if abs(spent - effect) > max(WORTH_A_WORD, abs(effect) / 3):
        yield (
            f"That is value added at {subject.first} prices. Measured by what is finally bought, "
            f"real GDP is {moved(spent)}. The two part when output shifts between regions, whose "
            "goods do not fully replace one another, or between goods that are taxed differently."
        )
    if areas := subject.areas("gdp"):
        effects = [subject.paths("gdp", area.members).percent[-1] for area in areas]
        yield from _range(subject, "By region, GDP", "in", areas, effects)
    else:
        parts = subject.outline.branches
        effects = [subject.paths("gdp", items=part.members).percent[-1] for part in parts]
        yield from _range(subject, "By sector, GDP", "in", parts, effects)


def _range(
    subject: Subject, what: str, word: str, parts: Sequence[Part], effects: Sequence[float]
) -> Iterator[str]:
    if len(parts) < 2 or not np.nanmax(effects) - np.nanmin(effects) >= UNSEEN:
        return
    ends = int(np.nanargmax(effects)), int(np.nanargmin(effects))
    best, worst = (f"{moved(effects[i])} {word} {parts[i].label}" for i in ends)
    line = f"{what} ranges from {best} to {worst}."
    if subject.has_people and parts[0] in subject.areas("population"):
        people = [subject.paths("population", parts[i].members).percent[-1] for i in ends]
        if max(map(abs, people)) >= WORTH_A_WORD:
            line += f" Their populations are {joined([moved(change) for change in people])}."
    yield line


def _welfare_in_words(subject: Subject, headline: Headline) -> str:
    what = "Welfare per head" if subject.has_people else "Households' welfare"
    return f"{what} ({headline.group})" if headline.group else what


def _welfare(subject: Subject, headline: Headline, classes: list[Headline]) -> Iterator[str]:
    line = (
        f"{_welfare_in_words(subject, headline)}{_when(subject)} is {moved(headline.effect[-1])}."
    )
    line += _peak(subject, headline)
    if classes:
        each = [f"{h.group}, {moved(h.effect[-1])}" for h in classes]
        yield f"{line} By group{_when(subject)}: {'; '.join(each)}."
        return
    yield line
    parts = subject.outline.households[1:]
    effects = [subject.paths("welfare", items=part.members).percent[-1] for part in parts]
    yield from _range(subject, "Welfare", "for", parts, effects)


def _in_money(subject: Subject) -> str:
    economy = subject.results.economy
    within, between = subject.paths("equivalent_variation").scenario, regrouping(subject)

    def gain(value: float) -> str:
        return (
            f"a {'gain' if value >= 0 else 'loss'} of {amount(abs(value), economy.unit, economy)}"
        )

    parts = subject.present_value(within), subject.present_value(between)
    line = f"In money at {subject.price_year} prices, that is {gain(sum(parts))}"
    if not subject.static:
        line = (
            f"In money at {subject.price_year} prices, households have {gain(sum(parts))} over "
            f"{subject.period}, {subject.discounted}"
        )
    if abs(parts[1]) > 0.05 * abs(sum(parts)):
        line += (
            f": {gain(parts[0])} within household groups, and {gain(parts[1])} as people end up "
            f"in groups that are {'better' if parts[1] > 0 else 'less well'} off"
        )
    if sum(parts) * (within + between)[-1] < 0:
        early, late = ("gains", "losses") if sum(parts) > 0 else ("losses", "gains")
        line += f". Early {early} outweigh later {late}; nothing after {subject.last} is counted"
    return f"{line}."


def _who(subject: Subject, tables: Mapping[str, Table]) -> Iterator[str]:
    if "stayers_and_movers" in tables:
        table = tables["stayers_and_movers"]
        people, effects = table.figures("other"), table.figures("effect")
        shares = {k: 100 * people.get(k, 0) / people[who.EVERYONE] for k in who.FATES}
        each = [
            f"{moved(effects[label])} for {label.lower()} ({figure(share)}% of people)"
            for label, share in shares.items()
            if share >= WORTH_A_WORD
        ]
        yield f"Following the same people to {subject.last}, welfare is {joined(each)}."
        if shares[who.ELSEWHERE] >= WORTH_A_WORD and who.ELSEWHERE in tables["movers"].figures(
            "effect"
        ):
            yield _movers(tables["movers"])
    if "poverty" in tables and subject.results.economy.bands:
        ends = [tables["poverty"].figures(run) for run in ("baseline", "scenario")]
        if who.HEADCOUNT in ends[0]:
            poor = _against(ends[0][who.HEADCOUNT], ends[1][who.HEADCOUNT], "%")
            gini = _against(ends[0][who.GINI], ends[1][who.GINI], "")
            yield (
                f"The share of people below the poverty line{_when(subject)} is "
                f"{poor}.{_poverty_at_its_widest(subject, tables)} The Gini index"
                f"{_when(subject)} is {gini}."
            )


def _movers(table: Table) -> str:
    row = next(row for row in table.rows if row.label == who.ELSEWHERE)
    cells = dict(zip((column.heading for column in table.columns), row.cells, strict=True))
    pay, transfers, prices, tax = (float(cells[name]) for name in who.PARTS)
    real = table.figures("effect")
    line = (
        f"Movers are measured by their own income. For {who.ELSEWHERE.lower()}, pay is "
        f"{moved(pay)}, public transfers are {moved(transfers)}, and prices are {moved(prices)}."
    )
    if pay * real[who.ELSEWHERE] < 0:
        gains = {"transfers": transfers, "prices": -prices, "direct tax": -tax}
        causes = joined(
            [name for name, gain in gains.items() if gain * pay < 0 and abs(gain) >= UNSEEN]
        )
        line += f" The change in {causes} outweighs that in pay."
    skills = {
        label.removeprefix(f"{who.ELSEWHERE}: "): effect
        for label, effect in real.items()
        if label.startswith(f"{who.ELSEWHERE}: ")
    }
    if len(skills) > 1:
        best, worst = (pick(skills, key=skills.__getitem__) for pick in (max, min))
        line += (
            f" By skill, real income ranges from {moved(skills[best])} ({best}) to "
            f"{moved(skills[worst])} ({worst})."
        )
    return line


def _poverty_at_its_widest(subject: Subject, tables: Mapping[str, Table]) -> str:
    if subject.static:
        return ""
    table = tables["poverty_by_year"]
    before, after = (np.array([*table.figures(run).values()]) for run in ("baseline", "scenario"))
    if (year := _widest(after - before)) is None:
        return ""
    return (
        f" It differs most in {subject.years[year]}, at {_against(before[year], after[year], '%')}."
    )


def _other(subject: Subject, headline: Headline) -> str:
    if headline.is_rate:
        line = _rate(subject, headline.key, headline.paths)
        same_money = headline.key == "budget" and np.allclose(
            subject.paths("budget_balance").percent[-1], 0, atol=1e-4
        )
        if same_money and abs(headline.effect[-1]) >= 0.005:
            line += " In money it is the same; GDP differs."
    else:
        line = f"{headline.label}{_when(subject)} are {moved(headline.effect[-1])}."
    return line + _peak(subject, headline)


def _rate(subject: Subject, key: str, paths: Paths) -> str:
    what, unit = RATES[key]
    return f"{what}{_when(subject)} is {_against(paths.baseline[-1], paths.scenario[-1], unit)}."


def _against(baseline: float, scenario: float, unit: str) -> str:
    decimals = 1 if abs(scenario - baseline) >= 0.3 else 2
    before, after = number(baseline, decimals), number(scenario, decimals)
    against = "as" if before == after else f"against {before}{unit[:1]}"
    return f"{after}{unit}, {against} in the baseline"
