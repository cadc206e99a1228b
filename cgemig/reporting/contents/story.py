"""What happened, in plain sentences made from the results."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from cgemig.analysis.headlines import Headline
from cgemig.analysis.outline import Part
from cgemig.analysis.series import Paths
from cgemig.core.exhibit import Table
from cgemig.core.runs import TargetResult
from cgemig.core.scenario import Target
from cgemig.core.words import joined
from cgemig.reporting.contents import financing, places, sector_by_region, who
from cgemig.reporting.contents.changes import (
    is_missed,
    missed_by,
    own_targets,
    sentence,
    what_it_takes,
)
from cgemig.reporting.contents.gdp import at_market_prices
from cgemig.reporting.contents.layouts import NOISE
from cgemig.reporting.contents.phrases import (
    UNSEEN,
    amount,
    figure,
    moved,
    period,
    signed,
    told_apart,
    widest,
)
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.welfare import regrouping
from cgemig.reporting.document import Passage
from cgemig.reporting.text import number

WORTH_A_WORD = 0.25  # per cent; of people in a group, or between two measures of one thing
MOST_REGIONS = 3  # in a sentence
MOST_INSTRUMENTS = 3  # more are left to the table of targets
PEOPLE = ("class", "poverty")  # these headlines are told with welfare
RATES = {
    "poverty": ("The share of people below the poverty line", "%"),
    "rural": ("The rural share of the population", "%"),
    "unemployment": ("Unemployment", "%"),
    "budget": ("The budget balance", "% of GDP"),
    "debt": ("Public debt", "% of GDP"),
}


def story(subject: Subject, tables: Mapping[str, Table]) -> list[Passage]:
    if subject.alone:
        return [
            Passage("What happens", tuple(_of_a_baseline(subject, h) for h in subject.headlines))
        ]
    if subject.nothing_differs:
        return []
    gdp, welfare, *others = subject.headlines
    classes = [headline for headline in others if headline.key == "class"]
    output = *_gdp(subject, gdp), *sector_by_region.sentences(subject, tables)
    people = (
        *_welfare(subject, welfare, classes),
        _in_money(subject),
        *_by_region(subject, tables),
        *_same_people(subject, tables),
        *_poverty(subject, tables),
    )
    rest = [_other(subject, headline) for headline in others if headline.key not in PEOPLE]
    return [
        Passage("Output", output),
        Passage("People", people),
        Passage("Other effects", (*rest, *places.story(subject))),
        Passage(financing.HEADING, financing.sentences(subject)),
    ]


def targets(subject: Subject) -> Iterator[str]:
    """The first screen has what a tax or spending must do. The rest, and any miss, come here."""
    own = own_targets(subject)
    for target, result in own[:MOST_INSTRUMENTS]:
        move = what_it_takes(subject, target, result.move)
        if is_missed(result):
            yield f"{sentence(subject, target)} {_miss(subject, target, result, move)}"
        elif not financing.is_fiscal(subject, target):
            yield f"To meet the target, {move}."
    if rest := own[MOST_INSTRUMENTS:]:
        missed = sum(is_missed(result) for _, result in rest)
        line = f"The table of targets has {len(rest)} more"
        yield f"{line}, and the run misses {missed} of them." if missed else f"{line}."


def _miss(subject: Subject, target: Target, result: TargetResult, move: str) -> str:
    """A target is solved under the migration equation, and in the workbook that states it."""
    solved, causes = [], []
    if result.scenario != subject.results.scenario.name:
        solved.append(f" in {result.scenario}")
        causes.append("the changes made on top of that")
    if subject.results.under_equation:
        solved.append(" under the migration equation")
        causes.insert(0, "agents")
    run = "the first run" if subject.draws else "this run"
    return (
        f"That target is solved{''.join(solved)}, where {move}. With {joined(causes or ['that'])}, "
        f"{run} misses it {missed_by(subject, target, result)}."
    )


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
        return f"{what} in {subject.first} is {first}."
    growth = "" if headline.is_rate else f", or by {headline.paths.baseline_growth:z.2f}% a year"
    return f"{what} goes from {first} in {subject.first} to {last} in {subject.last}{growth}."


def _peak(subject: Subject, headline: Headline) -> str:
    effect = headline.effect
    if (year := widest(effect)) is None:
        return ""
    change = moved(effect[year], " points" if headline.is_rate else "%")
    return f" The gap is widest in {subject.years[year]}, at {change}."


def _gdp(subject: Subject, headline: Headline) -> Iterator[str]:
    paths, effect = headline.paths, headline.effect[-1]
    against = "from" if moved(effect) == "unchanged" else "than in"
    line = f"Real GDP in {subject.last} is {moved(effect)} {against} the baseline."
    origin = max(subject.policy_years[0] - subject.first - 1, 0)  # the last year before the policy
    since = Paths(paths.baseline[origin:], paths.scenario[origin:])
    before, after = (f"{rate:z.2f}%" for rate in (since.baseline_growth, since.scenario_growth))
    if not subject.static and before != after:
        line += f" From {subject.years[origin]} it grows by {after} a year instead of {before}."
    yield line + _peak(subject, headline)
    if band := subject.band(lambda draw: draw.paths("gdp").percent):
        gains = sum(draw.paths("gdp").percent[-1] > NOISE for draw in subject.draws)
        yield (
            f"That is the mean of {len(subject.draws)} runs, and the effect is positive in "
            f"{gains or 'none'}. The middle 90% lie between {band[0][-1]:+z.2f}% and "
            f"{band[1][-1]:+z.2f}%. "
            "This spread is the agents' sampling noise and herding, not a forecast interval."
        )
    if (spent := at_market_prices(subject)) is not None:
        yield (
            f"That is value added at the relative prices of {subject.first}. Measured by what is "
            f"finally bought, real GDP is {moved(spent)}. The two part when output shifts between "
            "regions, whose goods do not fully replace one another, or between goods that are "
            "taxed differently."
        )
    if areas := subject.areas("gdp"):
        effects = [subject.paths("gdp", area.members).percent[-1] for area in areas]
        yield from _range(subject, "By region, GDP", "in", areas, effects, subject.has_people)
    else:
        parts = subject.outline.branches
        effects = [subject.paths("gdp", items=part.members).percent[-1] for part in parts]
        yield from _range(subject, "By sector, GDP", "in", parts, effects)


def _range(
    subject: Subject,
    what: str,
    word: str,
    parts: Sequence[Part],
    effects: Sequence[float],
    per_head: bool = False,
) -> Iterator[str]:
    if len(parts) < 2 or not np.nanmax(effects) - np.nanmin(effects) >= UNSEEN:
        return
    ends = int(np.nanargmax(effects)), int(np.nanargmin(effects))
    best, worst = (f"{moved(effects[i])} {word} {subject.outline.plain(parts[i])}" for i in ends)
    line = f"{what} in {subject.last} ranges from {best} to {worst}."
    people = {
        i: subject.paths("population", parts[i].members).percent[-1] for i in ends if per_head
    }
    if any(abs(change) >= WORTH_A_WORD for change in people.values()):
        each = [moved(100 * (100 + effects[i]) / (100 + n) - 100) for i, n in people.items()]
        line += f" Their populations are {joined([*map(moved, people.values())])}, so their GDP"
        line += f" per head is {joined(each)}."
    yield line


def _welfare_in_words(subject: Subject, headline: Headline) -> str:
    what = subject.welfare_name
    return f"{what} ({headline.group})" if headline.group else what


def _welfare(subject: Subject, headline: Headline, classes: list[Headline]) -> Iterator[str]:
    line = (
        f"{_welfare_in_words(subject, headline)} in {subject.last} is {moved(headline.effect[-1])}."
    )
    line += _peak(subject, headline)
    if classes:
        each = [f"{h.group}, {moved(h.effect[-1])}" for h in classes]
        yield f"{line} By group in {subject.last}: {'; '.join(each)}."
        return
    yield line
    parts = subject.outline.households[1:]
    effects = [subject.paths("welfare", items=part.members).percent[-1] for part in parts]
    yield from _range(subject, "Welfare", "for", parts, effects)


def _in_money(subject: Subject) -> str:
    within, between = subject.paths("equivalent_variation").scenario, regrouping(subject)

    def gain(value: float) -> str:
        return f"a {'gain' if value >= 0 else 'loss'} of {subject.money(abs(value))}"

    parts = subject.present_value(within), subject.present_value(between)
    line = f"In money at {subject.price_year} prices, that is {gain(sum(parts))}"
    if not subject.static:
        line = (
            f"In money at {subject.price_year} prices, households have {gain(sum(parts))} "
            f"{period(subject.policy_years[0], subject.last)}, {subject.discounted}"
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


def _by_region(subject: Subject, tables: Mapping[str, Table]) -> Iterator[str]:
    """A region's average can fall while all who stay in it gain, and the reader sees both."""
    if who.BY_REGION not in tables:
        return
    outline, effects = subject.outline, tables[who.BY_REGION].figures("effect")
    regions = [part for part in outline.regions if part.label in effects]
    whose = " of those who stay" if subject.fixed_groups else ""
    what = f"By region, average {subject.welfare_name.lower()}{whose}"
    yield from _range(subject, what, "in", regions, [effects[part.label] for part in regions])
    averages = {part: subject.paths("welfare", part.members).percent[-1] for part in regions}
    contrary = [
        f"{outline.plain(part)} ({signed(average)}, against {signed(effects[part.label])})"
        for part, average in sorted(averages.items(), key=lambda pair: -abs(pair[1]))
        if average * effects[part.label] < 0 and abs(average) >= WORTH_A_WORD
    ]
    if contrary:
        yield (
            "A region's average also changes with who lives there. It moves the other way from "
            f"the welfare of those who stay in {joined(contrary[:MOST_REGIONS])}."
        )


