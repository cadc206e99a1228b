"""SAM multipliers at fixed prices (Pyatt and Round 1979), and the linkages between regions.

Endogenous accounts spend each unit that they receive in the shares A of their column, so an
injection x raises their incomes by (I - A)^-1 x. That inverse is dense, and is never formed here:
one sparse factorisation answers each question.
"""

from collections.abc import Collection

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cgemig.core.arrays import Floats, ratio
from cgemig.core.errors import InputError, Place, Problems, unknown
from cgemig.core.sam import FACTORS, TAXES, Account, Role, Sam

EXOGENOUS = (Role.GOVERNMENT, *TAXES, Role.SAVINGS_INVESTMENT, Role.STOCKS, Role.REST_OF_WORLD)
PRODUCERS = (Role.ACTIVITY, Role.SECTOR)
ENDLESS = 1e8  # a multiplier this large means that nothing leaks


def accounts_named(sam: Sam, words: Collection[str]) -> set[str]:
    """An account is picked by its name or its role, in any case."""
    known: dict[str, set[str]] = {}
    for account in sam.accounts:
        for word in (account.name, account.role.value):
            known.setdefault(word.casefold(), set()).add(account.name)
    problems = Problems()
    for word in words:
        if word.casefold() not in known:
            problems.add(Place(f"--exogenous {word}"), unknown("account or role", word, known))
    problems.raise_if_any()
    return {name for word in words for name in known[word.casefold()]}


class Multipliers:
    """`exogenous` names accounts to hold fixed besides government, savings and the world."""

    def __init__(
        self, sam: Sam, exogenous: Collection[str] = (), place: Place | None = None
    ) -> None:
        self._sam = sam
        self._inside = np.flatnonzero(
            [
                account.role not in EXOGENOUS and account.name not in exogenous and total != 0
                for account, total in zip(sam.accounts, sam.payments, strict=True)
            ]
        )
        self.accounts: tuple[Account, ...] = tuple(sam.accounts[i] for i in self._inside)
        self._totals = sam.payments[self._inside]
        self._shares = (sam.matrix[:, self._inside] / self._totals).tocsr()
        leontief = sparse.eye_array(len(self._inside)) - self._shares[self._inside]
        try:
            self._factors = splu(leontief.tocsc(), permc_spec="MMD_AT_PLUS_A")
            finite = np.abs(self._factors.solve(np.ones(len(self._inside)))).max() < ENDLESS
        except (RuntimeError, ValueError):
            finite = False
        if not finite:
            raise InputError.at(
                place or Place(),
                "multipliers need spending that leaks from endogenous accounts to exogenous ones, "
                "and some here never does. Name the accounts to hold fixed with --exogenous.",
            )

    def matrix(self) -> Floats:
        """A multiplier is the rise in the row's income for a unit injected into the column."""
        return self._solve(np.eye(len(self.accounts)))

    def effects(self) -> dict[str, Floats]:
        """A unit injected into each account raises each total of the economy by this much."""
        return {name: self._solve(weights, "T") for name, weights in self._measures().items()}

    def linkages(self) -> dict[str, Floats]:
        """Rasmussen's indices come in the producers' order. The average producer has 1.

        Backward: the output that a producer draws from all. Forward: what all draw from it.
        """
        producers = self._has_role(*PRODUCERS)
        sums = {"backward": self._solve(producers, "T"), "forward": self._solve(producers)}
        return {name: s[producers > 0] / s[producers > 0].mean() for name, s in sums.items()}

    def regions(self) -> tuple[str, ...]:
        """Only the regions that produce are listed."""
        return tuple(dict.fromkeys(a.region for a in self.accounts if a.role in PRODUCERS))

    def between_regions(self) -> tuple[tuple[str, ...], dict[str, Floats]]:
        """The regions that gain come with each measure's gains (rows) from a unit of demand
        for the output of each producing region (columns), spread as that output is.
        """
        located = np.array([account.region for account in self.accounts])
        output = self._has_role(*PRODUCERS) * self._totals
        demand = np.where(located[:, None] == np.array(self.regions()), output[:, None], 0.0)
        incomes = self._solve(ratio(demand, demand.sum(axis=0)))
        measures = {name: w for name, w in self._measures().items() if name != "imports"}
        counted = np.any([weights != 0 for weights in measures.values()], axis=0)
        gainers = tuple(dict.fromkeys(located[counted].tolist()))
        member = sparse.csr_array(np.array(gainers)[:, None] == located)
        return gainers, {name: (member * w) @ incomes for name, w in measures.items()}

    def _measures(self) -> dict[str, Floats]:
        """One more unit of each account's income adds this to each total."""
        producers, goods = self._has_role(*PRODUCERS), self._has_role(Role.COMMODITY, *PRODUCERS)
        return {
            "output": producers,
            "value_added": producers * self._share_paid_to(*FACTORS),
            "labour_income": producers * self._share_paid_to(Role.LABOUR),
            "household_income": self._has_role(Role.HOUSEHOLD),
            "imports": goods * self._share_paid_to(Role.REST_OF_WORLD),
        }

    def _has_role(self, *roles: Role) -> Floats:
        return np.array([account.role in roles for account in self.accounts], dtype=np.float64)

    def _share_paid_to(self, *roles: Role) -> Floats:
        return np.asarray(self._shares[self._sam.positions(*roles)].sum(axis=0), dtype=np.float64)

    def _solve(self, injections: Floats, transposed: str = "N") -> Floats:
        return np.asarray(self._factors.solve(injections, trans=transposed), dtype=np.float64)
