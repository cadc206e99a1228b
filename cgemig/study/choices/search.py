"""The search for the best amounts: IPOPT from several starts, with one solved path at each trial.

The programme is in the amounts alone. The equilibrium and the workbook's targets are solved inside
each trial, and the path's derivative gives exact gradients.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from cgemig.core.arrays import Flags, Floats
from cgemig.core.errors import NoSolution, Problems
from cgemig.core.optimum import Objective
from cgemig.solver.optimiser import Programme, minimise
from cgemig.study.choices.amounts import moves_of
from cgemig.study.choices.figures import Figures
from cgemig.study.choices.outcomes import Bound, Reading
from cgemig.study.choices.space import Space
from cgemig.study.plan import Plan
from cgemig.study.shocks import shocked
from cgemig.study.simulation import Progress, Simulation, quietly
from cgemig.study.targets.fitting import Fitting

SLOPE_TOLERANCE = 1e-7
MET = 1e-5  # a limit may be missed by what this much of a typical move would change
SAME_PLACE = 0.1  # in typical moves, over all amounts
PATIENCE = 10  # trials that may pass with the limits no nearer to being met
MOST_FAILURES = 10  # trials with no equilibrium, from one start


@dataclass(eq=False)
class Point:
    """`figures` are the objective and then each bound's outcome. `slopes` has a row for each."""

    values: Floats
    figures: Floats
    slopes: Floats | None = None


@dataclass(eq=False)
class Climb:
    """IPOPT's way from one start has this `best` point so far.

    If it ends at an optimum, `prices` are the objective's gains from raising each total, and then
    from raising each bound, by one.
    """

    label: str
    best: Point
    iterations: int = 0
    failures: int = 0
    nearer_at: int = 0  # the last trial that came clearly nearer to meeting the limits
    prices: Floats | None = None
    joined: "Climb | None" = None  # an earlier one, whose optimum it came close to


class _Enough(Exception):
    """A climb need go no further."""


