"""How the new regions lie within the present ones."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cgemig.core.arrays import Floats, sum_by
from cgemig.core.economy import Economy, Group, Region
from cgemig.core.errors import Problems, unknown
from cgemig.core.sam import FACTORS, Account, Role, Sam
from cgemig.sam.regionalise.plan import REGIONAL, Part, Plan


@dataclass(frozen=True, eq=False)
class Geography:
    """`sam` is the SAM with its placed accounts in their regions; `groups` are for new regions."""

    parts: tuple[Part, ...]
    sam: Sam
    groups: tuple[Group, ...]

    @classmethod
    def of(cls, economy: Economy, plan: Plan) -> Geography:
        problems = Problems()
        present = [r.name for r in economy.regions] if len(economy.regions) > 1 else []
        parts = tuple(
            replace(part, part_of=part.part_of or part.region.name) if present else part
            for part in plan.parts
        )
        _check_parts(parts, present, plan, problems)
        accounts = {
            a.name: a if present and a.role in REGIONAL else replace(a, region="")
            for a in economy.sam.accounts
        }
        _place(accounts, parts, plan, problems)
        groups = _groups(economy, parts, plan)
        catchments = [group.name for group in groups if group.kind == "region"]
        for part in parts:
            if part.catchment and part.catchment not in catchments:
                problems.add(part.place, unknown("group of regions", part.catchment, catchments))
        problems.raise_if_any()
        return cls(parts, Sam(tuple(accounts.values()), economy.sam.matrix), groups)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(part.region.name for part in self.parts)

    @cached_property
    def heirs(self) -> dict[str, list[str]]:
        """Each present region is cut into these."""
        return {old: [p.region.name for p in self.parts if p.part_of == old] for old in self._rooms}

    def room_for(self, account: Account) -> Floats:
        """Each new region has 1 if the account can lie in it, and else 0."""
        return self._rooms[account.region]

    def part_of(self, account: Account, region: str) -> Account:
        """The result stands for `account` in a new region."""
        if account.region == region:
            return account
        return replace(account, name=f"{account.stem}-{region}", region=region, sector=account.kind)

    def regions(self, old: Economy, sam: Sam) -> tuple[Region, ...]:
        """Unless they have their own, parts share their region's public capital by value added."""
        wholes = {r.name: r.public_capital_share for r in old.regions if len(old.regions) > 1}
        regions = tuple(_in_market(part, old) for part in self.parts)
        if regions[0].public_capital_share is not None or not any(wholes.values()):
            return regions
        located = np.array([self.names.index(a.region) for a in sam.with_role(Role.ACTIVITY)])
        gdp = sum_by(located, sam.block(FACTORS, [Role.ACTIVITY]).sum(axis=0), len(regions))
        gdp += 1e-300  # parts of a region that makes nothing get equal shares
        return tuple(
            replace(
                region,
                public_capital_share=(wholes[part.part_of] or 0.0)
                * float(own / (gdp @ self._rooms[part.part_of])),
            )
            for region, part, own in zip(regions, self.parts, gdp, strict=True)
        )

    @cached_property
    def _rooms(self) -> dict[str, Floats]:
        rooms = {"": np.ones(len(self.parts))}
        for i, part in enumerate(self.parts):
            for name in {part.region.name, part.part_of} - {""}:
                rooms.setdefault(name, np.zeros(len(self.parts)))[i] = 1.0
        return rooms


def _in_market(part: Part, old: Economy) -> Region:
    """A part stays in its region's market where that is shared, or where its trade is given."""
    shared = {region.name: region.market for region in old.regions}.get(part.part_of, "")
    inherited = shared or (part.part_of if old.trade else "")
    return replace(part.region, market=part.region.market or inherited)


def _check_parts(
    parts: tuple[Part, ...], present: list[str], plan: Plan, problems: Problems
) -> None:
    if len(parts) < 2:
        problems.add(replace(plan.place, sheet="Regions"), "name at least two regions.")
    parents = [part.part_of for part in parts]
    for part in parts:
        name = part.region.name
        if part.part_of and not present:
            problems.add(part.place, "the SAM has no regions yet, so leave part_of empty.")
        elif present and part.part_of not in present:
            reason = unknown("region", part.part_of, present)
            problems.add(part.place, f"say in column part_of where {name} lies: {reason}")
        elif name in present and (part.part_of != name or parents.count(name) > 1):
            problems.add(part.place, f"{name} already names a whole region. Choose another name.")
    for name in present:
        if name not in parents:
            problems.add(
                replace(plan.place, sheet="Regions"),
                f"no row covers the region {name}. List it, or its parts.",
            )


def _place(
    accounts: dict[str, Account], parts: tuple[Part, ...], plan: Plan, problems: Problems
) -> None:
    parents = {part.region.name: part.part_of for part in parts}
    movable = [name for name, account in accounts.items() if account.role in REGIONAL]
    placed = set()
    for row in plan.placements:
        if row.account not in movable:
            kind = "activity, labour, land or household account"
            problems.add(row.place, unknown(kind, row.account, movable))
        elif row.region not in parents:
            problems.add(row.place, unknown("region", row.region, parents))
        elif row.account in placed:
            problems.add(row.place, f"{row.account} is placed twice. Keep one row.")
        elif (account := accounts[row.account]).region not in ("", parents[row.region]):
            problems.add(row.place, f"{row.account} is in {account.region}. Name a part of that.")
        else:
            placed.add(row.account)
            accounts[row.account] = replace(
                account, region=row.region, sector=row.sector or account.sector
            )


def _groups(economy: Economy, parts: tuple[Part, ...], plan: Plan) -> tuple[Group, ...]:
    """A region that is split becomes a group, so that scenarios which name it still run."""
    inside: dict[str, list[str]] = {}
    for part in parts:
        inside.setdefault(part.part_of, []).append(part.region.name)
    split = [
        Group(region.name, "region", (region.name,), region.label)
        for region in economy.regions
        if inside.get(region.name, [region.name]) != [region.name]
    ]
    kept = [g for g in economy.groups if g.kind != "region" or len(economy.regions) > 1]
    groups = {group.name: group for group in (*kept, *split, *plan.groups)}
    return tuple(
        replace(group, members=tuple(n for m in group.members for n in inside.get(m, [m])))
        if group.kind == "region"
        else group
        for group in groups.values()
    )
