"""The agents who stand for the CGE's workers, and their random numbers.

Every array has a row for each route and a column for each of its slots. A slot always holds a
worker of the route's origin, who weighs a move to its destination. When that worker goes, a like
one takes the slot, and the slot's contacts have someone at the destination.
"""

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cgemig.agents.layer.settings import AgentSettings
from cgemig.core.arrays import Flags, Floats, Ints, ratio


class Purpose(IntEnum):
    AWAY = auto()
    PAY = auto()
    PREFERRED = auto()
    SAVINGS = auto()
    FRIENDS = auto()
    DECISION = auto()
    CHANCE = auto()
    SPENDING = auto()


@dataclass(frozen=True)
class Lots:
    """Random numbers that depend on the key, year, purpose and slot, and on nothing else.

    So a scenario and its baseline draw the same ones, whatever their agents decide.
    """

    key: tuple[int, ...]

    def of(self, purpose: Purpose, step: int = 0) -> np.random.Generator:
        return np.random.default_rng([step, purpose, *self.key])


class Population:
    """A trait is drawn when a rule first asks for it."""

    def __init__(self, shape: tuple[int, int], settings: AgentSettings, lots: Lots) -> None:
        self.shape, self.settings, self.lots = shape, settings, lots
        self.away: Flags = self.uniform(Purpose.AWAY) < settings.contacts_away

    def uniform(self, purpose: Purpose, step: int = 0) -> Floats:
        return self.lots.of(purpose, step).random(self.shape)

    def dispersed_pay(self, purpose: Purpose, step: int = 0) -> Floats:
        """Log-normal multiples of a market's expected wage, with a mean of 1."""
        spread = self.settings.pay_spread
        return np.exp(self.lots.of(purpose, step).normal(-(spread**2) / 2, spread, self.shape))

    @cached_property
    def pay(self) -> Floats:
        return self.dispersed_pay(Purpose.PAY)

    @cached_property
    def preferred(self) -> Flags:
        return self.uniform(Purpose.PREFERRED) < self.settings.informal_preferred

    def neighbours(self, values: NDArray[Any], number: int) -> list[NDArray[Any]]:
        """The value at each neighbour. A route's slots form a ring, with half on either side."""
        reach = range(1, number // 2 + 1)
        return [np.roll(values, side * far, axis=1) for far in reach for side in (1, -1)]

    def neighbours_away(self, number: int) -> Ints:
        counts: Ints = np.sum(self.neighbours(self.away, number), axis=0, dtype=np.int8)
        return counts

    def has_friend_away(self) -> Flags:
        """Friends sit at random distances round the ring, the same ones every year."""
        number = self.settings.n_sector_friends
        distances = 1 + self.lots.of(Purpose.FRIENDS).choice(self.shape[1] - 1, number, False)
        found = np.zeros_like(self.away)
        for distance in distances:
            found |= np.roll(self.away, distance, axis=1)
        return found

    def savings(self) -> Floats:
        """In years of the origin's expected wage."""
        yearly = self.settings.n_sector_savings / self.settings.n_sector_saving_years
        return yearly * self.pay * self._years_saved

    @cached_property
    def _years_saved(self) -> Ints:
        """Drawn from the steady state of `save`, so that base flows neither grow nor fade."""
        return self.lots.of(Purpose.SAVINGS).geometric(self._spending_chance, self.shape)

    @property
    def _spending_chance(self) -> float:
        return 1 / self.settings.n_sector_saving_years

    def save(self, spent: Flags, step: int) -> None:
        """Adds a year's saving. Those who `spent` theirs on moving, and some others, start over."""
        restarts = spent | (self.uniform(Purpose.SPENDING, step) < self._spending_chance)
        self._years_saved = 1 + self._years_saved * ~restarts

    def move(self, accepts: Flags, chance: Floats, base_rate: Floats, step: int) -> Flags:
        """Those who accept and really get the chance go. Gives the movers beyond the base flow.

        The base flow only makes up for the old ties that lapse. So it takes a larger flow to add
        contacts at the destination, and with a smaller one they dwindle.
        """
        lot, accepting = self.uniform(Purpose.CHANCE, step), accepts.mean(axis=1)
        usual_chance = ratio(base_rate, accepting)
        extra_movers = accepts & (lot >= usual_chance[:, None]) & (lot < chance[:, None])
        shortfall, steady = base_rate - chance * accepting, self.settings.contacts_away
        lapses = lot < (shortfall * (1 - steady) / steady)[:, None]
        self.away = (self.away & ~lapses) | extra_movers
        return extra_movers
