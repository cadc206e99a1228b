"""Tells one tax from another, by who pays it and by its name."""

from dataclasses import replace

import numpy as np

from cgemig.core.arrays import ratio
from cgemig.core.sam import FACTORS, PAYEES, TAXES, Account, Role, Sam
from cgemig.sam.roles.vocabulary import suggested_roles, words_of

# What a tax is, going by who pays it, when nothing more is known.
USUAL_TAX = {
    Role.ACTIVITY: Role.ACTIVITY_TAX,
    Role.SECTOR: Role.ACTIVITY_TAX,
    Role.COMMODITY: Role.SALES_TAX,
    Role.EXPORT: Role.EXPORT_TAX,
    Role.HOUSEHOLD: Role.DIRECT_TAX,
    Role.ENTERPRISE: Role.DIRECT_TAX,
    **dict.fromkeys(FACTORS, Role.FACTOR_TAX),
}
_MAY_PAY = {**PAYEES, Role.SECTOR: PAYEES[Role.ACTIVITY] + PAYEES[Role.COMMODITY]}
_GOODS = (Role.COMMODITY, Role.SECTOR)


def with_tax_roles(sam: Sam, guessed: set[str]) -> Sam:
    """Settles which tax each guessed tax account is."""
    accounts = list(sam.accounts)
    unnamed_on_goods = []
    for i in sam.positions(*TAXES).tolist():
        account = accounts[i]
        if account.name not in guessed or not sam.matrix[[i]].nnz:
            continue
        payer = _main_payer(sam, i)
        named = [role for role in suggested_roles(account) if role in TAXES]
        possible = [role for role in named if role in _MAY_PAY.get(payer, TAXES)]
        factor = _factor_named(sam, account) if payer in (Role.ACTIVITY, Role.SECTOR) else ""
        if Role.VALUE_ADDED_TAX in named and payer is Role.SECTOR:
            accounts[i] = replace(account, role=Role.SALES_TAX)  # a VAT falls on imports too
        elif factor:
            accounts[i] = replace(account, role=Role.FACTOR_USE_TAX, sector=factor, doubt="")
        elif possible:
            accounts[i] = replace(account, role=possible[0])
        else:
            accounts[i] = replace(account, role=USUAL_TAX.get(payer, Role.DIRECT_TAX))
            if payer in _GOODS and not named:
                unnamed_on_goods.append(i)
    tariff = _likely_tariff(Sam(tuple(accounts), sam.matrix), unnamed_on_goods)
    for i in unnamed_on_goods:
        accounts[i] = replace(
            accounts[i],
            role=Role.IMPORT_TARIFF if i == tariff else accounts[i].role,
            doubt="its name does not say if it falls on sales, output or trade",
        )
    return Sam(tuple(accounts), sam.matrix)


def _main_payer(sam: Sam, tax: int) -> Role:
    row = sam.matrix[[tax]].tocoo()
    paid: dict[Role, float] = {}
    for payer, amount in zip(row.col.tolist(), row.data.tolist(), strict=True):
        role = sam.accounts[payer].role
        paid[role] = paid.get(role, 0.0) + abs(amount)
    return max(paid, key=paid.__getitem__)


def _factor_named(sam: Sam, tax: Account) -> str:
    """The one factor whose name ends as the tax's does, as L-USK for AG-USK, or lab for tlab."""
    own = words_of(tax.name).split()
    shared: dict[str, int] = {}
    for factor in sam.with_role(*FACTORS):
        words = words_of(factor.name).split()
        common = [word for word in words if word in own and not word.isdigit()]
        if (common and words[-1] == own[-1]) or "".join(own) in (
            prefix + "".join(words) for prefix in ("t", "tx", "tax")
        ):
            shared[factor.name] = len(common)
    best = [name for name in shared if shared[name] == max(shared.values())]
    return best[0] if len(best) == 1 else ""


def _likely_tariff(sam: Sam, candidates: list[int]) -> int | None:
    """Of several taxes on goods, one that only imported goods pay, and most as imports go."""
    unsplit = bool(sam.with_role(Role.SECTOR))
    on_goods = sam.with_role(Role.SALES_TAX, Role.ACTIVITY_TAX if unsplit else Role.SALES_TAX)
    if sam.with_role(Role.IMPORT_TARIFF) or len(on_goods) < 2:
        return None
    goods = sam.positions(*_GOODS)
    imports = sam.block([Role.REST_OF_WORLD], _GOODS).sum(axis=0)
    import_shares = ratio(imports, sam.payments[goods])
    leaning = {}
    for i in candidates:
        paid = sam.matrix[[i]].toarray()[0, goods]
        if paid.any() and (paid >= 0).all() and (imports[paid > 0] > 0).all():
            leaning[i] = np.average(import_shares, weights=paid)
    return max(leaning, key=leaning.__getitem__, default=None)
