"""The search for the best amounts. It surveys the bounds, climbs from the most promising points,
and then challenges the best optimum with others that differ from it in plain ways."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from cgemig.core.arrays import Flags
from cgemig.core.errors import NoSolution
from cgemig.study.choices.climb import Climb
from cgemig.study.choices.survey import Candidates, Survey
from cgemig.study.choices.trials import ALIKE, Point, Trials

MOST_CHALLENGES = 5


class Search:
    def __init__(self, trials: Trials, starts: int) -> None:
        self.trials, self.space, self.starts = trials, trials.space, starts
        self.survey = Survey(trials)
        self.surveyed: dict[Point, str] = {}  # each with its label
        self.climbs: list[Climb] = []

    def run(self) -> Climb:
        """This gives the best of the climbs, which may still break a limit."""
        self._look_around()
        for point in self._by_prominence()[: self.starts]:
            climb = self._climb(point)
            if self.trials.pressed or climb.has_run_away:
                return self._best()
        for _ in range(MOST_CHALLENGES):
            best = self._best()
            rival = self._rival(best)
            if not rival or not self.trials.beats(self._climb(rival).best, best.best):
                break
        return self._best()

    def _best(self) -> Climb:
        """Among equals, one that converged comes first."""
        ranked = sorted(self.climbs, key=lambda climb: self.trials.merit(climb.best), reverse=True)
        alike = (climb for climb in ranked if not self.trials.beats(ranked[0].best, climb.best))
        return next((climb for climb in alike if climb.has_converged), ranked[0])

    def _tried(self, candidates: Candidates) -> Iterator[Point]:
        """This gives the new points that have an equilibrium."""
        trials = self.trials
        for label, values in candidates:
            if trials.pressed and self.surveyed:
                return
            if any(self.space.are_alike(values, known.values) for known in self.surveyed):
                continue
            self._say(f"Choosing: trial {trials.paths + 1}")
            if point := trials.point(values):
                self.surveyed[point] = label
                yield point

    def _look_around(self) -> None:
        """Slopes are taken only until each row has shown an effect."""
        trials = self.trials
        effects = np.zeros((len(trials.sizes), len(self.space.unknowns)), dtype=np.bool_)
        for point in self._tried(chain(self.survey.usual(), self.survey.wider(self.starts))):
            if len(self.surveyed) == 1 or self._idle(effects):
                effects |= trials.effects(point)
        if not self.surveyed:
            raise NoSolution(f"No start of the search has an equilibrium. {trials.failure}")
        if self._idle(effects) and not trials.pressed:
            raise NoSolution("\n".join(self._idle(effects)))
        first, *others = self.surveyed
        trials.set_sizes(first, others)

    def _idle(self, effects: Flags) -> list[str]:
        """A row may serve a limit alone, provided that another moves the objective."""
        trials, lines = self.trials, []
        for row, own in self.space.rows:
            if self.space.free[own].any() and not (effects[0].any() and effects[:, own].any()):
                what = "how this total is split" if row.total is not None else "this choice"
                lines.append(
                    f"{row.place('instrument')}: {what} has no effect on the objective, "
                    f"{trials.objective.label}, so no amount is best: {row}. Change the row's "
                    "instrument, years or bounds, or the setting objective."
                )
        return lines

    def _by_prominence(self) -> list[Point]:
        """The best point comes first. The others go by how many neighbours they beat, out to the
        nearest that is better, so that each hill gets a start before any gets two."""
        ranked = sorted(self.surveyed, key=self.trials.merit, reverse=True)
        widths = np.where(self.space.free, self.survey.high - self.survey.low, 1.0)
        places = np.array([point.values / widths for point in ranked])
        beaten = [len(ranked)]
        for rank in range(1, len(ranked)):
            distances = np.linalg.norm(places - places[rank], axis=1)
            beaten.append(np.sum(distances < distances[:rank].min()))
        return [ranked[rank] for rank in np.argsort(-np.array(beaten), kind="stable")]

    def _climb(self, start: Point) -> Climb:
        climb = Climb(self.surveyed[start], start, self.trials)
        self.climbs.append(climb)
        climb.run(self._show)
        return climb

    def _rival(self, climb: Climb) -> Point | None:
        """A rival meets the limits, and any slack that it leaves counts at their prices."""
        trials, best = self.trials, climb.best
        if trials.pressed or climb.has_run_away or trials.broken(best).any():
            return None
        rivals = self._tried(self.survey.rivals(best, climb.prices_of_limits))
        allowed = [rival for rival in rivals if not trials.broken(rival).any()]

        def promise(rival: Point) -> float:
            change = rival.figures - best.figures
            return float(trials.sense * change[0] - climb.prices_of_limits @ change[1:])

        rival = max(allowed, key=promise, default=None)
        return rival if rival and promise(rival) > ALIKE * trials.sizes[0] else None

    def _show(self, climb: Climb) -> None:
        trials = self.trials
        name, value = trials.objective.name.replace("_", " "), climb.best.figures[0]
        state = "limits not yet met" if trials.broken(climb.best).any() else f"{name} {value:,.6g}"
        self._say(f"Iteration {climb.iterations}: {state}")

    def _say(self, task: str) -> None:
        count = len(self.climbs)
        self.trials.progress(f"{task}. Start", count, max(count, self.starts))
