"""Each activity's headcount of each kind of labour, from the rows of the sheet Jobs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cgemig.core.arrays import Flags, Floats, Ints, ratio, sum_by
from cgemig.core.economy import ROLES_NAMED, Economy, JobCount
from cgemig.core.sam import Account, Role, Sam
from cgemig.sam.renaming import Heirs

MOST_ROUNDS = 2000
TOLERANCE = 1e-12


@dataclass(frozen=True, eq=False)
class WageBills:
    """A cell is what one activity pays one labour account."""

    economy: Economy
    labour: Sequence[Account]
    activities: Sequence[Account]
    market: Ints  # each cell's place in `labour`
    activity: Ints
    pay: Floats

    @classmethod
    def of(cls, economy: Economy) -> "WageBills":
        sam, roles = economy.sam, ROLES_NAMED["activity"]
        labour, activities = sam.with_role(Role.LABOUR), sam.with_role(*roles)
        rows, columns = ([sam.position[a.name] for a in each] for each in (labour, activities))
        paid = sam.matrix[rows][:, columns].tocoo()
        is_paid = paid.data > 0
        return cls(
            economy, labour, activities, paid.row[is_paid], paid.col[is_paid], paid.data[is_paid]
        )

    def covered_by(self, rows: Sequence[JobCount]) -> list[Ints]:
        """Each row counts the workers of these cells."""
        economy, found = self.economy, []
        words = [{"", a.name, a.kind, a.region, *economy.groups_of(a)} for a in self.activities]
        skills = [{"", f.kind, *economy.groups_of(f)} for f in self.labour]
        known: dict[tuple[bool, str], Flags] = {}

        def named(word: str, is_skill: bool = False) -> Flags:
            if (is_skill, word) not in known:
                each, owner = (skills, self.market) if is_skill else (words, self.activity)
                known[is_skill, word] = np.array([word in own for own in each])[owner]
            return known[is_skill, word]

        for row in rows:
            found.append(
                np.flatnonzero(named(row.sector) & named(row.region) & named(row.skill, True))
            )
        return found

    def headcounts(self) -> Floats:
        """Jobs start in proportion to pay, and are scaled in turn to the rows of Jobs and to each
        labour account's workers. Those come last, so they hold even where the rows disagree."""
        economy, markets = self.economy, len(self.labour)
        rows = [*zip(economy.jobs, self.covered_by(economy.jobs), strict=True)]
        workers = np.array(
            [economy.workforce[f.name].workers for f in self.labour if economy.workforce]
        )

        def to_markets(jobs: Floats) -> Floats:
            if not economy.workforce:
                return jobs
            return jobs * ratio(workers, sum_by(self.market, jobs, markets))[self.market]

        jobs = to_markets(self.pay.astype(np.float64))
        for _ in range(MOST_ROUNDS):
            before = jobs.copy()
            for row, cells in rows:
                jobs[cells] *= row.workers / (jobs[cells].sum() or 1.0)
            jobs = to_markets(jobs)
            if np.allclose(jobs, before, rtol=TOLERANCE, atol=0):
                break
        return jobs

    def by_account(self, values: Floats) -> dict[tuple[str, str], float]:
        cells = zip(self.market.tolist(), self.activity.tolist(), values.tolist(), strict=True)
        return {(self.labour[f].name, self.activities[a].name): value for f, a, value in cells}


def headcounts(economy: Economy) -> dict[tuple[str, str], float]:
    """The keys are a labour account and an activity."""
    bills = WageBills.of(economy)
    return bills.by_account(bills.headcounts())


def carried_jobs(old: Economy, sam: Sam, heirs: Heirs) -> tuple[JobCount, ...]:
    """Workers follow their sector and skill when accounts are merged or split. A region that is
    split keeps its rows, since its name lives on as a group."""
    if not old.jobs:
        return ()
    is_regional = any(row.region for row in old.jobs)
    totals: dict[tuple[str, str, str], float] = {}
    for (f, a), workers in headcounts(old).items():
        regions = {sam.account(heir).region for heir in heirs[a]}
        region = regions.pop() if len(regions) == 1 else old.sam.account(a).region
        for sector, part in _by_kind(sam, heirs[a]).items():
            for skill, share in _by_kind(sam, heirs[f]).items():
                key = sector, region if is_regional else "", skill
                totals[key] = totals.get(key, 0.0) + workers * part * share
    return tuple(JobCount(*key, workers) for key, workers in totals.items() if workers)


def _by_kind(sam: Sam, heirs: Mapping[str, float]) -> dict[str, float]:
    shares: dict[str, float] = {}
    for name, share in heirs.items():
        kind = sam.account(name).kind
        shares[kind] = shares.get(kind, 0.0) + share
    return shares
