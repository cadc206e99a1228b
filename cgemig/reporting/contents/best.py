"""Scenarios that share a baseline are ranked for each group of people, by its welfare per head."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cgemig.analysis.appraisal import Appraisal
from cgemig.analysis.fixed_groups import welfare_of_stayers
from cgemig.analysis.outline import Part
from cgemig.analysis.series import Paths, columns, percent_change
from cgemig.core.arrays import Floats, ratio
from cgemig.core.exhibit import Cell, Chart, Column, Row, Table, Trace
from cgemig.core.words import joined
from cgemig.reporting.contents.financing import revenue_given_up
from cgemig.reporting.contents.phrases import UNSEEN, amount, signed
from cgemig.reporting.contents.subject import Subject

HEADING = "Which is best for whom"
NO_COST = "none"
CLOSE = 0.01  # of the best effect; a scenario that is this near ties with it
STANDARD_ERRORS = 2  # by which the means of agents' runs must differ
MOST_CLASSES = 4  # that get a sentence each
MOST_IN_CHART = 40  # groups


@dataclass(frozen=True, eq=False)
class Verdict:
    """Each scenario has an effect in per cent, and a standard error where agents decide."""

    names: Sequence[str]
    effects: Floats
    errors: Floats

    @property
    def top(self) -> int:
        return int(np.argmax(self.effects))

    @cached_property
    def tied(self) -> list[int]:
        """The best scenario is among these, which are in the order of `names`."""
        best = self.effects[self.top]
        noise = STANDARD_ERRORS * np.hypot(self.errors, self.errors[self.top])
        near = np.maximum(noise, max(UNSEEN, CLOSE * abs(best)))
        return np.flatnonzero(best - self.effects < near).tolist()

    @property
    def sign(self) -> int:
        """The best effect is a gain (1), a loss (-1), or too small to tell (0)."""
        best = self.effects[self.top]
        is_clear = abs(best) >= max(UNSEEN, STANDARD_ERRORS * self.errors[self.top])
        return int(np.sign(best)) if is_clear else 0

    @property
    def words(self) -> str:
        best = joined([self.names[i] for i in self.tied])
        alike = len(self.tied) == len(self.names)
        if self.sign > 0:
            return best if len(self.tied) == 1 else f"a tie: {best}"
        if self.sign < 0:
            return "all lose alike" if alike else f"all lose; least under {best}"
        return "no change under any" if alike else f"none gains; no change under {best}"

    @property
    def clause(self) -> str:
        """A sentence takes this, where a table's cell takes the `words`."""
        if self.sign <= 0:
            return self.words
        best = joined([self.names[i] for i in self.tied])
        return f"{best} is best" if len(self.tied) == 1 else f"{best} tie for best"


@dataclass(frozen=True, eq=False)
class Standing:
    """A group has a path of welfare under each scenario, and so two verdicts."""

    group: Part
    paths: list[Paths]
    last_year: Verdict
    whole_period: Verdict

    @property
    def depends_on_the_year(self) -> bool:
        one, other = self.last_year, self.whole_period
        return one.sign != other.sign or not set(one.tied) & set(other.tied)


