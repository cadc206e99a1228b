"""Steps on each commodity's supply: re-exports, margins, and charges on flows that are zero."""

from dataclasses import dataclass

from cgemig.core.sam import TAXES, Role
from cgemig.sam.standardise.form import ALL_MARGINS, EXPORT_CHARGES, IMPORT_CHARGES, NEGLIGIBLE
from cgemig.sam.standardise.ledger import Ledger

_SUFFIXES = {
    Role.MARGIN: "margin",
    Role.DOMESTIC_MARGIN: "d",
    Role.IMPORT_MARGIN: "m",
    Role.EXPORT_MARGIN: "e",
}


@dataclass(frozen=True)
class Supply:
    """A commodity's imports and exports are at the border, and its output is at basic prices."""

    output: float
    imports: float
    exports: float
    export_charges: float
    domestic_use: float
    has_buyers: bool

    @classmethod
    def of(cls, ledger: Ledger, commodity: str) -> "Supply":
        sales = ledger.receipts(commodity)
        exports = sales.pop(ledger.only(Role.REST_OF_WORLD), 0.0)
        return cls(
            ledger.paid(commodity, Role.ACTIVITY),
            ledger.paid(commodity, Role.REST_OF_WORLD),
            exports,
            ledger.paid(commodity, *EXPORT_CHARGES),
            sum(sales.values()),
            bool(sales),
        )

    @property
    def domestic_sales(self) -> float:
        """Sales are negative where there are re-exports."""
        rest = self.output - (self.exports - self.export_charges)
        return rest if abs(rest) > NEGLIGIBLE * self.output else 0.0

    @property
    def is_sound(self) -> bool:
        supplied = self.domestic_sales > 0 or self.imports > 0
        used = self.domestic_use > NEGLIGIBLE * (self.output + self.imports)
        only_exported = self.exports > max(self.export_charges, 0) and not self.has_buyers
        return self.domestic_sales >= 0 and (used if supplied else only_exported)


def margin_account(ledger: Ledger, origin: str, role: Role) -> str:
    """A commodity, or another margin account, gets a margin account of this role."""
    stem = origin.removesuffix(f"-{_SUFFIXES[Role.MARGIN]}")
    return ledger.helper(f"{stem}-{_SUFFIXES[role]}", role)


def net_reexports(ledger: Ledger) -> None:
    """The model exports only what it makes, so any excess is netted off exports and imports."""
    world = ledger.only(Role.REST_OF_WORLD)
    for commodity in ledger.names(Role.COMMODITY):
        supply = Supply.of(ledger, commodity)
        if supply.exports <= 0 or (supply.is_sound and supply.domestic_sales > 0):
            continue
        if supply.has_buyers and supply.domestic_use <= NEGLIGIBLE * supply.exports:
            _net_exports_from_stocks(ledger, commodity, world)
            supply = Supply.of(ledger, commodity)
        if not supply.output:
            for charge in ledger.payments(commodity, *EXPORT_CHARGES):
                _move_charge(ledger, commodity, charge, Role.MARGIN, Role.SALES_TAX)
        elif -supply.domestic_sales >= supply.imports * (1 - NEGLIGIBLE) and supply.exports > 0:
            _charge_exports_their_share(ledger, commodity, supply)
        supply = Supply.of(ledger, commodity)
        reexports = min(-supply.domestic_sales, supply.imports)
        if reexports > 0:
            done = "Re-exports were netted off both exports and imports"
            ledger.note(done, f"{commodity} ({reexports:,.6g})")
            ledger.carry(-reexports, world, commodity, world)


def _net_exports_from_stocks(ledger: Ledger, commodity: str, world: str) -> None:
    saving = ledger.only(Role.SAVINGS_INVESTMENT)
    for buyer, value in ledger.receipts(commodity, Role.STOCKS, Role.SAVINGS_INVESTMENT).items():
        amount = min(-value, ledger.cell(commodity, world))
        if amount > 0:
            done = "Exports out of stocks were netted off exports and added to foreign savings"
            ledger.note(done, f"{commodity} ({amount:,.6g})")
            via = dict.fromkeys((saving, buyer))
            ledger.reroute(world, commodity, *via, share=amount / ledger.cell(commodity, world))


def _charge_exports_their_share(ledger: Ledger, commodity: str, supply: Supply) -> None:
    """Imports cannot explain the excess, so the value of exports must include margins and taxes."""
    on_home_sales = supply.exports - supply.export_charges
    share = on_home_sales / (on_home_sales + max(supply.domestic_use, 0.0))
    for charge in ledger.payments(commodity, *ALL_MARGINS, *TAXES):
        if ledger.role(charge) not in EXPORT_CHARGES:
            done = "Where exports exceed output, they bear their share of margins and taxes"
            ledger.note_cell(done, commodity, charge)
            new = _charge_account(ledger, charge, Role.EXPORT_MARGIN, Role.EXPORT_TAX)
            ledger.redirect(commodity, charge, new, share)


def split_margins(ledger: Ledger) -> None:
    """A margin falls on domestic sales and on imports, in proportion to their values."""
    for margin in ledger.names(Role.MARGIN):
        for commodity in ledger.receipts(margin, Role.COMMODITY):
            supply = Supply.of(ledger, commodity)
            at_home = max(supply.domestic_sales, 0.0)
            if at_home and supply.imports:
                on_imports = margin_account(ledger, margin, Role.IMPORT_MARGIN)
                share = supply.imports / (at_home + supply.imports)
                ledger.redirect(commodity, margin, on_imports, share)
            role = (
                Role.DOMESTIC_MARGIN
                if at_home
                else (Role.IMPORT_MARGIN if supply.imports else Role.EXPORT_MARGIN)
            )
            ledger.redirect(commodity, margin, margin_account(ledger, margin, role))
        ledger.sweep(margin)
        if not ledger.is_used(margin):
            done = "Margins were split by value between domestic sales (-d) and imports (-m)"
            ledger.note(done, margin)
            ledger.close(margin)


def move_charges_on_nothing(ledger: Ledger) -> None:
    """A tax or margin on a flow that is zero is moved to a flow that the commodity has."""
    for commodity in ledger.names(Role.COMMODITY):
        supply = Supply.of(ledger, commodity)
        at_home = supply.domestic_sales > 0 or supply.imports > 0
        baseless = [
            *(EXPORT_CHARGES if supply.exports <= max(supply.export_charges, 0) else ()),
            *(IMPORT_CHARGES if supply.imports == 0 else ()),
            *([Role.DOMESTIC_MARGIN] if supply.domestic_sales <= 0 else ()),
            *(() if at_home else [Role.SALES_TAX]),
        ]
        only_exported = not at_home and supply.exports > 0 and not supply.has_buyers
        if baseless and (at_home or only_exported):
            margin, tax = (Role.MARGIN, Role.SALES_TAX) if at_home else EXPORT_CHARGES[::-1]
            for charge in ledger.payments(commodity, *baseless):
                _move_charge(ledger, commodity, charge, margin, tax)


def _move_charge(ledger: Ledger, commodity: str, charge: str, margin: Role, tax: Role) -> None:
    done = "Taxes and margins on a flow that is zero were moved to the commodity's other flows"
    ledger.note_cell(done, commodity, charge)
    ledger.redirect(commodity, charge, _charge_account(ledger, charge, margin, tax))


def _charge_account(ledger: Ledger, charge: str, margin: Role, tax: Role) -> str:
    is_tax = ledger.role(charge) in TAXES
    return ledger.only(tax) if is_tax else margin_account(ledger, charge, margin)
