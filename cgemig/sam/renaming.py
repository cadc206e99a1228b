"""Carries groups and elasticities over to accounts that were merged, split or renamed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from statistics import fmean

from cgemig.core.economy import ELASTICITIES, Economy, Elasticity, Group
from cgemig.core.errors import listing
from cgemig.core.sam import Account, Role, Sam

Heirs = Mapping[str, Mapping[str, float]]  # old account -> new account -> the share that it takes

_ROLES = {  # of the accounts that a kind of group, or a part of an elasticity's key, can name
    "sector": (Role.ACTIVITY, Role.COMMODITY, Role.SECTOR),
    "activity": (Role.ACTIVITY, Role.SECTOR),
    "commodity": (Role.COMMODITY, Role.SECTOR),
    "skill": (Role.LABOUR,),
    "household": (Role.HOUSEHOLD,),
}


class _Renamer:
    def __init__(self, old: Sam, new: Sam, heirs: Heirs) -> None:
        self._old, self._new, self._heirs = old, new, heirs
        self._named_before, self._named_now = _by_word(old), _by_word(new)

    def names(self, word: str, kind: str) -> list[str]:
        """What the accounts that `word` named are called now: by sector, where that is exact."""
        before = self._among(self._named_before, [word], kind)
        if not before:
            return [word]
        now = list(dict.fromkeys(heir for name in before for heir in self._heirs[name]))
        sectors = list(dict.fromkeys(self._new.account(name).kind for name in now))
        is_exact = set(self._among(self._named_now, sectors, kind)) == set(now)
        return sectors if is_exact and word not in self._old.position else now

    def cuts_through(self, group: Group) -> bool:
        """Whether a member of the group was merged with an account outside it."""
        inside = set(self._among(self._named_before, group.members, group.kind))
        heirs = {heir for name in inside for heir in self._heirs[name]}
        outside = (a.name for a in self._old.with_role(*_ROLES[group.kind]) if a.name not in inside)
        return any(not heirs.isdisjoint(self._heirs[name]) for name in outside)

    @staticmethod
    def _among(named: dict[str, list[Account]], words: Iterable[str], kind: str) -> list[str]:
        return [a.name for word in words for a in named.get(word, ()) if a.role in _ROLES[kind]]


def carry_over_names(economy: Economy, sam: Sam, heirs: Heirs) -> Economy:
    """The economy with a new SAM. Notices say what could not be carried over as it was."""
    renamer = _Renamer(economy.sam, sam, heirs)
    groups, lost = [], []
    for group in economy.groups:
        if group.kind == "region":
            groups.append(group)
        elif renamer.cuts_through(group):
            lost.append(group)
        else:
            members = (name for old in group.members for name in renamer.names(old, group.kind))
            groups.append(replace(group, members=tuple(dict.fromkeys(members))))

    # A value that was given for a lost group goes to its members.
    members_of = {group.name: group.members for group in lost}
    values: dict[tuple[str, tuple[str, ...]], list[float]] = {}
    for row in economy.elasticities:
        parts = zip(row.key, ELASTICITIES[row.parameter].key, strict=True)
        names = [
            dict.fromkeys(
                n for old in members_of.get(word, [word]) for n in renamer.names(old, kind)
            )
            for word, kind in parts
        ]
        for key in product(*names):
            values.setdefault((row.parameter, key), []).append(row.value)

    notices = list(economy.notices)
    if lost:
        notices.append(
            f"Groups that cut through a new account were left out: {listing(members_of)}."
        )
    if averaged := list(dict.fromkeys(name for (name, _), v in values.items() if len(set(v)) > 1)):
        notices.append(f"Merged accounts have the mean of their elasticities: {listing(averaged)}.")
    return replace(
        economy,
        sam=sam,
        groups=tuple(groups),
        elasticities=tuple(Elasticity(*key, fmean(v)) for key, v in values.items()),
        notices=tuple(notices),
    )


def _by_word(sam: Sam) -> dict[str, list[Account]]:
    named: dict[str, list[Account]] = {}
    for account in sam.accounts:
        for word in {account.name, account.kind}:
            named.setdefault(word, []).append(account)
    return named
