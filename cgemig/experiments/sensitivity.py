"""The runs that test a scenario's results, given a range for each uncertain value."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cgemig.core.errors import InputError, Place, Problems
from cgemig.core.options import Given
from cgemig.experiments.assumptions import Assumptions
from cgemig.experiments.ranges import Choice, Uncertain
from cgemig.experiments.sobol import sobol_design
from cgemig.experiments.variants import Variation, variant
from cgemig.study.runner import Runner
from cgemig.study.study import Study

MOST_DRAWS = 100_000
MOST_INDICES = 7  # under the default ranges, since each index costs a run in every sample


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Its runs are the study itself; each range's two ends, one at a time; then the draws."""

    study: Study
    overrides: Given
    ranges: Sequence[Uncertain]
    source: str  # of the ranges; empty for the defaults
    samples: int

    @property
    def name(self) -> str:
        return f"{self.study.scenario.name}_sensitivity"

    @property
    def ends(self) -> list[Variation]:
        return [each.at(end) for each in self.ranges for end in (0, 1)]

    @property
    def first_draw(self) -> int:
        return 1 + 2 * len(self.ranges)

    @property
    def indices(self) -> int:
        return len(self.ranges) if self.source else min(len(self.ranges), MOST_INDICES)

    @property
    def runs(self) -> int:
        return self.first_draw + self.samples * (self.indices + 2)

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions(self.study)

    @property
    def ends_in_words(self) -> list[str]:
        return [str(self.assumptions.varied(end)) for end in self.ends]

    @property
    def ranges_in_words(self) -> list[str]:
        return [f"{self.assumptions.words(r.key)}: {self.tried(r)}" for r in self.ranges]

    def tried(self, uncertain: Uncertain) -> str:
        """The ends of a range, as in '0.5 to 1.5 times its value'."""
        low, high = (self.assumptions.varied(uncertain.at(end)).shown_value for end in (0, 1))
        if isinstance(uncertain, Choice):
            return f"{low}, or {high}"
        return f"{uncertain.low:g} to {high}" if uncertain.multiplies else f"{low} to {high}"

    def drawn(self, shares: Iterable[float]) -> list[Variation]:
        return [each.at(share) for each, share in zip(self.ranges, shares, strict=True)]

    def varied(self, change: Sequence[Variation]) -> Study:
        return variant(self.study, self.overrides, change)


def open_sensitivity(
    study: Study,
    overrides: Given,
    ranges: Sequence[Uncertain],
    source: str,
    samples: int,
    runner: Runner,
) -> Sensitivity:
    """Both ends of every stated range, and a value between them, are checked before any run."""
    plan = Sensitivity(study, overrides, ranges, source, samples)
    problems, checked = Problems(), [study]
    if not ranges:
        problems.add(Place(), "no default range applies here. Give some with --ranges.")
    if plan.runs > MOST_DRAWS:
        problems.add(Place(f"--samples {samples}"), f"that is over {MOST_DRAWS:,} runs.")
    problems.raise_if_any()
    ends = [[end] for end in plan.ends] if source else []
    draws = map(plan.drawn, sobol_design([each.key for each in ranges], samples)[:1])
    for change in (*ends, *draws):
        try:
            checked.append(plan.varied(change))
        except InputError as error:
            problems.found += error.problems
    for _ in runner.prepared(checked[: 1 + len(ends)], problems):
        pass
    problems.found = problems.found or list(checked[-1].problems)  # as of a whole number's range
    problems.raise_if_any()
    return plan
