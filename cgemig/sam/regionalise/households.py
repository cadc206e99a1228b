"""Households' spending and income are shared among regions."""

import numpy as np

from cgemig.core.arrays import Flags, Floats, ratio
from cgemig.core.errors import InputError, listing
from cgemig.core.sam import Role
from cgemig.sam.regionalise.cells import CellShares
from cgemig.sam.regionalise.fitting import fit, nearest_first, sums_by
from cgemig.sam.regionalise.production import LOCAL_FACTORS
from cgemig.sam.regionalise.table import Table


def share_households(cells: CellShares, table: Table) -> list[str]:
    """Spending follows the shares given, and incomes are fitted to pay for it."""
    notices = _share_spending(cells, table)
    stated = _share_stated_incomes(cells, table)
    _fit_incomes(cells, table, stated)
    _pay_owners(cells)
    _supply_home_consumption(cells)
    return notices + _incomes_that_cross_regions(cells)


def _share_spending(cells: CellShares, table: Table) -> list[str]:
    sam = cells.sam
    activities = sam.positions(Role.ACTIVITY)
    output = sam.payments[activities] @ cells.of_account[activities]
    guessed = []
    for i in sam.positions(Role.HOUSEHOLD).tolist():
        household = sam.accounts[i]
        shares = table.given(household)
        if shares is None:
            guessed.append(household.name)
            shares = table.given(household, "persons")
        if shares is None:
            room = table.geography.room_for(household)
            shares = ratio(output * room, output @ room) if output @ room else room / room.sum()
        cells.spread(i, shares)
        spending = cells.payer == i
        for k in np.flatnonzero(spending & cells.to(Role.COMMODITY)):
            if row := table.row(household, item=sam.accounts[cells.receiver[k]]):
                cells.paid[k] = table.shares(household, row)
        cells.of_account[i] = cells.amounts_paid(spending).sum(axis=0) / sam.payments[i]
        cells.received[cells.receiver == i] = cells.of_account[i]
    notice = (
        f"No shares are given for {listing(guessed)}, so their spending follows their persons or, "
        "without those, each region's output."
    )
    return [notice] if guessed else []


def _share_stated_incomes(cells: CellShares, table: Table) -> Flags:
    """An income that has a row of its own, such as a public transfer, follows that row."""
    accounts = cells.sam.accounts
    stated = np.zeros(len(cells.value), dtype=np.bool_)
    for k in np.flatnonzero(cells.to(Role.HOUSEHOLD)):
        household = accounts[cells.receiver[k]]
        if row := table.row(household, item=accounts[cells.payer[k]]):
            cells.received[k], stated[k] = table.shares(household, row), True
    return stated


def _fit_incomes(cells: CellShares, table: Table, stated: Flags) -> None:
    """Each household's mix of incomes stays as near the national one as the totals allow.

    A region's labour and land pay its own households if that can be done; failing that, its labour
    does; failing that, every household has its national mix.
    """
    count = len(cells.sam.accounts)
    income = cells.to(Role.HOUSEHOLD)
    free = income & ~stated & (cells.value > 0) & ~cells.by(Role.HOUSEHOLD)
    fixed = income & ~free
    needed = cells.of_account * cells.sam.payments[:, None]
    needed -= sums_by(cells.receiver[fixed], cells.amounts_received(fixed), count)
    # Totals come from the cells themselves, so that rounding in the SAM cannot stall the fit.
    household, source = cells.receiver[free], cells.payer[free]
    total = sums_by(household, cells.value[free, None], count)
    needed *= ratio(total, needed.sum(axis=1, keepdims=True))
    prior = cells.value[free, None] * ratio(needed, total)[household]

    earned = cells.of_account * sums_by(cells.payer[income], cells.value[income, None], count)
    earned -= sums_by(cells.payer[fixed], cells.amounts_received(fixed), count)
    for roles in (LOCAL_FACTORS, (Role.LABOUR,), ()):
        local = np.isin(np.arange(count), cells.sam.positions(*roles))
        by_source = np.where(local[source], source, -1), np.where(local[:, None], earned, 0.0)
        amounts = fit(prior, by_source, (household, needed))
        if amounts is not None:
            cells.received[free] = amounts / cells.value[free, None]
            break
    _refuse_unbalanced(cells, table, needed)


def _refuse_unbalanced(cells: CellShares, table: Table, needed: Floats) -> None:
    income = cells.to(Role.HOUSEHOLD)
    received = sums_by(cells.receiver[income], cells.amounts_received(income), len(needed))
    for i in cells.sam.positions(Role.HOUSEHOLD):
        excess = received[i] - cells.of_account[i] * cells.sam.payments[i]
        if (needed[i] < 0).any() or excess.max() > 1e-9 * cells.sam.payments[i]:
            region = int(needed[i].argmin() if (needed[i] < 0).any() else excess.argmax())
            raise InputError.at(
                table.place,
                f"the rows with an item give {cells.sam.names[i]} more income in "
                f"{table.geography.names[region]} than it spends there. Lower them, or raise its "
                "own share.",
            )


def _pay_owners(cells: CellShares) -> None:
    to_households = cells.to(Role.HOUSEHOLD)
    for factor in cells.sam.positions(*LOCAL_FACTORS):
        pay = (cells.payer == factor) & to_households & (cells.value > 0)
        supply = cells.of_account[factor] * cells.value[pay].sum()
        cells.paid[pay] = nearest_first(supply, cells.received[pay], cells.value[pay])


def _supply_home_consumption(cells: CellShares) -> None:
    """Households consume their own region's produce, but leave each activity some to sell."""
    from_households = cells.by(Role.HOUSEHOLD)
    for activity in np.unique(cells.receiver[from_households & cells.to(Role.ACTIVITY)]):
        receipts = cells.receiver == activity
        home, sold = receipts & from_households, receipts & ~from_households
        shares, marketed = cells.of_account[activity], cells.value[sold].sum()
        available = shares * (cells.value[home].sum() + 0.9 * marketed)
        cells.received[home] = nearest_first(available, cells.paid[home], cells.value[home])
        if marketed:
            left = shares * cells.value[receipts].sum() - cells.amounts_received(home).sum(axis=0)
            cells.received[sold] = left / marketed


def _incomes_that_cross_regions(cells: CellShares) -> list[str]:
    notices = []
    for role in LOCAL_FACTORS:
        pay = cells.by(role) & cells.to(Role.HOUSEHOLD)
        crossing = np.maximum(cells.amounts_paid(pay) - cells.amounts_received(pay), 0).sum()
        if crossing > 1e-9 * cells.value[pay].sum():
            notices.append(
                f"{crossing / cells.value[pay].sum():.1%} of households' income from {role} is "
                "earned in another region, because the shares of households and of activities "
                "do not let every region's own households have it."
            )
    return notices
