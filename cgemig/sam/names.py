"""What a reader calls each account of a SAM."""

from collections import Counter
from collections.abc import Iterable, Mapping

from cgemig.core.economy import Region
from cgemig.core.sam import Role, Sam
from cgemig.core.words import capitalised


def role_in_words(role: Role) -> str:
    return "savings and investment" if role is Role.SAVINGS_INVESTMENT else role.replace("_", " ")


def region_names(regions: Iterable[Region]) -> dict[str, str]:
    return {region.name: region.label or region.name for region in regions}


def account_names(sam: Sam, places: Mapping[str, str]) -> dict[str, str]:
    """An account goes by its label and its place. Where that is not enough to tell two apart, they
    gain their roles, and then their codes."""
    names = _labels(sam)
    for account in sam.accounts:
        if account.label and account.region in places and len(places) > 1:
            names[account.name] += f" in {places[account.region]}"
    roles = {account.name: role_in_words(account.role) for account in sam.accounts}
    return _told_apart(_told_apart(names, roles), {name: name for name in names})


def names_with_codes(sam: Sam) -> dict[str, str]:
    """Whoever must mend a cell needs its accounts' codes, beside their words, to find it."""
    return {
        code: code if words.casefold() == code.casefold() else f"{words} ({code})"
        for code, words in _labels(sam).items()
    }


def _labels(sam: Sam) -> dict[str, str]:
    """An account with no label goes by its role, if no other has that, and else by its code."""
    roles = Counter(account.role for account in sam.accounts)
    del roles[Role.UNKNOWN]
    return {
        a.name: a.label or (capitalised(role_in_words(a.role)) if roles[a.role] == 1 else a.name)
        for a in sam.accounts
    }


def _told_apart(names: Mapping[str, str], marks: Mapping[str, str]) -> dict[str, str]:
    alike = Counter(names.values())
    return {
        code: words if alike[words] == 1 else f"{words} ({marks[code]})"
        for code, words in names.items()
    }
