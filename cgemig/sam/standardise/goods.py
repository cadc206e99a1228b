"""Steps that give production its standard shape: activities make commodities, which are sold."""

from dataclasses import replace

from cgemig.core.sam import FACTORS, MARGINS, TAXES, Role
from cgemig.sam.roles.sectors import ORIGIN
from cgemig.sam.standardise.form import EXPORT_CHARGES
from cgemig.sam.standardise.ledger import Ledger
from cgemig.sam.standardise.trade import Supply, margin_account

_PAID_ON_SALE = (
    Role.REST_OF_WORLD,
    Role.SALES_TAX,
    Role.CONSUMPTION_TAX,
    Role.IMPORT_TARIFF,
    Role.EXPORT_TAX,
    Role.MARGIN,
    *MARGINS,
)


def split_sectors(ledger: Ledger) -> None:
    """The activity takes a sector's costs; the commodity its sales, imports and taxes on them."""
    for name in ledger.names(Role.SECTOR):
        sector = ledger.accounts[name]
        activity = ledger.open(f"a-{name}", Role.ACTIVITY, sector.kind, sector.region)
        commodity = ledger.open(f"c-{name}", Role.COMMODITY, sector.kind)
        for part in (activity, commodity):
            ledger.accounts[part] = replace(ledger.accounts[part], label=sector.label)
        for receiver in ledger.payments(name):
            if ledger.role(receiver) not in _PAID_ON_SALE:
                ledger.reroute(name, receiver, activity)
        ledger.merge(name, commodity)
        ledger.note("Sectors were split into an activity (a-) and a commodity (c-)", name)


def join_origins(ledger: Ledger) -> None:
    """Buyers can only turn from imports to home goods within one commodity."""
    marked = [name for name in ledger.names(Role.COMMODITY) if ORIGIN.match(name)]
    made = {ledger.accounts[c].kind: c for c in marked if ledger.payments(c, Role.ACTIVITY)}
    for name in marked:
        home = made.get(ledger.accounts[name].kind)
        if home and not ledger.payments(name, Role.ACTIVITY):
            ledger.note("Imported goods were merged with their home goods", f"{name} into {home}")
            ledger.merge(name, home)


def fold_export_accounts(ledger: Ledger) -> None:
    """Exports become sales of the commodity itself, with export margins and export taxes."""
    commodities = {ledger.accounts[c].kind.casefold(): c for c in ledger.names(Role.COMMODITY)}
    for name in ledger.names(Role.EXPORT):
        own = commodities.get(ledger.accounts[name].kind.casefold())
        makers = ledger.payments(name, Role.ACTIVITY)
        if own is None and not makers:
            ledger.note("Export accounts were merged into the rest of the world", name)
            ledger.merge(name, ledger.only(Role.REST_OF_WORLD))
            continue
        for receiver in ledger.payments(name):
            role = ledger.role(receiver)
            if role is Role.COMMODITY and (makers or receiver != own):
                ledger.reroute(name, receiver, margin_account(ledger, receiver, Role.EXPORT_MARGIN))
            elif role in (Role.MARGIN, Role.DOMESTIC_MARGIN):
                ledger.redirect(
                    name, receiver, margin_account(ledger, receiver, Role.EXPORT_MARGIN)
                )
            elif role is Role.GOVERNMENT:
                ledger.reroute(name, receiver, ledger.only(Role.EXPORT_TAX))
            elif role in TAXES and role not in EXPORT_CHARGES:
                ledger.redirect(name, receiver, ledger.only(Role.EXPORT_TAX))
        if own is None:
            ledger.note("Export accounts became commodities that are only exported", name)
            ledger.set_role(name, Role.COMMODITY)
        else:
            ledger.note("Export accounts were merged into their commodities", f"{name} into {own}")
            ledger.merge(name, own)
            if not makers:
                ledger.add(own, own, -ledger.cell(own, own))


def merge_idle_activities(ledger: Ledger) -> None:
    sound = [
        name
        for name in ledger.names(Role.ACTIVITY)
        if ledger.paid(name, *FACTORS) > 0 and ledger.receipts(name)
    ]
    _merge_others(
        ledger, Role.ACTIVITY, sound, "Activities that pay no factor or sell nothing were merged"
    )


def merge_unsupplied_commodities(ledger: Ledger) -> None:
    """After re-exports, some goods are left that come only out of stocks, margins or taxes."""
    sound = [name for name in ledger.names(Role.COMMODITY) if Supply.of(ledger, name).is_sound]
    _merge_others(
        ledger, Role.COMMODITY, sound, "Commodities that lack a supply or a use were merged"
    )


def _merge_others(ledger: Ledger, role: Role, sound: list[str], done: str) -> None:
    order = {name: i for i, name in enumerate(ledger.names(role))}
    for name in sorted(set(order) - set(sound), key=order.__getitem__):
        if sound and (ledger.payments(name) or ledger.receipts(name)):
            region = ledger.accounts[name].region
            host = min(
                sound,
                key=lambda n: (ledger.accounts[n].region != region, abs(order[n] - order[name])),
            )
            ledger.note(done, f"{name} into {host}")
            ledger.merge(name, host)
