"""The Jobs sheet: how many people work in each sector, and so what each sector pays."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cgemig.core.arrays import sum_by
from cgemig.core.economy import ALL, ROLES_NAMED, Economy, JobCount, Workforce
from cgemig.core.errors import Problems, listing
from cgemig.core.sam import Role
from cgemig.sam.jobs import WageBills
from cgemig.sheets import Sheet
from cgemig.workbooks.economy.fields import Layout, Names, people
from cgemig.workbooks.records import Record
from cgemig.workbooks.writing import TableSheet

JOBS = Layout("Jobs", ("sector", "region", "skill", "workers"), required=("sector", "workers"))
NOTABLE_GAP, MOST_GAP = 0.001, 0.1  # between a row and what Population leaves room for


def with_jobs(economy: Economy, sheet: Sheet | None, problems: Problems) -> Economy:
    """The sheet's rows take the place of any that the economy has. Where Population counts no
    workers, they come from here."""
    faults = len(problems.found)
    records = _rows(economy, sheet, problems)
    if not (sheet and records) or len(problems.found) > faults:
        return economy
    economy = replace(economy, jobs=tuple(records))
    bills = WageBills.of(economy)
    covered = bills.covered_by(economy.jobs)
    for record, cells in zip(records.values(), covered, strict=True):
        if not cells.size:
            record.refuse("workers", "the SAM pays no such labour here. Remove this row.")
    left = np.setdiff1d(np.arange(len(bills.pay)), np.concatenate(covered))
    if left.size and not economy.workforce:
        names = listing(dict.fromkeys(bills.activities[a].name for a in bills.activity[left]))
        remedy = "Add rows for them, or give each labour account's workers on Population."
        problems.add(sheet.place(), f"no row counts all the workers of {names}. {remedy}")
    if len(problems.found) > faults:
        return economy

    jobs = bills.headcounts()
    gaps = [
        jobs[cells].sum() / row.workers - 1 for row, cells in zip(records, covered, strict=True)
    ]
    worst = int(np.abs(gaps).argmax())
    row, gap = economy.jobs[worst], gaps[worst]
    if abs(gap) > MOST_GAP:
        records[row].refuse(
            "workers",
            f"{row.workers:,.0f} does not fit the other rows and the workers on Population, which "
            f"leave room for {(1 + gap) * row.workers:,.0f}. Give all in persons, for one year.",
        )
    elif abs(gap) > NOTABLE_GAP:
        notice = f"The rows of Jobs were scaled by up to {abs(gap):.1%}, to agree with all workers."
        economy = replace(economy, notices=(*economy.notices, notice))
    counted = zip(bills.labour, sum_by(bills.market, jobs, len(bills.labour)).tolist(), strict=True)
    return replace(
        economy, workforce=economy.workforce or {f.name: Workforce(n) for f, n in counted if n}
    )


def jobs_sheet(jobs: Sequence[JobCount]) -> TableSheet:
    return JOBS.sheet((row.sector, row.region, row.skill, row.workers) for row in jobs)


def _rows(economy: Economy, sheet: Sheet | None, problems: Problems) -> dict[JobCount, Record]:
    activities, labour = (
        economy.sam.with_role(*r) for r in (ROLES_NAMED["activity"], [Role.LABOUR])
    )
    own = {
        "sector": [name for a in activities for name in (a.kind, a.name)],
        "region": [region.name for region in economy.regions],
        "skill": [f.kind for f in labour],
    }
    names = {
        kind: Names(kind, [ALL, *words, *(g.name for g in economy.groups if g.kind == kind)])
        for kind, words in own.items()
    }
    skill_of = {f.name.casefold(): f.kind for f in labour if not f.region}
    rows = {}
    for record in JOBS.complete(sheet, problems):
        typed = {kind: record.text(kind) or ALL for kind in names}
        typed["skill"] = skill_of.get(typed["skill"].casefold(), typed["skill"])
        found, workers = (
            [names[k].find(record, k, typed[k]) for k in names],
            people(record, "workers"),
        )
        if all(found) and workers:
            sector, region, skill = ("" if word == ALL else str(word) for word in found)
            region = "" if len(economy.regions) == 1 else region
            if record.is_first((sector, region, skill), "sector", "this row"):
                rows[JobCount(sector, region, skill, workers)] = record
    return rows
