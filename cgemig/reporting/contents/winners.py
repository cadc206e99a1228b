"""Who gains and who loses, judged by the welfare of the same people in both runs.

A region's GDP grows when people arrive, and its average welfare falls if they are poor, though
nobody is worse off. So neither is used here.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from cgemig.analysis.fixed_groups import by_household, welfare_of_stayers
from cgemig.analysis.series import Paths
from cgemig.core.exhibit import Chart, Table, Trace
from cgemig.core.words import capitalised
from cgemig.reporting.colours import INK, shade
from cgemig.reporting.contents import who
from cgemig.reporting.contents.phrases import UNSEEN, count, signed, widest
from cgemig.reporting.contents.subject import Subject
from cgemig.reporting.document import Passage

MOST_NAMED = 3  # on each side
MOST_BARS = 12
FEW = 0.0025  # of all people; a smaller group of movers is not named
APART = 1.0  # points; a group's mean is given too if it is this far from its stayers' figure
MOVERS = {
    who.ANYWAY: "Those who would move anyway",
    who.ELSEWHERE: "Those moved, or kept from moving",
}


@dataclass(frozen=True)
class Group:
    name: str
    people: float
    effect: float
    average: float = np.nan  # of the whole household group, with its newcomers


def _households(subject: Subject, step: int = -1) -> list[Group]:
    """These are the people who stay in each household group. A baseline gives their growth."""
    welfare, names = welfare_of_stayers(subject.results), subject.outline.household_names
    effects = welfare.percent[step].tolist()
    if subject.alone:
        effects = [Paths(path, path).baseline_growth for path in welfare.baseline.T]
    accounts = subject.results.baseline.series["population"].items
    means = Paths(welfare.baseline, by_household(subject.results.scenario, "welfare")).percent[step]
    each = zip(subject.stayers.tolist(), effects, effects if subject.alone else means, strict=True)
    return [
        Group(capitalised(names[h]), *figures) for h, figures in zip(accounts, each, strict=True)
    ]


def _movers(subject: Subject, tables: Mapping[str, Table]) -> Iterator[Group]:
    if table := tables.get("stayers_and_movers"):
        thousands, effects = table.figures("other"), table.figures("effect")
        for label, name in MOVERS.items():
            if thousands.get(label, 0) >= FEW * thousands[who.EVERYONE]:
                yield Group(name, 1000 * thousands[label], effects[label])


def _line(subject: Subject, group: Group, unit: str = "%") -> str:
    size = f" ({count(group.people)} people)" if subject.has_people else ""
    line = f"{group.name}: {signed(group.effect, unit)}{size}"
    if abs(group.average - group.effect) >= APART:
        line += f", for those who stay. With the moves, the group's mean is {signed(group.average)}"
    return line


def _ranked(groups: list[Group], sign: int) -> list[Group]:
    return sorted((g for g in groups if sign * g.effect >= UNSEEN), key=lambda g: -sign * g.effect)


def sides(subject: Subject, tables: Mapping[str, Table]) -> tuple[Passage, ...]:
    if subject.alone:
        return _of_a_baseline(subject)
    groups = [*_households(subject), *_movers(subject, tables)]
    sizes = np.abs(np.nan_to_num(welfare_of_stayers(subject.results).percent)) @ subject.stayers
    peak = widest(sizes / subject.stayers.sum())
    found = []
    for sign, heading, verb in ((1, "Who gains most", "higher"), (-1, "Who loses most", "lower")):
        ranked = _ranked(groups, sign)
        lines = [
            f"{subject.welfare_name} in {subject.last} is {verb} {_whom(subject, ranked, groups)}"
        ]
        lines += [_line(subject, group) for group in ranked[:MOST_NAMED]]
        if peak is not None and (then := _ranked(_households(subject, peak), sign)):
            when = f"In {subject.years[peak]}, when effects peak, most for"
            lines.append(f"{when} {then[0].name}: {signed(then[0].effect)}")
        found.append(Passage(heading, tuple(lines)))
    return tuple(found)


def _whom(subject: Subject, some: list[Group], groups: list[Group]) -> str:
    if len(some) in (0, len(groups)):
        return "in every group:" if some else "in no group."
    if not subject.has_people:
        return f"in {len(some)} of {len(groups)} groups:"
    share = 100 * sum(group.people for group in some) / subject.paths("population").baseline[-1]
    return f"in groups with {share:.{0 if 1 <= share <= 99 else 2}f}% of people:"


def _of_a_baseline(subject: Subject) -> tuple[Passage, ...]:
    ranked = sorted(_households(subject), key=lambda group: -group.effect)
    shown = min(MOST_NAMED, len(ranked) // 2)
    if subject.static or not shown:
        return ()
    return tuple(
        Passage(
            f"Who gains {how}",
            (
                f"{subject.welfare_name} grows {how} over {subject.period} for:",
                *(_line(subject, group, "% a year") for group in groups[:shown]),
            ),
        )
        for how, groups in (("most", ranked), ("least", ranked[::-1]))
    )


def chart(subject: Subject, tables: Mapping[str, Table]) -> Chart | None:
    """Few regions get a bar for each class, many get a map, and otherwise groups are ranked."""
    outline, groups = subject.outline, _households(subject)
    if len(groups) < 2 or (subject.alone and subject.static):
        return None
    whose = " of those who stay" if subject.has_migration else ""
    title, unit = f"{subject.welfare_name}{whose}", subject.effect_unit
    bars = Chart("who_gains", title, "bar", (), (), "", unit)
    if table := tables.get(who.BY_REGION):
        regions = {part.label: part for part in outline.regions}
        names = [outline.plain(regions[row.label]) for row in table.rows[1:]]
        whole, *classes = np.array([row.cells for row in table.rows[1:]]).T[_effects(table)]
        if 0 < len(classes) * len(names) <= MOST_BARS:
            each = enumerate(zip(outline.classes, classes, strict=True))
            traces = tuple(Trace(part.label, values, shade(i)) for i, (part, values) in each)
            return replace(bars, x=tuple(names), traces=traces)
        if outline.rolls_up and subject.atlas.can_draw:
            effects = dict(zip((row.label for row in table.rows[1:]), whole, strict=True))
            values = np.array([effects.get(label, np.nan) for label in subject.atlas.labels])
            return subject.atlas.of(bars.name, title, unit, values)
    groups.sort(key=lambda group: -group.effect)
    if len(groups) > MOST_BARS:
        note = f"These are the first and last {MOST_BARS // 2} of {len(groups)} groups."
        bars, groups = (
            replace(bars, note=note),
            groups[: MOST_BARS // 2] + groups[-MOST_BARS // 2 :],
        )
    trace = Trace(unit, np.array([group.effect for group in groups]), INK)
    return replace(bars, x=tuple(group.name for group in groups), traces=(trace,))


def _effects(table: Table) -> list[bool]:
    """With several runs, the columns of a band stand among these."""
    return [column.signed for column in table.columns]
