"""A root of a few equations that are costly to evaluate, and undefined where no equilibrium is.

SciPy's root finders cannot back away from a point at which the function raises.
"""

from collections.abc import Callable

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.errors import NoSolution
from cgemig.solver.closure import largest

MOST_STEPS = 40
MOST_HALVINGS = 8


class OutOfReach(NoSolution):
    """`gaps` are the errors at the best point found."""

    def __init__(self, reason: str, gaps: Floats | None = None) -> None:
        super().__init__(reason)
        self.gaps = np.zeros(1) if gaps is None else gaps


class Broyden:
    """Keeps its slopes, since the next year's problem is much like this one's."""

    def __init__(self, probes: Floats, tolerance: float) -> None:
        self.probes, self.tolerance = probes, tolerance
        self._slopes: Floats | None = None

    def root(self, gaps_at: Callable[[Floats], Floats], start: Floats) -> Floats:
        """The last call of `gaps_at` is at the root."""
        point, gaps = start, gaps_at(start)
        for _ in range(MOST_STEPS):
            if largest(gaps) < self.tolerance:
                return point
            fresh = self._slopes is None
            if self._slopes is None:
                probes = np.diag(self.probes)
                self._slopes = np.column_stack([gaps_at(point + p) - gaps for p in probes])
            try:
                point, gaps = self._improved(gaps_at, point, gaps, self._slopes)
            except OutOfReach:
                self._slopes = None
                if fresh:
                    raise
        raise OutOfReach("The search for it does not settle.", gaps)

    def _improved(
        self, gaps_at: Callable[[Floats], Floats], point: Floats, gaps: Floats, slopes: Floats
    ) -> tuple[Floats, Floats]:
        """Slopes are per probe, so that instruments in any unit weigh alike."""
        if np.linalg.svd(slopes, compute_uv=False)[-1] < 1e-13:
            raise OutOfReach("The instrument has no effect of its own on the outcome.", gaps)
        step, reason = -np.linalg.solve(slopes, gaps), "Moving the instrument brings it no nearer."
        for _ in range(MOST_HALVINGS):
            trial = point + step * self.probes
            try:
                found = gaps_at(trial)
            except NoSolution as error:
                reason = f"Going further fails. {error}"
            else:
                if np.linalg.norm(found) < np.linalg.norm(gaps):
                    self._slopes = slopes + np.outer(found - gaps - slopes @ step, step) / (
                        step @ step
                    )
                    return trial, found
            step = step / 2
        raise OutOfReach(reason, gaps)