def _same_people(subject: Subject, tables: Mapping[str, Table]) -> Iterator[str]:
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


def _poverty(subject: Subject, tables: Mapping[str, Table]) -> Iterator[str]:
    for poor in (headline.paths for headline in subject.headlines if headline.key == "poverty"):
        last = _against(poor.baseline[-1], poor.scenario[-1], "%")
        line = f"The share of people below the poverty line in {subject.last} is {last}."
        if (peak := widest(poor.difference)) is not None:
            then = _against(poor.baseline[peak], poor.scenario[peak], "%")
            line += f" It differs most in {subject.years[peak]}, at {then}."
        before, after = (tables["poverty"].figures(r)[who.GINI] for r in ("baseline", "scenario"))
        gini = _against(before, after, "")
        yield f"{line} The Gini index (0 to 100) in {subject.last} is {gini}."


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


def _other(subject: Subject, headline: Headline) -> str:
    if headline.is_rate:
        (what, unit), paths = RATES[headline.key], headline.paths
        line = (
            f"{what} in {subject.last} is {_against(paths.baseline[-1], paths.scenario[-1], unit)}."
        )
        if headline.key == "unemployment" and not np.ptp([paths.baseline, paths.scenario]) > NOISE:
            return f"Unemployment is held at {paths.baseline[-1]:.1f}%, by assumption."
        is_held = headline.key == "budget" and financing.holds_its_balance(subject)
        is_held |= headline.key == "debt" and financing.holds_its_debt(subject)
        if is_held and abs(headline.effect[-1]) >= 0.005:
            line += " In money it is the same; GDP differs."
    else:
        line = f"{headline.label} in {subject.last} are {moved(headline.effect[-1])}."
    return line + _peak(subject, headline)


def _against(baseline: float, scenario: float, unit: str) -> str:
    before, after = told_apart(baseline, scenario)
    against = "as" if before == after else f"against {before}{unit[:1]}"
    return f"{after}{unit}, {against} in the baseline"
