"""Trials of the amounts: each is one solved path, read for the objective and the limits.

The equilibrium and the workbook's targets are solved inside each trial, and the path's derivative
gives exact slopes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import NoSolution, Problems
from cgemig.core.optimum import Objective
from cgemig.study.choices.amounts import moves_of
from cgemig.study.choices.figures import Figures
from cgemig.study.choices.outcomes import Bound, Reading
from cgemig.study.choices.space import Space
from cgemig.study.rows.shocks import shocked
from cgemig.study.targets.fitting import Fitting
from cgemig.study.years.simulation import Progress, Simulation, quietly

SLOPE_TOLERANCE = 1e-7
MET = 1e-5  # a limit may be missed by what this much of a typical move would change
BINDS = 1e-3  # and binds if it is within this much
ALIKE = 3e-5  # values of the objective are alike within what this much would change
FINEST = 0.01  # the objective's size is at least this share of its largest response
NO_EFFECT = 1e-8  # of the terms that make up a figure; a usual move that does less is rounding


@dataclass(eq=False)
class Point:
    """`figures` are the objective and then each bound's outcome. `slopes` has a row for each."""

    values: Floats
    figures: Floats
    slopes: Floats | None = None


class Trials:
    """`pressed` fills when Ctrl-C is, and the search then ends after the trial in hand.

    `sizes` has each figure's response to a typical move, and `sense` is 1 if more is better.
    """

    def __init__(
        self,
        fitting: Fitting,
        space: Space,
        objective: tuple[Objective, Reading],
        bounds: Sequence[Bound],
        pressed: Sequence[int],
    ) -> None:
        self.fitting, self.space, self.bounds, self.pressed = fitting, space, bounds, pressed
        self.objective, self._plan = objective[0], fitting.model.plan
        self.progress: Progress = fitting.progress
        fitting.progress = quietly
        readings = [objective[1], *(bound.reading for bound in bounds)]
        self._figures = Figures(fitting, readings, SLOPE_TOLERANCE)
        self.sense = -1.0 if self.objective.is_minimised else 1.0
        self.sides = np.array([1.0 if bound.limit.side == "low" else -1.0 for bound in bounds])
        self._wanted = np.array([bound.limit.value for bound in bounds])
        self._points: dict[bytes, Point | None] = {}
        self._latest: tuple[bytes, Simulation] | None = None
        self._met: list[tuple[Floats, Floats]] = []  # amounts, and their distant targets' moves
        self._rounding: Floats | None = None
        self.sizes = np.ones(len(readings))
        self.responds: Flags = np.ones(len(readings), dtype=np.bool_)
        self.paths, self.failure = 0, ""

    def simulation(self, values: Floats) -> Simulation:
        """Each starts from the path before, and from the moves that met any distant targets at the
        nearest amounts. A survey's points lie too far apart for the last one's moves to serve."""
        if self._latest is None or self._latest[0] != values.tobytes():
            problems, model = Problems(), self.fitting.model
            changes = [u.change(v) for u, v in zip(self.space.unknowns, values, strict=True)]
            plan = shocked(self._plan, changes, problems)
            if problems.found:
                raise NoSolution(str(problems.found[0]))
            near = self._latest[1].years if self._latest else model.baseline
            self.fitting.model = replace(model, plan=plan, near=near)
            if self._met:
                gaps = [np.abs((values - known) / self.space.scale).sum() for known, _ in self._met]
                self.fitting.moves = self._met[int(np.argmin(gaps))][1]
            self.paths += 1
            self._latest = values.tobytes(), self.fitting.solved()
            self._met.append((values, self.fitting.moves))
        return self._latest[1]

    def point(self, values: Floats) -> Point | None:
        """There is none where there is no equilibrium."""
        key = values.tobytes()
        if key not in self._points:
            try:
                self._points[key] = Point(values, self._figures.values(self.simulation(values)))
            except NoSolution as error:
                self._points[key], self.failure = None, str(error)
        return self._points[key]

    def slopes(self, point: Point) -> Floats:
        if point.slopes is None:
            simulation = self.simulation(point.values)
            moves = moves_of(self.space.unknowns, self._plan, simulation)
            point.slopes = self._figures.slopes(simulation, moves)
        return point.slopes

    def gains(self, point: Point) -> Floats:
        """One more unit of each amount makes the objective this much better."""
        return np.asarray(self.sense * self.slopes(point)[0])

    def idle(self, point: Point) -> Flags:
        return np.asarray(~self.effects(point).any(axis=0))

    def effects(self, point: Point) -> Flags:
        """These figures (rows) move with these amounts (columns), as far as totals let them."""
        if self._rounding is None:
            gross = self._figures.gross(self.simulation(point.values))
            self._rounding = NO_EFFECT * np.maximum(gross, 1.0)[:, None]
        slopes = self.space.within_totals(self.slopes(point))
        return np.abs(slopes) * self.space.usual_move > self._rounding

    def set_sizes(self, first: Point, others: Sequence[Point]) -> None:
        """Slopes alone would not do, since a figure may be flat at the first point."""
        space = self.space
        whole = self.slopes(first) * space.scale * space.free
        sizes = np.maximum(np.abs(space.within_totals(whole)), 1e-2 * np.abs(whole)).max(axis=1)
        for other in others:
            distance = (np.abs(other.values - first.values) / space.scale).sum()
            sizes = np.maximum(sizes, np.abs(other.figures - first.figures) / max(distance, 1.0))
        floor = 1e-7 * np.maximum(np.abs(first.figures), 1.0)
        self.responds, self.sizes = sizes > floor, np.maximum(sizes, 1e3 * floor)
        # One strong amount must not blunt the search in the others, if the optimum is small.
        best = max((first, *others), key=self.merit).figures[0]
        self.sizes[0] *= np.clip(abs(best) / self.sizes[0], FINEST, 1.0)

    def slack(self, point: Point) -> Floats:
        """Each bound is this many typical moves away, and is broken where that is negative."""
        return np.asarray(self.sides * (point.figures[1:] - self._wanted) / self.sizes[1:])

    def broken(self, point: Point) -> Flags:
        return self.slack(point) < -MET

    def binding(self, point: Point) -> Flags:
        return self.slack(point) < BINDS

    def merit(self, point: Point) -> tuple[float, float]:
        """Points are ranked by how nearly they meet the limits, and then by the objective."""
        return self.slack(point)[self.broken(point)].sum(), self.sense * point.figures[0]

    def differ(self, one: Point, other: Point) -> bool:
        return bool((np.abs(one.figures - other.figures) > ALIKE * self.sizes).any())

    def beats(self, one: Point, other: Point, margin: float = ALIKE) -> bool:
        """It must do so by more than what this margin of a typical move would change."""
        (missed, value), (other_missed, other_value) = self.merit(one), self.merit(other)
        if missed or other_missed:
            return bool(missed > 0.99 * other_missed)
        return bool(value > other_value + margin * self.sizes[0])
