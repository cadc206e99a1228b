"""Each tax goes to the account that suits its payer, and all revenue goes to government."""

from cgemig.core.sam import FACTORS, TAXES, Role
from cgemig.sam.standardise.form import has_place
from cgemig.sam.standardise.ledger import Ledger
from cgemig.sam.totals import LARGEST_SUBSIDY, ON_INCOME, ON_PURCHASES

# What a tax is, going by who pays it, when nothing more is known.
USUAL_TAX = {
    Role.ACTIVITY: Role.ACTIVITY_TAX,
    Role.COMMODITY: Role.SALES_TAX,
    Role.HOUSEHOLD: Role.DIRECT_TAX,
    Role.ENTERPRISE: Role.DIRECT_TAX,
    **dict.fromkeys(FACTORS, Role.FACTOR_TAX),
}
_PRODUCERS = (Role.ACTIVITY, Role.COMMODITY)


def sort_taxes(ledger: Ledger) -> None:
    government = ledger.only(Role.GOVERNMENT)
    for activity, amount in ledger.payments(government, Role.ACTIVITY).items():
        if amount < LARGEST_SUBSIDY * ledger.received(activity):
            ledger.note_cell("Subsidies became negative taxes", government, activity)
            ledger.reverse(government, activity)
    for tax in ledger.names(*TAXES):
        _pay_only_government(ledger, tax, government)
    for tax in ledger.names(*TAXES):
        for payer in ledger.receipts(tax):
            if not _may_pay(ledger, payer, tax):
                _move_tax(ledger, payer, tax, government)
    for payer in ledger.receipts(government, *_PRODUCERS):
        role = USUAL_TAX[ledger.role(payer)]
        ledger.note_cell(f"Payments straight to government became {role}", payer, government)
        ledger.reroute(payer, government, ledger.only(role))


def _pay_only_government(ledger: Ledger, tax: str, government: str) -> None:
    ledger.drop_own(tax)
    if ledger.role(tax) is Role.ACTIVITY_TAX and ledger.payments(tax, *_PRODUCERS):
        ledger.reverse(government, tax)  # what government gave it to pay out
    for receiver in ledger.payments(tax):
        if ledger.role(receiver) in _PRODUCERS:
            ledger.note_cell("Subsidies became negative taxes", tax, receiver)
            ledger.reverse(tax, receiver)
        elif receiver != government:
            ledger.note_cell("Taxes passed to others now go through government", tax, receiver)
            ledger.reroute(tax, receiver, government)


def _may_pay(ledger: Ledger, payer: str, tax: str) -> bool:
    if ledger.role(tax) is not Role.FACTOR_USE_TAX or ledger.role(payer) is not Role.ACTIVITY:
        return has_place(ledger.role(tax), ledger.role(payer))
    used = [ledger.accounts[factor] for factor in ledger.payments(payer, *FACTORS)]
    return any(ledger.accounts[tax].sector in (factor.name, factor.kind) for factor in used)


def _move_tax(ledger: Ledger, payer: str, tax: str, government: str) -> None:
    role = USUAL_TAX.get(ledger.role(payer))
    if ledger.role(payer) is Role.HOUSEHOLD and ledger.role(tax) in ON_PURCHASES:
        role = Role.CONSUMPTION_TAX
    if role:
        ledger.note_cell(f"Taxes were moved to {role}, which suits their payers", payer, tax)
        ledger.redirect(payer, tax, ledger.only(role))
        return
    amount = ledger.cell(tax, payer)
    bought = {c: value for c, value in ledger.payments(payer, Role.COMMODITY).items() if value > 0}
    if bought and ledger.role(tax) not in ON_INCOME and amount > -sum(bought.values()):
        abroad = ledger.role(payer) is Role.REST_OF_WORLD
        on_goods = ledger.only(Role.EXPORT_TAX if abroad else Role.SALES_TAX)
        ledger.note_cell("Taxes on a buyer's purchases were spread over its goods", payer, tax)
        for commodity, value in bought.items():
            part = amount * value / sum(bought.values())
            ledger.carry(part, payer, commodity, on_goods, government)
    else:
        ledger.note_cell("Taxes that the model has no rate for became transfers", payer, tax)
        ledger.carry(amount, payer, government)
    ledger.carry(-amount, payer, tax, government)
