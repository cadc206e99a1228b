"""Keeps elasticities, groups and people with their accounts when the SAM is standardised."""

from dataclasses import replace
from itertools import product

from cgemig.core.economy import ELASTICITIES, Economy
from cgemig.core.errors import InputError, Place, listing
from cgemig.core.sam import Role, Sam
from cgemig.workbooks.economy.elasticities import ROLES_OF_KEY
from cgemig.workbooks.economy.groups import ROLES_OF_KIND


def with_standard_sam(economy: Economy, sam: Sam) -> Economy:
    """An account that was split or renamed lives on in the new ones of its sector and region."""
    old = economy.sam
    gone = {account.name: account for account in old.accounts if account.name not in sam.position}
    new = [account for account in sam.accounts if account.name not in old.position]

    def names(word: str, roles: tuple[Role, ...]) -> list[str]:
        was = gone.get(word) or (old.account(word) if word in old.position and new else None)
        heirs = [
            a.name
            for a in new
            if was and a.role in roles and a.sector == was.kind and a.region in (was.region, "")
        ]
        is_lost = was is not None and word != was.sector
        stays = word not in gone or not heirs
        return [word] * stays + heirs if is_lost and was and was.role in roles else [word]

    groups = tuple(
        replace(g, members=tuple(n for m in g.members for n in names(m, ROLES_OF_KIND[g.kind])))
        if g.kind in ROLES_OF_KIND
        else g
        for g in economy.groups
    )
    elasticities = tuple(
        replace(row, key=key)
        for row in economy.elasticities
        for parts in [zip(row.key, ELASTICITIES[row.parameter].key, strict=True)]
        for key in product(*(names(word, ROLES_OF_KEY[part]) for word, part in parts))
    )
    for role, given in ((Role.HOUSEHOLD, economy.persons), (Role.LABOUR, economy.workforce)):
        _check_people(set(given), sam, role, Place(economy.file, "Population"))
    return replace(economy, sam=sam, groups=groups, elasticities=elasticities)


def _check_people(given: set[str], sam: Sam, role: Role, place: Place) -> None:
    """Nobody may be lost with an account, and no account may be left without people."""
    present = {account.name for account in sam.with_role(role)}
    if lost := sorted(given - present):
        raise InputError.at(
            place,
            f"{listing(lost)} cannot be modelled, as the SAM has no payments in or out for it. "
            "Move its people to another account.",
        )
    if given and (lacking := sorted(present - given)):
        raise InputError.at(
            place,
            f"the model adds the {role} account {listing(lacking)}, which has no people. "
            "Add it to the SAM and to this sheet.",
        )
