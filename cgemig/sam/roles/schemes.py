"""Naming schemes that fix roles outright, because their payments would mislead.

GTAP's regional household collects every tax and all factor income, and a national accounting matrix
has each institution once for each stage of the sequence of accounts.
"""

import re
from dataclasses import replace

from cgemig.core.sam import Account, Role, Sam
from cgemig.sam.roles.vocabulary import suggested_roles, words_of

# As McDonald and Thierfelder name the accounts of a SAM drawn from GTAP. The first match counts.
_GTAP = {
    r"reg ?(hous|hhd|household)\w*|regional household": Role.ENTERPRISE,
    r"[md] .+": Role.COMMODITY,
    r"a .+": Role.ACTIVITY,
    r"tmm .+": Role.IMPORT_TARIFF,
    r"tee .+": Role.EXPORT_TAX,
    r"tss[md] .+|saltax": Role.SALES_TAX,
    r"tf .+": Role.FACTOR_USE_TAX,
    r"prodtax": Role.ACTIVITY_TAX,
    r"dirtax": Role.DIRECT_TAX,
    r"ww .+|(otp|wtp|atp) .+": Role.REST_OF_WORLD,  # with the world's transport margins
    r"hous|priv": Role.HOUSEHOLD,
    r"govt": Role.GOVERNMENT,
    r"cgds": Role.SAVINGS_INVESTMENT,
}
_INCOME_STAGE = re.compile(
    r"\b((primary|secondary|disposable) (\w+ ){0,2}income|(use|allocation|distribution) of"
    r"( \w+)? income|income (use|allocation|distribution)|current account)\b"
)
_CAPITAL_STAGE = re.compile(
    r"\b(capital account|financial account|fixed capital formation|net lending|accumulation)\b"
)
_INSTITUTIONS = (Role.REST_OF_WORLD, Role.GOVERNMENT, Role.HOUSEHOLD, Role.ENTERPRISE)


def with_scheme_roles(sam: Sam) -> Sam:
    """Where the names follow a known scheme, the accounts that it covers get their roles."""
    regional_household = next(iter(_GTAP))
    if any(re.fullmatch(regional_household, words_of(name)) for name in sam.names):
        role_of = _in_gtap
    elif sum(bool(_INCOME_STAGE.search(_words(account))) for account in sam.accounts) > 1:
        role_of = _in_sequence
    else:
        return sam
    accounts = (replace(a, role=role_of(a)) if a.role is Role.UNKNOWN else a for a in sam.accounts)
    return Sam(tuple(accounts), sam.matrix)


def _words(account: Account) -> str:
    return words_of(f"{account.name} {account.label}")


def _in_gtap(account: Account) -> Role:
    name = words_of(account.name)
    return next((role for names, role in _GTAP.items() if re.fullmatch(names, name)), Role.UNKNOWN)


def _in_sequence(account: Account) -> Role:
    owner = next((role for role in suggested_roles(account) if role in _INSTITUTIONS), Role.UNKNOWN)
    if owner is Role.REST_OF_WORLD or _INCOME_STAGE.search(_words(account)):
        return owner
    return Role.SAVINGS_INVESTMENT if _CAPITAL_STAGE.search(_words(account)) else Role.UNKNOWN