class Search:
    """`pressed` fills when Ctrl-C is, and the search then ends after the trial in hand."""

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
        self._progress: Progress = fitting.progress
        fitting.progress = quietly
        readings = [objective[1], *(bound.reading for bound in bounds)]
        self._figures = Figures(fitting, readings, SLOPE_TOLERANCE)
        self.sense = -1.0 if self.objective.is_minimised else 1.0
        self._wanted = np.array([bound.limit.value for bound in bounds])
        self._sides = np.array([1.0 if bound.limit.side == "low" else -1.0 for bound in bounds])
        self._points: dict[bytes, Point | None] = {}
        self._latest: tuple[bytes, Simulation] | None = None
        self._sizes = np.ones(1 + len(bounds))  # of each figure's response to a typical move
        self.climbs: list[Climb] = []
        self.paths, self.failure = 0, ""

    def simulation(self, values: Floats) -> Simulation:
        """Each starts from the one before."""
        if self._latest is None or self._latest[0] != values.tobytes():
            problems, model = Problems(), self.fitting.model
            changes = [u.change(v) for u, v in zip(self.space.unknowns, values, strict=True)]
            plan: Plan = shocked(self._plan, changes, problems)
            if problems.found:
                raise NoSolution(str(problems.found[0]))
            near = self._latest[1].years if self._latest else model.baseline
            self.fitting.model = replace(model, plan=plan, near=near)
            self.paths += 1
            self._latest = values.tobytes(), self.fitting.solved()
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

    def slack(self, point: Point) -> Floats:
        """Each bound is this many typical moves away, and is broken where that is negative."""
        return np.asarray(self._sides * (point.figures[1:] - self._wanted) / self._sizes[1:])

    def broken(self, point: Point) -> Flags:
        return self.slack(point) < -MET

    def merit(self, point: Point) -> tuple[float, float]:
        """Points are ranked by how nearly they meet the limits, and then by the objective."""
        return self.slack(point)[self.broken(point)].sum(), self.sense * point.figures[0]

    def run(self, starts: int) -> Climb:
        """This gives the best of the climbs, which may still break a limit."""
        for label, values in islice(self.space.starts(), starts):
            self._progress(f"Choosing, from {label.lower()}", len(self.climbs), starts)
            if (start := self.point(self.space.inside(values))) is None:
                continue
            if not self.climbs:
                self._set_sizes(start)
            self.climbs.append(climb := Climb(label, start, nearer_at=self.paths))
            self._climb(climb, starts)
            if self.pressed or self.space.runaways(climb.best.values):
                break
        if not self.climbs:
            raise NoSolution(f"No start of the search has an equilibrium. {self.failure}")
        best = max(self.climbs, key=lambda climb: self.merit(climb.best))
        alike = (c for c in self.climbs if c.prices is not None and self.is_as_good(c, best))
        return next(alike, best)

    def is_as_good(self, one: Climb, other: Climb) -> bool:
        loss = self.sense * (other.best.figures[0] - one.best.figures[0]) / self._sizes[0]
        return bool(loss < 1e-3 and not self.broken(one.best).any())

    def _set_sizes(self, start: Point) -> None:
        """What a total keeps from moving is left out, since only the rest guides the search."""
        space = self.space
        whole = self.slopes(start) * space.scale * space.free
        allowed = whole.copy()
        for _, own in space.totals:
            moving = own & space.free
            allowed[:, moving] -= allowed[:, moving].mean(axis=1, keepdims=True)
        sizes = np.maximum(np.abs(allowed), 1e-2 * np.abs(whole)).max(axis=1)
        floor = 1e-7 * np.maximum(np.abs(start.figures), 1.0)
        self._responds, self._sizes = sizes > floor, np.maximum(sizes, 1e3 * floor)

    def _climb(self, climb: Climb, starts: int) -> None:
        space, free, kept = self.space, self.space.free, np.flatnonzero(self._responds[1:])
        scale, start = space.scale[free], climb.best.values
        totals = np.array([own[free] for _, own in space.totals]).reshape(-1, len(scale) or 1)
        if not free.any():
            climb.prices = np.zeros(len(self.bounds))
            return
        # Each total is a sum of amounts in typical moves, which its row's amounts share.
        units = np.array([space.scale[own][0] for _, own in space.totals])
        sums = totals @ (start[free] / scale)
        signs = np.concatenate([[-self.sense], self._sides[kept]]) / self._sizes[[0, *kept + 1]]

        visited: set[bytes] = set()  # IPOPT asks for slopes at its start and after each iteration

        def at(moves: Floats) -> Point | None:
            values = start.copy()
            values[free] = np.clip(moves * scale, space.low[free], space.high[free])
            return self._tried(climb, values)

        def figures(moves: Floats) -> Floats:
            if (point := at(moves)) is None:
                return np.full(1 + len(sums) + len(kept), np.nan)
            parts = signs[:1] * point.figures[:1], totals @ moves, self.slack(point)[kept]
            return np.concatenate(parts)

        def slopes(moves: Floats) -> Floats:
            if (point := at(moves)) is None:
                raise _Enough
            visited.add(moves.tobytes())
            climb.iterations = len(visited) - 1
            self._show(climb, starts)
            found = signs[:, None] * self.slopes(point)[[0, *kept + 1]][:, free] * scale
            return np.vstack([found[:1], totals, found[1:]])

        floor, ceiling = (np.r_[sums, np.full(len(kept), end)] for end in (0.0, np.inf))
        low, high = space.low[free] / scale, space.high[free] / scale
        programme = Programme(figures, slopes, low, high, floor, ceiling)
        try:
            ending = minimise(programme, start[free] / scale, self.fitting.model.solver.interface)
            end = at(ending.point) if ending.is_optimal else None
        except _Enough:
            return
        if end:
            gains = ending.multipliers * self._sizes[0]
            climb.best, climb.prices = end, np.zeros(len(sums) + len(self.bounds))
            climb.prices[: len(sums)] = gains[: len(sums)] / units
            climb.prices[len(sums) + kept] = gains[len(sums) :] * signs[1:]

    def _tried(self, climb: Climb, values: Floats) -> Point | None:
        is_stuck = self.broken(climb.best).any() and self.paths > climb.nearer_at + PATIENCE
        if self.pressed or climb.failures >= MOST_FAILURES or is_stuck:
            raise _Enough
        if np.allclose(values, climb.best.values, rtol=1e-14, atol=0):
            return climb.best
        is_new, point = values.tobytes() not in self._points, self.point(values)
        if point is None:
            climb.failures += is_new
            return None
        if self._keeps_totals(values) and self.merit(point) > self.merit(climb.best):
            if self.merit(point)[0] > 0.99 * self.merit(climb.best)[0]:
                climb.nearer_at = self.paths
            climb.best = point
        if point is climb.best and not self.broken(point).any() and self.space.runaways(values):
            raise _Enough
        for earlier in self.climbs[:-1]:
            distance = (np.abs(values - earlier.best.values) / self.space.scale).sum()
            if earlier.prices is not None and distance < SAME_PLACE:
                climb.joined, climb.iterations = earlier, climb.iterations + 1
                raise _Enough
        return point

    def _keeps_totals(self, values: Floats) -> bool:
        return all(
            abs(values[own].sum() - row.value) < 1e-7 * self.space.scale[own][0]
            for row, own in self.space.totals
        )

    def _show(self, climb: Climb, starts: int) -> None:
        name, value = self.objective.name.replace("_", " "), climb.best.figures[0]
        state = "limits not yet met" if self.broken(climb.best).any() else f"{name} {value:,.6g}"
        self._progress(f"Iteration {climb.iterations}: {state}. Start", len(self.climbs), starts)
