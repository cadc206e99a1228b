"""Keeps elasticities, groups and people with their accounts when the SAM is standardised."""

from collections.abc import Container
from dataclasses import replace
from itertools import product

from cgemig.core.economy import ALL, ELASTICITIES, Economy, Elasticity, Group
from cgemig.core.errors import InputError, Place, listing
from cgemig.core.sam import Role, Sam
from cgemig.workbooks.economy.elasticities import ROLES_OF_KEY
from cgemig.workbooks.economy.groups import ROLES_OF_KIND


class _Heirs:
    """An account that was split or renamed lives on in the new ones of its sector and region."""

    def __init__(self, old: Sam, new: Sam) -> None:
        self._old = old
        self._added = [account for account in new.accounts if account.name not in old.position]
        self._words = {
            role: {word for a in new.with_role(role) for word in (a.name, a.sector, a.region)}
            for role in Role
        }
        self.lost: dict[str, None] = {}

    def of(self, word: str, roles: tuple[Role, ...], also: Container[str] = ()) -> list[str]:
        """The names that now pick out what `word` did. `also` are other names that still do."""
        stays = word in also or any(word in self._words[role] for role in roles)
        names = [word] if stays else []
        if self._added and word in self._old.position:
            was = self._old.account(word)
            names += [
                a.name
                for a in self._added
                if a.role in roles and word != a.sector == was.kind and a.region in (was.region, "")
            ]
        if not names:
            self.lost[word] = None
        return names


def with_standard_sam(economy: Economy, sam: Sam) -> Economy:
    """What was given for an account that is gone, with no heir, is left out with a notice."""
    for role, given in ((Role.HOUSEHOLD, economy.persons), (Role.LABOUR, economy.workforce)):
        _check_people(set(given), sam, role, Place(economy.file, "Population"))
    if sam.accounts == economy.sam.accounts:
        return replace(economy, sam=sam)
    heirs = _Heirs(economy.sam, sam)
    groups = tuple(group for old in economy.groups if (group := _group(old, heirs)).members)
    elasticities = _elasticities(economy, {ALL, *(group.name for group in groups)}, heirs)
    bands = tuple(band for band in economy.bands if heirs.of(band.household, (Role.HOUSEHOLD,)))
    routes = tuple(r for r in economy.routes if not r.skill or heirs.of(r.skill, (Role.LABOUR,)))
    notice = f"What was given for {listing(heirs.lost)} is not used: the model has no such account."
    return replace(
        economy,
        sam=sam,
        groups=groups,
        elasticities=elasticities,
        bands=bands,
        routes=routes,
        notices=(*economy.notices, notice) if heirs.lost else economy.notices,
    )


def _group(group: Group, heirs: _Heirs) -> Group:
    if group.kind not in ROLES_OF_KIND:
        return group
    names = (name for old in group.members for name in heirs.of(old, ROLES_OF_KIND[group.kind]))
    return replace(group, members=tuple(dict.fromkeys(names)))


def _elasticities(economy: Economy, sets: set[str], heirs: _Heirs) -> tuple[Elasticity, ...]:
    found: dict[tuple[str, tuple[str, ...]], Elasticity] = {}
    for row in economy.elasticities:
        parts = zip(row.key, ELASTICITIES[row.parameter].key, strict=True)
        for key in product(*(heirs.of(word, ROLES_OF_KEY[part], sets) for word, part in parts)):
            if key == row.key or (row.parameter, key) not in found:  # its own before an inherited
                found[row.parameter, key] = replace(row, key=key)
    return tuple(found.values())


def _check_people(given: set[str], sam: Sam, role: Role, place: Place) -> None:
    """Nobody may be lost with an account, and no account may be left without people."""
    present = {account.name for account in sam.with_role(role)}
    if lost := sorted(given - present):
        raise InputError.at(
            place,
            f"{listing(lost)} has people, but not the payments of a {role} account, so the model "
            "cannot keep it as one. Move its people to another account.",
        )
    if given and (lacking := sorted(present - given)):
        raise InputError.at(
            place,
            f"the model adds the {role} account {listing(lacking)}, which has no people. "
            "Add it to the SAM and to this sheet.",
        )
