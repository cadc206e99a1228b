"""What a reader with a minute gets: the policy, its cost, a few figures, who gains and loses."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from cgemig.analysis.headlines import Headline
from cgemig.core.arrays import Floats
from cgemig.core.exhibit import Chart, Table
from cgemig.reporting.colours import INK
from cgemig.reporting.contents import choices, financing, gdp, winners
from cgemig.reporting.contents.changes import sentence
from cgemig.reporting.contents.layouts import last_year_bars, measure
from cgemig.reporting.contents.phrases import UNSEEN, amount, signed, told_apart, widest
from cgemig.reporting.contents.subject import BAND, Subject
from cgemig.reporting.document import FirstScreen, KeyFigure, Passage

MOST_ROWS = 3  # of the workbook; a longer list is given in full further down
MOST_FIGURES, FEWEST_FIGURES = 5, 4
SPARE = {"private_investment": "Private investment", "exports": "Exports"}  # for scant data
ORDER = ("gdp", "welfare", "poverty", "unemployment", "budget", "debt", "rural", "food", *SPARE)
CHART_HEIGHT = 250  # pixels, which leave the whole first screen in view on a laptop
SEEN = 0.005  # points or per cent; a figure that moves less gives way to another


def first_screen(subject: Subject, tables: Mapping[str, Table]) -> FirstScreen:
    economy, chart = subject.results.economy, winners.chart(subject, tables) or _sectors(subject)
    against = "" if subject.alone else ", against the baseline"
    return FirstScreen(
        (
            Passage("What is changed", tuple(_policy(subject))),
            Passage("What it costs", () if subject.alone else tuple(financing.cost(subject))),
        ),
        f"{economy.name} in {subject.last}{against}. Money is at {subject.price_year} prices.",
        tuple(_key_figure(subject, headline) for headline in _chosen(subject)),
        Passage("Read this before using the figures", subject.results.warnings, warning=True),
        winners.sides(subject, tables),
        replace(chart, height=CHART_HEIGHT),
    )


def rows_left_out(subject: Subject) -> bool:
    return len(subject.rows) > MOST_ROWS


def _policy(subject: Subject) -> Iterator[str]:
    if subject.alone:
        yield "Nothing. This is a baseline, with which scenarios are compared. It is no forecast."
        return
    rows = subject.rows
    shown = rows[1 - MOST_ROWS :] if rows_left_out(subject) else rows  # its own come last
    yield from (sentence(subject, row) for row in shown)
    if rows_left_out(subject):
        yield f"There are {len(rows) - len(shown)} more changes, which the summary lists."
    yield from (note for note in subject.results.changes if isinstance(note, str))
    if optimum := subject.results.optimum:
        yield choices.what_was_chosen(subject, optimum)
    if subject.nothing_differs:
        yield (
            "The scenario does not differ from its baseline. Settings define the model, so the "
            "baseline runs under them too: only shocks and targets make a difference."
        )


def _chosen(subject: Subject) -> list[Headline]:
    found = {headline.key: headline for headline in subject.headlines}
    if not subject.alone and financing.holds_its_balance(subject) and not subject.nothing_differs:
        found.pop("budget", None)
    if "debt" in found and not subject.alone and financing.holds_its_debt(subject):
        del found["debt"]
    for name, label in SPARE.items():
        if len(found.keys() & ORDER) < FEWEST_FIGURES and subject.has(name):
            found[name] = Headline(name, label, subject.unit(name), subject.paths(name))
    ranked = [found[key] for key in ORDER if key in found and not found[key].paths.is_empty]
    moving = [h for h in ranked[2:] if subject.alone or np.abs(h.effect).max() >= SEEN]
    chosen = [*ranked[:2], *moving][:MOST_FIGURES]
    return chosen + [h for h in ranked if h not in chosen][: max(FEWEST_FIGURES - len(chosen), 0)]


def _key_figure(subject: Subject, headline: Headline) -> KeyFigure:
    label = subject.welfare_name if headline.key == "welfare" else headline.label
    if subject.alone:
        return KeyFigure(label, *_level(subject, headline))
    unit, effect = " points" if headline.is_rate else "%", headline.effect
    detail = _against(subject, headline)
    if headline.key == "gdp" and (spent := gdp.at_market_prices(subject)) is not None:
        detail += f", as value added. At market prices: {signed(spent)}"
    if (peak := widest(effect)) is not None:
        detail += f". In {subject.years[peak]}: {signed(effect[peak], unit)}"
    if headline in subject.headlines and (band := subject.band(lambda d: _effect(d, headline.key))):
        low, high = (signed(edge[-1], "") for edge in band)
        ends = low if low == high else f"{low} to {high}"
        detail += f". {BAND[1] - BAND[0]}% of runs: {ends}{unit}"
    return KeyFigure(label, signed(effect[-1], unit), detail)


def _effect(draw: Subject, key: str) -> Floats:
    found = (headline.effect for headline in draw.headlines if headline.key == key)
    return next(found, np.zeros(len(draw.years)))  # a run leaves out what is zero all along


def _against(subject: Subject, headline: Headline) -> str:
    paths = headline.paths
    if headline.is_rate:
        before, after = told_apart(paths.baseline[-1], paths.scenario[-1])
        return f"{after}{headline.unit}, against {before}%"
    if headline.key == "food":
        return "relative to all consumer prices"
    if not abs(headline.effect[-1]) >= UNSEEN:
        return f"no change in {subject.last}"
    change = paths.difference[-1]
    size = amount(abs(change), headline.unit, subject.results.economy)
    each = " a head" if headline.key == "welfare" and subject.has_people else ""
    return f"{size}{each} {'more' if change >= 0 else 'less'} in {subject.last}"


def _level(subject: Subject, headline: Headline) -> tuple[str, str]:
    path = headline.paths.baseline
    if headline.is_rate:
        since = "" if subject.static else f", from {path[0]:z.1f}% in {subject.first}"
        return f"{path[-1]:z.1f}%", f"{headline.unit.removeprefix('% ')}{since}"
    if headline.key == "food":
        return signed(path[-1] - path[0]), f"since {subject.first}, relative to consumer prices"
    growth = f"{signed(headline.paths.baseline_growth)} a year over {subject.period}"
    level = amount(path[-1], headline.unit, subject.results.economy)
    return level, f"in {subject.last}" if subject.static else growth


def _sectors(subject: Subject) -> Chart:
    """This stands in where households cannot be told apart."""
    outline = subject.outline
    bars = [(outline.plain(p), INK, measure("gdp", items=p.members)) for p in outline.branches]
    return last_year_bars(subject, "first_screen", "Real GDP by sector", "gdp", bars)
