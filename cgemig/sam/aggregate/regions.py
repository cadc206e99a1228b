"""Regions are merged, with their parameters and their places in groups."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

from cgemig.core.economy import Economy, Region
from cgemig.core.errors import listing
from cgemig.core.sam import Role
from cgemig.sam.places import with_new_regions


def with_merged_regions(economy: Economy, new_name: Mapping[str, str]) -> Economy:
    """Parts count by their output. A group of regions is kept if it holds whole new regions."""
    output = dict.fromkeys(new_name, 1e-300)
    for i in economy.sam.positions(Role.ACTIVITY):
        if region := economy.sam.accounts[i].region:
            output[region] += economy.sam.payments[i]
    parts: dict[str, list[Region]] = {}
    for region in economy.regions:
        parts.setdefault(new_name[region.name], []).append(region)
    regions = tuple(
        _merged(name, old, [output[r.name] for r in old]) for name, old in parts.items()
    )

    groups, notices = [], []
    for group in economy.groups:
        if group.kind != "region":
            groups.append(group)
            continue
        members = tuple(dict.fromkeys(new_name[member] for member in group.members))
        if sum(len(parts[member]) for member in members) > len(group.members):
            notices.append(f"The group {group.name} cuts through a new region, and was left out.")
        elif members != (group.name,):
            groups.append(replace(group, members=members))
    unlike = [n for n, old in parts.items() if len({(r.urban, r.theta, r.omega) for r in old}) > 1]
    if unlike:
        notices.append(
            f"The parts of {listing(unlike)} differed in area, theta or omega, and were averaged."
        )
    elasticities = tuple(
        replace(row, key=tuple(new_name.get(word, word) for word in row.key))
        for row in economy.elasticities
    )
    merged = replace(
        economy,
        regions=regions,
        groups=tuple(groups),
        elasticities=elasticities,
        notices=(*economy.notices, *notices),
    )
    return with_new_regions(economy, merged, {old: [new] for old, new in new_name.items()})


def _merged(name: str, parts: list[Region], output: list[float]) -> Region:
    if len(parts) == 1:
        return replace(parts[0], name=name)
    shares = [r.public_capital_share for r in parts if r.public_capital_share is not None]
    markets = {region.market for region in parts}
    return Region(
        name,
        urban=fmean([r.urban for r in parts], output) >= 0.5,
        theta=round(fmean([r.theta for r in parts], output), 12),
        omega=round(fmean([r.omega for r in parts], output), 12),
        public_capital_share=sum(shares) if shares else None,
        market=markets.pop() if len(markets) == 1 else "",
    )
