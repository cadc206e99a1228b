"""Steps on whole accounts: those that are empty, doubled, or only pass income on."""

from dataclasses import replace

from cgemig.core.sam import FACTORS, PRIVATE, Role
from cgemig.sam.standardise.form import ALL_MARGINS, AT_MOST_ONE, EXACTLY_ONE, singleton_key
from cgemig.sam.standardise.ledger import Ledger

_GOODS = (Role.COMMODITY, Role.ACTIVITY, Role.SECTOR)
_EMPTY = "Accounts that are empty, or were left so, are left out"
_MAY_EMPLOY = (Role.ACTIVITY, Role.GOVERNMENT, *PRIVATE)


def drop_empty(ledger: Ledger) -> None:
    for name in ledger.accounts:
        ledger.sweep(name)
    for name, account in list(ledger.accounts.items()):
        if account.role not in EXACTLY_ONE and not ledger.is_used(name):
            ledger.close(name)
            if name in ledger.published:
                ledger.note(_EMPTY, name)


def keep_one_of_each(ledger: Ledger) -> None:
    """The model has one government, one rest of the world, and one account for each tax."""
    kept: dict[tuple[Role, str], str] = {}
    for name in sorted(ledger.names(*AT_MOST_ONE), key=lambda name: -abs(ledger.received(name))):
        first = kept.setdefault(singleton_key(ledger.accounts[name]), name)
        if first != name:
            ledger.note("Accounts with the same role were merged", f"{name} into {first}")
            ledger.merge(name, first)
    for role in EXACTLY_ONE:
        if not ledger.names(role):
            ledger.note("Accounts that the SAM lacks were added", ledger.only(role))


def dissolve_bundles(ledger: Ledger) -> None:
    """Those who paid for a bundle buy its parts."""
    for name in ledger.names(Role.BUNDLE):
        ledger.drop_own(name)
        for payer in ledger.receipts(name):
            ledger.bypass(payer, name)
        ledger.sweep(name)
        ledger.note("Bundles were replaced by direct purchases of their parts", name)
        ledger.merge(name, ledger.only(Role.GOVERNMENT))  # if its payments cancel out


def join_stages(ledger: Ledger) -> None:
    """A household that consumes nothing and hands most of its income to one other is that one."""
    for name in ledger.names(Role.HOUSEHOLD):
        onward = ledger.payments(name, Role.HOUSEHOLD)
        onward.pop(name, None)
        heir = max(onward, key=onward.__getitem__, default=None)
        if heir and not ledger.payments(name, *_GOODS) and 2 * onward[heir] > ledger.paid(name):
            ledger.note("Stages of one household's accounts were merged", f"{name} into {heir}")
            ledger.add(heir, name, -onward[heir])
            ledger.merge(name, heir)


def find_consumers(ledger: Ledger) -> None:
    """The model's households are the private accounts that consume."""
    for name in ledger.names(Role.HOUSEHOLD):
        if not any(value > 0 for value in ledger.payments(name, *_GOODS).values()):
            ledger.note("Households that consume nothing are treated as enterprises", name)
            ledger.set_role(name, Role.ENTERPRISE)
    if not ledger.names(Role.HOUSEHOLD):
        for name in ledger.names(Role.ENTERPRISE):
            if ledger.paid(name, *_GOODS) > 0:
                ledger.note("With no household, enterprises that buy goods stand for one", name)
                ledger.accounts[name] = replace(
                    ledger.accounts[name], role=Role.HOUSEHOLD, sector=ledger.accounts[name].kind
                )


def dissolve_transfer_accounts(ledger: Ledger) -> None:
    """Each payer's money is shared among the receivers in proportion to what they get."""
    unused = [
        factor for factor in ledger.names(*FACTORS) if not ledger.receipts(factor, *_MAY_EMPLOY)
    ]
    for name in ledger.names(Role.TRANSFER) + unused:
        ledger.drop_own(name)
        if was_used := bool(ledger.shares(name)):
            ledger.note("Accounts that only pass income on were replaced by direct payments", name)
            for payer in ledger.receipts(name):
                ledger.bypass(payer, name)
            ledger.sweep(name)
        if ledger.is_used(name):
            ledger.note("Transfers that cancel out now pass through government", name)
        elif not was_used:
            ledger.note(_EMPTY, name)
        ledger.merge(name, ledger.only(Role.GOVERNMENT))


def dissolve_cancelling_margins(ledger: Ledger) -> None:
    """A margin whose services add up to nothing has no composition for the model to keep."""
    for name in ledger.names(*ALL_MARGINS):
        if ledger.is_used(name) and not ledger.shares(name):
            ledger.note("Margins that cancel out became changes in stocks", name)
            ledger.merge(name, ledger.only(Role.STOCKS))


def drop_diagonal(ledger: Ledger) -> None:
    for name, account in ledger.accounts.items():
        if account.role not in PRIVATE:
            ledger.drop_own(name)
