"""What happened, in plain sentences made from the results."""

from collections.abc import Iterator, Mapping

import numpy as np

from cgemig.analysis.headlines import Headline, headline_paths
from cgemig.analysis.series import Paths, present_value
from cgemig.reporting.contents import who
from cgemig.reporting.contents.bands import NOISE
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.contents.welfare import discount_rate
from cgemig.reporting.document import Grid
from cgemig.reporting.text import number

UNSEEN = 0.0005  # per cent or points; a smaller effect would be printed as zero


def story(subject: Subject, tables: Mapping[str, Grid]) -> tuple[str, ...]:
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
            lines += _who(subject, tables)
        elif headline.key != "class":
            lines.append(_other(subject, headline))
    return tuple(lines)


def _nothing_differs(subject: Subject) -> bool:
    baseline = subject.results.baseline.series
    return all(
        np.allclose(series.values, baseline[name].values, rtol=1e-9, atol=1e-6, equal_nan=True)
        for name, series in subject.results.scenario.series.items()
    )


def _figure(value: float) -> str:
    """Two digits, or three, are what a sentence can carry."""
    size = abs(value)
    return number(value, 0 if size >= 100 else 1 if size >= 1 else 2 if size >= 0.01 else 3)


def _moved(effect: float, unit: str = "%") -> str:
    if not abs(effect) >= UNSEEN:
        return "unchanged"
    return f"{_figure(abs(effect))}{unit} {'higher' if effect > 0 else 'lower'}"


def _when(subject: Subject) -> str:
    return "" if subject.static else f" in {subject.last}"


def _of_a_baseline(subject: Subject, headline: Headline) -> str:
    path, opening = headline.paths.baseline, f"{headline.label} ({headline.unit})"
    if subject.static:
        return f"{opening}: {_figure(path[0])}."
    ends = f"{opening}: from {_figure(path[0])} in {subject.first}"
    ends += f" to {_figure(path[-1])} in {subject.last}"
    return (
        f"{ends}."
        if headline.is_rate
        else f"{ends}, or {headline.paths.baseline_growth:z.2f}% a year."
    )


def _peak(subject: Subject, headline: Headline) -> str:
    """The last year can hide a policy that has ended by then."""
    effect = np.nan_to_num(headline.effect)
    year = int(np.abs(effect).argmax())
    if abs(effect[year]) < max(1.5 * abs(effect[-1]), 0.01):
        return ""
    moved = _moved(effect[year], " points" if headline.is_rate else "%")
    return f" The gap is widest in {subject.years[year]}, at {moved}."


def _gdp(subject: Subject, headline: Headline) -> Iterator[str]:
    paths, moved = headline.paths, _moved(headline.effect[-1])
    against = "from" if moved == "unchanged" else "than in"
    line = f"Real GDP{_when(subject)} is {moved} {against} the baseline."
    if not subject.static and abs(paths.deviation) >= 0.005:
        line += f" It grows by {paths.scenario_growth:z.2f}% a year"
        line += f" instead of {paths.baseline_growth:z.2f}%."
    yield line + _peak(subject, headline)
    if band := subject.band(lambda draw: draw.paths("gdp").percent):
        gains = sum(draw.paths("gdp").percent[-1] > NOISE for draw in subject.draws)
        yield (
            f"That is the mean of {len(subject.draws)} runs. In nine out of ten the effect is "
            f"between {band[0][-1]:+z.2f}% and {band[1][-1]:+z.2f}%, and it is positive in {gains} "
            f"of the {len(subject.draws)}. This spread is the agents' sampling noise and herding, "
            "not a forecast interval."
        )
    effects = {a.label: subject.paths("gdp", a.members).percent[-1] for a in subject.areas("gdp")}
    if not effects:
        parts = subject.outline.branches
        effects = {p.label: subject.paths("gdp", items=p.members).percent[-1] for p in parts}
    yield from _extremes("GDP", effects)


def _extremes(what: str, effects: Mapping[str, float]) -> Iterator[str]:
    ranked = sorted((effect, label) for label, effect in effects.items() if np.isfinite(effect))
    if len(ranked) > 1 and ranked[-1][0] - ranked[0][0] >= UNSEEN:
        (worst, last), (best, first) = ranked[0], ranked[-1]
        yield f"{what} does best in {first} ({_moved(best)}) and worst in {last} ({_moved(worst)})."


def _welfare(subject: Subject, headline: Headline, classes: list[Headline]) -> Iterator[str]:
    what = "Welfare per head" if subject.has_people else "Households' welfare"
    line = f"{what}{_when(subject)} is {_moved(headline.effect[-1])}."
    if classes:
        each = [f"{h.label.removeprefix('Welfare: ')}, {_moved(h.effect[-1])}" for h in classes]
        line += f" By group: {'; '.join(each)}."
    yield line + _peak(subject, headline)
    if not classes:
        parts = subject.outline.households[1:]
        yield from _extremes(
            "Welfare",
            {p.label: subject.paths("welfare", items=p.members).percent[-1] for p in parts},
        )
    worth = present_value(subject.paths("equivalent_variation").scenario, discount_rate(subject))
    over = "" if subject.static else f", as a present value over {subject.period}"
    yield (
        f"Together, households {'gain' if worth >= 0 else 'lose'} the equivalent of "
        f"{_figure(abs(worth))} ({subject.unit('equivalent_variation')}){over}."
    )


def _who(subject: Subject, tables: Mapping[str, Grid]) -> Iterator[str]:
    if "stayers_and_movers" in tables:
        effects = tables["stayers_and_movers"].figures("effect")
        labels = [label for label in (who.STAY, who.MOVE, who.DIVERTED) if label in effects]
        each = [f"{_moved(effects[label])} for {label.lower()}" for label in labels]
        yield f"Following the same people, welfare is {'; '.join(each)}."
    if "poverty" in tables and subject.results.economy.bands:
        before, after = (tables["poverty"].figures(run) for run in ("baseline", "scenario"))
        if who.HEADCOUNT in after:
            yield (
                f"{after[who.HEADCOUNT]:.1f}% of people are below the poverty line"
                f"{_when(subject)}, against {before[who.HEADCOUNT]:.1f}% in the baseline. "
                f"The Gini index is {after[who.GINI]:.1f}, against {before[who.GINI]:.1f}."
            )


def _other(subject: Subject, headline: Headline) -> str:
    if not headline.is_rate:
        line = f"{headline.label}{_when(subject)} are {_moved(headline.effect[-1])}."
    else:
        line = _rate(subject, headline.key, headline.paths)
    return line + _peak(subject, headline)


def _rate(subject: Subject, key: str, paths: Paths) -> str:
    forms = {
        "rural": "{}% of people live in rural areas",
        "unemployment": "Unemployment is {}%",
        "budget": "The budget balance is {}% of GDP",
    }
    decimals = 1 if abs(paths.difference[-1]) >= 0.1 else 2
    before, after = (number(path[-1], decimals) for path in (paths.baseline, paths.scenario))
    against = "as in the baseline" if before == after else f"against {before}% in the baseline"
    return f"{forms[key].format(after)}{_when(subject)}, {against}."
