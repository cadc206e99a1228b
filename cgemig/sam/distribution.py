"""A survey and percentiles follow accounts and regions when these are merged or split."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from cgemig.core.distribution import Percentiles, SurveySource
from cgemig.core.economy import Economy


def survey_with_heirs(
    survey: SurveySource | None, heirs: Mapping[str, Iterable[str]]
) -> SurveySource | None:
    """The records stay as they are. Their words come to stand for the new accounts."""
    if survey is None:
        return None

    def now(accounts: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(heir for name in accounts for heir in heirs[name]))

    return replace(
        survey,
        columns=tuple(replace(c, accounts=now(c.accounts)) for c in survey.columns),
        codes=tuple(replace(code, accounts=now(code.accounts)) for code in survey.codes),
    )


def percentiles_with_heirs(
    old: Economy, heirs: Mapping[str, Sequence[str]]
) -> tuple[Percentiles, ...]:
    """The parts of a region share its percentiles. Regions that merge have those of all their
    people together."""
    people: dict[str, float] = {}
    for name, count in old.persons.items():
        region = old.region_of(old.sam.account(name))
        people[region] = people.get(region, 0.0) + count
    everywhere = heirs.get("", ())  # the parts of an economy that had no regions
    inherited: dict[str, dict[Percentiles, float]] = {}
    for table in old.percentiles:
        for region in table.regions:
            for heir in heirs.get(region) or (everywhere if len(old.regions) == 1 else [region]):
                tables = inherited.setdefault(heir, {})
                tables[table] = tables.get(table, 0.0) + people.get(region, 1.0)
    regions: dict[Percentiles, list[str]] = {}
    for heir, tables in inherited.items():
        regions.setdefault(_together(tables) if len(tables) > 1 else next(iter(tables)), []).append(
            heir
        )
    return tuple(replace(table, regions=tuple(names)) for table, names in regions.items())


def _together(tables: Mapping[Percentiles, float]) -> Percentiles:
    """The percentiles of several sets of people, of the given sizes."""
    levels = np.unique([level for table in tables for level in table.spending])
    under = [ndtr(np.interp(np.log(levels), *table.curve())) for table in tables]
    shares = np.average(under, axis=0, weights=list(tables.values()))
    wanted = np.unique([share for table in tables for share in table.shares])
    spending = np.exp(np.interp(ndtri(wanted), ndtri(shares), np.log(levels)))
    return Percentiles((), tuple(wanted.tolist()), tuple(spending.tolist()))
