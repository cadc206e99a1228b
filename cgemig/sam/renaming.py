"""Carries groups, elasticities and routes over to accounts that were merged or split."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from statistics import fmean

from cgemig.core.economy import Economy, Elasticity, Route
from cgemig.core.errors import listing
from cgemig.core.sam import Sam

Heirs = Mapping[str, Mapping[str, float]]  # old account -> new account -> the share that it takes


def carry_over_names(economy: Economy, sam: Sam, heirs: Heirs) -> Economy:
    """The economy with a new SAM. Values that meet in one account are averaged, with a notice."""
    new_names: dict[str, dict[str, None]] = {}
    for account in economy.sam.accounts:
        for heir in heirs[account.name]:
            if account.sector:
                new_names.setdefault(account.sector, {})[sam.account(heir).kind] = None
            if account.name != account.sector:
                new_names.setdefault(account.name, {})[heir] = None

    def renamed(word: str) -> list[str]:
        return list(new_names.get(word, [word]))

    groups = tuple(
        group
        if group.kind == "region"
        else replace(
            group, members=tuple(dict.fromkeys(n for m in group.members for n in renamed(m)))
        )
        for group in economy.groups
    )
    values: dict[tuple[str, tuple[str, ...]], list[float]] = {}
    for row in economy.elasticities:
        for key in product(*map(renamed, row.key)):
            values.setdefault((row.parameter, key), []).append(row.value)
    rates: dict[tuple[str, str, str], list[float]] = {}
    for route in economy.routes:
        for skill in renamed(route.skill):
            rates.setdefault((route.origin, route.destination, skill), []).append(route.rate)

    averaged = [f"{name} of {key[0]}" for (name, key), v in values.items() if len(set(v)) > 1]
    averaged += [f"migration from {o} to {d}" for (o, d, _), v in rates.items() if len(set(v)) > 1]
    notice = f"Merged accounts had different values, and now have their mean: {listing(averaged)}."
    return replace(
        economy,
        sam=sam,
        groups=groups,
        elasticities=tuple(Elasticity(*key, fmean(v)) for key, v in values.items()),
        routes=tuple(Route(o, d, fmean(v), skill) for (o, d, skill), v in rates.items()),
        notices=(*economy.notices, notice) if averaged else economy.notices,
    )
