"""Each account gets the name that it has once its role and region are set aside."""

import re
from dataclasses import replace

import numpy as np

from cgemig.core.sam import Account, Role, Sam

_SEPARATORS = " _-.:/|"
_GROUP = re.compile(r"^[^.:/|]+[.:/|]\s*(?=\S)")  # the upper level of a two-level name
_GOODS = (Role.ACTIVITY, Role.COMMODITY, Role.EXPORT)
_STAGE = re.compile("^([cdm]|com|dom|imp|out)[-_](?=.)", re.IGNORECASE)  # m_agri and d_agri
IMPORTED = re.compile("(imported|imports?( of)?|imp|im|m)[-_.: ]*(?=.)", re.IGNORECASE)
NEARLY_ALL = 0.9


def with_sectors(sam: Sam) -> Sam:
    """Each empty `sector` is filled, so that aagri and cagri both have the sector agri."""
    found: dict[str, str] = {}
    for role in (*_GOODS, Role.SECTOR, Role.LABOUR, Role.HOUSEHOLD):
        accounts = [account for account in sam.with_role(role) if not account.sector]
        stems = [_without_region(account) for account in accounts]
        if role in _GOODS:
            stems = _without_role_mark(stems, role)
        found.update(zip((account.name for account in accounts), stems, strict=True))
    if not found:
        return sam
    found.update(_paired_commodities(sam, found))
    found.update(_paired_imports(sam, found))
    return Sam(
        tuple(replace(a, sector=found[a.name]) if a.name in found else a for a in sam.accounts),
        sam.matrix,
    )


def _without_region(account: Account) -> str:
    if not account.region:
        return account.name
    region, separator = re.escape(account.region), f"[{re.escape(_SEPARATORS)}]"
    pattern = f"{separator}{region}(?={separator}|$)|^{region}{separator}"
    return re.sub(pattern, "", account.name, count=1, flags=re.IGNORECASE) or account.name


def _without_role_mark(names: list[str], role: Role) -> list[str]:
    """The names lose what they all share to mark their role: J.AGR, act_agr, agr-a and aagr."""
    start, end = _shared_words(names), _shared_words([name[::-1] for name in names])
    initial = role.value[0]
    if role is Role.COMMODITY and all(_STAGE.match(name) for name in names):
        return [_STAGE.sub("", name) for name in names]
    if len(names) == 1 and role.value.startswith(names[0].casefold()[:3]) and not start:
        stems = names  # the one account of a macro SAM, called act or Commodities
    elif start:
        stems = [name[start:] for name in names]
    elif end and len(set(names)) > 1:
        stems = [name[:-end] for name in names]
    elif all(name[:1].casefold() == initial and not name.istitle() for name in names):
        stems = [name[1:].lstrip(_SEPARATORS) for name in names]
    else:
        stems = [_GROUP.sub("", name) for name in names]
    usable = all(stem and not stem.isdigit() for stem in stems)
    return stems if usable and len(set(stems)) == len(set(names)) else names


def _shared_words(names: list[str]) -> int:
    """All the names start with this many of the same letters, up to a separator."""
    length = 0
    for position, letters in enumerate(zip(*names, strict=False), 1):
        if len(set(letters)) > 1:
            break
        length = position if letters[0] in _SEPARATORS else length
    return length


def _paired_commodities(sam: Sam, found: dict[str, str]) -> dict[str, str]:
    """A commodity takes the sector of the activity of its name, or of its only maker."""
    activities, commodities = sam.with_role(Role.ACTIVITY), sam.with_role(Role.COMMODITY)
    made_by = [activity.sector or found[activity.name] for activity in activities]
    spelling = {sector.casefold(): sector for sector in made_by}
    taken = {(good.sector or found[good.name]).casefold() for good in commodities}
    paired = {
        good.name: spelling[found[good.name].casefold()]
        for good in commodities
        if good.name in found and found[good.name].casefold() in spelling
    }
    if paired:  # the names follow one scheme, so those that differ are meant to
        return paired
    output = abs(sam.block([Role.ACTIVITY], [Role.COMMODITY])).tocoo()
    larger = np.maximum(output.sum(axis=1)[output.row], output.sum(axis=0)[output.col])
    for cell in np.flatnonzero(output.data > NEARLY_ALL * larger):
        name, sector = commodities[output.col[cell]].name, made_by[output.row[cell]]
        if name in found and sector.casefold() not in taken:
            paired[name] = sector
    return paired


def _paired_imports(sam: Sam, found: dict[str, str]) -> dict[str, str]:
    """M-agri takes the sector agri, if no activity makes it."""
    makers = sam.with_role(Role.ACTIVITY, Role.SECTOR)
    spelling = {kind.casefold(): kind for kind in (a.sector or found[a.name] for a in makers)}
    output = abs(sam.block([Role.ACTIVITY], [Role.COMMODITY])).sum(axis=0)
    return {
        good.name: spelling[stem]
        for good, made in zip(sam.with_role(Role.COMMODITY), output, strict=True)
        if good.name in found and not made and (mark := IMPORTED.match(good.name))
        if (stem := good.name[mark.end() :].casefold()) in spelling
    }