@dataclass(frozen=True, eq=False)
class Ranking:
    """`ending` tells the tables of a second ranking from those of the first, and `among` their
    titles. The first scenario speaks for all on the data, the years and the discount rate."""

    subjects: Sequence[Subject]
    ending: str = ""
    among: str = ""

    @property
    def first(self) -> Subject:
        return self.subjects[0]

    @cached_property
    def names(self) -> list[str]:
        return [subject.results.scenario.name for subject in self.subjects]

    @cached_property
    def standings(self) -> list[Standing]:
        return self._standings(self.first.outline.households)

    def _standings(self, groups: Sequence[Part]) -> list[Standing]:
        paths = [_welfare(subject, subject.stayers, groups) for subject in self.subjects]
        effects = np.array([self._effects(own) for own in paths])  # scenarios x groups x 2
        errors = np.zeros_like(effects)
        for i, subject in enumerate(self.subjects):
            if runs := [self._effects(_welfare(d, subject.stayers, groups)) for d in subject.draws]:
                errors[i] = np.std(runs, axis=0, ddof=1) / np.sqrt(len(runs))
        return [
            Standing(
                group,
                [own[j] for own in paths],
                Verdict(self.names, effects[:, j, 0], errors[:, j, 0]),
                Verdict(self.names, effects[:, j, 1], errors[:, j, 1]),
            )
            for j, group in enumerate(groups)
            if np.isfinite(effects[:, j]).all()
        ]

    def _effects(self, paths: list[Paths]) -> Floats:
        """Each group has its effect in the last year, and on the present value of all years."""
        worth = self.first.present_value
        return np.array(
            [(p.percent[-1], percent_change(worth(p.baseline), worth(p.scenario))) for p in paths]
        )

    def sentences(self) -> Iterator[str]:
        """The nation, its classes, towns and country get a full answer, and areas a short one."""
        outline = self.first.outline
        found = {standing.group.members: standing for standing in self.standings}
        people = "Those who stay" if self.first.fixed_groups else "Households"
        everyone = outline.households[0]
        classes = outline.classes if len(outline.classes) <= MOST_CLASSES else []
        named = [(part.label, part.members) for part in (everyone, *classes)]
        if outline.rural:
            rural = outline.households_in(Part("", "", outline.rural))
            named.append((f"{people} in urban areas", everyone.members - rural))
            named.append((f"{people} in rural areas", rural))
        for label, members in named:
            if standing := found.pop(members, None):
                yield f"{label}: {self._answer(standing)}{self._over_the_period(standing)}"
        places: dict[str, list[str]] = {}
        for area in outline.areas:
            if standing := found.get(outline.households_in(area)):
                answer = f"{standing.last_year.clause}.{self._over_the_period(standing)}"
                places.setdefault(answer, []).append(outline.plain(area))
        for answer, names in places.items():
            yield f"{people} in {joined(names)}: {answer}"

    def _answer(self, standing: Standing) -> str:
        verdict, first = standing.last_year, self.first
        effect, line = verdict.effects[verdict.top], verdict.clause
        if verdict.sign:
            change = abs(standing.paths[verdict.top].difference[-1])
            size = amount(change, first.unit("welfare"), first.results.economy)
            each = " a head" if first.has_people and first.results.economy.currency else ""
            line += f", at {signed(effect)} ({size}{each} {'more' if effect > 0 else 'less'})"
        line += "."
        if verdict.sign > 0:
            cost = self._cost(verdict)
            when = "" if first.static or cost == NO_COST else f" over {first.period}, discounted"
            line += f" Direct cost{when}: {cost}."
        if behind := [i for i in np.argsort(-verdict.effects) if i not in verdict.tied]:
            others = [f"{self.names[i]} ({signed(verdict.effects[i])})" for i in behind]
            line += f" Next is {others[0]}{f', and last {others[-1]}' if others[1:] else ''}."
        return line

    def _over_the_period(self, standing: Standing) -> str:
        if not standing.depends_on_the_year:
            return ""
        return f" But over {self.first.period} as a whole, {standing.whole_period.clause}."

    def _cost(self, verdict: Verdict) -> str:
        costs = [_cost_in_words(self.subjects[i]) for i in verdict.tied]
        if len(set(costs)) == 1:
            return costs[0]
        return "; ".join(f"{c} ({self.names[i]})" for i, c in zip(verdict.tied, costs, strict=True))

    @property
    def measure(self) -> str:
        return f"{self.first.welfare_name.lower()} in {self.first.last}"

    def tables(self) -> list[Table]:
        """Where regions are many, and so stand in groups, a further table has each."""
        first, outline = self.first, self.first.outline
        title = f"{first.welfare_name} under each scenario, {first.effect_unit}{self.among}"
        heading = Table(
            f"welfare_by_group{self.ending}", "Welfare by group", title, "Households", self._whose
        )
        rows = (
            Row(s.group.label, tuple(s.last_year.effects.tolist()), s.group.depth)
            for s in self.standings
        )
        each = heading.filled((Column(name, "effect", 2) for name in self.names), rows)
        found = [self._best("group", self.standings), replace(each, folded=True)]
        if outline.rolls_up:
            regions = [replace(r, members=outline.households_in(r)) for r in outline.regions]
            found.append(replace(self._best("region", self._standings(regions)), folded=True))
        return found

    def _best(self, what: str, standings: list[Standing]) -> Table:
        first, rows = self.first, []
        headings = [
            Column(f"Best in {first.last}"),
            Column("Its direct cost"),
            Column(f"Baseline {first.last}, {first.unit('welfare')}", "baseline"),
            Column("Under the best", "scenario"),
            Column("Change, %", "effect", 2),
            *([] if first.static else [Column(f"Best over {first.period}")]),
        ]
        for standing in standings:
            verdict = standing.last_year
            best = standing.paths[verdict.top]
            figures = map(float, (best.baseline[-1], best.scenario[-1], best.percent[-1]))
            cells: tuple[Cell, ...] = (verdict.words, self._cost(verdict), *figures)
            if not first.static:
                cells += (standing.whole_period.words,)
            rows.append(Row(standing.group.label, cells, standing.group.depth))
        title = f"The best scenario for each {what}, by {self.measure}{self.among}"
        name, note = f"best_by_{what}{self.ending}", f"{self._whose} {self._how}".strip()
        return Table(name, f"Best by {what}", title, "Households", note).filled(headings, rows)

    @property
    def _whose(self) -> str:
        if not self.first.fixed_groups:
            return ""
        return (
            "A place's figures are of those who stay there, since its average also changes with "
            "who arrives and leaves. The nation's figures, and those of its classes, are averages "
            "that include those who move."
        )

    @property
    def _how(self) -> str:
        first = self.first
        note = f"Effects tie if they are within {CLOSE:.0%} of the best one, or {UNSEEN} points"
        if any(subject.draws for subject in self.subjects):
            note += f", or {STANDARD_ERRORS} standard errors of the agents' runs"
        note += (
            ". Direct cost is the budget's extra spending and the revenue that it gives up, on the "
            "whole scenario and not on one group"
        )
        if first.static:
            return f"{note}."
        return (
            f"{note}, as a present value. The last column ranks by the welfare of all years, "
            f"{first.discounted}, so a policy that ends before {first.last} counts there."
        )

    def charts(self) -> list[Chart]:
        """Where groups are many, places are not split by class."""
        first, shown = self.first, self.standings
        if len(shown) > MOST_IN_CHART:
            national = 1 + len(first.outline.classes)
            shown = [s for i, s in enumerate(shown) if i < national or not s.group.depth]
        traces = tuple(Trace(s.group.label, s.last_year.effects) for s in shown[:MOST_IN_CHART])
        title = f"{first.welfare_name} under each scenario{self.among}"
        name, names = f"welfare_by_group{self.ending}", tuple(self.names)
        chart = Chart(name, title, "heatmap", names, traces, "", "", self._whose)
        return [replace(chart, cell_unit=first.effect_unit, signed=True)] if traces[1:] else []


def _welfare(subject: Subject, stayers: Floats, groups: Sequence[Part]) -> list[Paths]:
    """The nation and its classes have their average. A place has the welfare of those who stay,
    as in the scenario's own table by region and class."""
    outline, results = subject.outline, subject.results
    people = results.baseline.series["population"]
    weights = np.array([columns(people, items=group.members) for group in groups], float)
    if subject.has_people:
        weights = ratio(weights * stayers, (weights @ stayers)[:, None], np.nan)
    before, after = (weights @ path.T for path in vars(welfare_of_stayers(results)).values())
    national = {part.members for part in (outline.households[0], *outline.classes)}
    return [
        subject.paths("welfare", items=group.members)
        if group.members in national
        else Paths(before[j], after[j])
        for j, group in enumerate(groups)
    ]


def _cost_in_words(subject: Subject) -> str:
    appraisal = Appraisal.of(subject.results)
    parts = (
        (appraisal.cost if appraisal else 0.0, "more spending", "less spending"),
        (revenue_given_up(subject), "less tax", "more tax"),
    )
    said = [f"{subject.money(abs(x))} {up if x > 0 else down}" for x, up, down in parts if x]
    return " and ".join(said) or NO_COST
