"""Each payment that the model has no place for is sent along a route that it has.

The payer still pays and the receiver still gets the same amount, so balance is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass

from cgemig.core.sam import FACTORS, PRIVATE, TAXES, Role
from cgemig.sam.standardise.form import ALL_MARGINS, has_place
from cgemig.sam.standardise.ledger import Ledger
from cgemig.sam.standardise.trade import margin_account

Move = Callable[[Ledger, str, str], None]  # (ledger, payer, receiver)
_ANY = tuple(Role)
_CAPITAL_ACCOUNTS = (Role.SAVINGS_INVESTMENT, Role.STOCKS)
_INSTITUTIONS = (*PRIVATE, Role.GOVERNMENT, Role.REST_OF_WORLD)


@dataclass(frozen=True)
class Route:
    payers: tuple[Role, ...]
    receivers: tuple[Role, ...]
    move: Move
    done: str


def _through(role: Role) -> Move:
    return lambda ledger, payer, receiver: ledger.reroute(payer, receiver, ledger.only(role))


def _largest(cells: dict[str, float]) -> str | None:
    return max((name for name in cells if cells[name] > 0), key=cells.__getitem__, default=None)


def _product_of(ledger: Ledger, activity: str) -> str:
    return _largest(ledger.receipts(activity, Role.COMMODITY)) or ledger.helper(
        f"c-{activity}", Role.COMMODITY, ledger.accounts[activity].kind
    )


def _through_product(ledger: Ledger, payer: str, activity: str) -> None:
    ledger.reroute(payer, activity, _product_of(ledger, activity))


def through_maker(ledger: Ledger, commodity: str, receiver: str) -> None:
    maker = _largest(ledger.payments(commodity, Role.ACTIVITY)) or ledger.helper(
        f"a-{commodity}", Role.ACTIVITY, ledger.accounts[commodity].kind
    )
    ledger.reroute(commodity, receiver, maker)


def _through_margin(ledger: Ledger, payer: str, service: str) -> None:
    ledger.reroute(payer, service, margin_account(ledger, service, Role.MARGIN))


def _through_imports(ledger: Ledger, payer: str, world: str) -> None:
    ledger.reroute(payer, world, ledger.helper("c-imports", Role.COMMODITY, "imports"))


def _through_own_services(ledger: Ledger, employer: str, factor: str) -> None:
    sector = f"{employer}-services"
    commodity = ledger.helper(f"c-{sector}", Role.COMMODITY, sector)
    ledger.reroute(employer, factor, commodity, ledger.helper(f"a-{sector}", Role.ACTIVITY, sector))


def _through_surplus(ledger: Ledger, activity: str, receiver: str) -> None:
    capital = _largest(ledger.payments(activity, Role.CAPITAL))
    region = ledger.accounts[activity].region
    name = f"surplus-{region}" if region else "surplus"
    ledger.reroute(activity, receiver, capital or ledger.helper(name, Role.CAPITAL, region=region))


# The first route that fits is taken. Its legs may need routes of their own.
ROUTES = (
    Route(_ANY, ALL_MARGINS, Ledger.bypass, "Margins paid by buyers became purchases of services"),
    Route(
        _ANY, (Role.ACTIVITY,), _through_product, "Sales by activities now go through commodities"
    ),
    Route(
        (Role.COMMODITY,),
        (Role.COMMODITY,),
        _through_margin,
        "Payments between commodities became margins",
    ),
    Route(
        (Role.ACTIVITY, Role.STOCKS, *ALL_MARGINS),
        (Role.REST_OF_WORLD,),
        _through_imports,
        "Direct imports became purchases of the commodity c-imports",
    ),
    Route(
        (Role.COMMODITY,),
        _CAPITAL_ACCOUNTS,
        Ledger.reverse,
        "Goods drawn from stocks became negative purchases",
    ),
    Route(
        (Role.COMMODITY,), _ANY, through_maker, "Costs of commodities were moved to their makers"
    ),
    Route(FACTORS, FACTORS, Ledger.bypass, "Payments between factors now go to the owners"),
    Route(
        _ANY,
        FACTORS,
        _through_own_services,
        "Factors hired by others than activities now work in activities of their own",
    ),
    Route((Role.ACTIVITY,), _ANY, _through_surplus, "Income paid by activities became capital's"),
    Route(
        FACTORS,
        _ANY,
        _through(Role.ENTERPRISE),
        "Factor income that is saved or spent now passes through enterprises",
    ),
    Route(
        (Role.ENTERPRISE,),
        (Role.COMMODITY,),
        _through(Role.SAVINGS_INVESTMENT),
        "Purchases by enterprises became investment out of their savings",
    ),
    Route(
        _CAPITAL_ACCOUNTS,
        (*_INSTITUTIONS, Role.SAVINGS_INVESTMENT),
        Ledger.reverse,
        "Payments out of savings became negative saving by their receivers",
    ),
    Route(
        _INSTITUTIONS,
        (Role.STOCKS,),
        _through(Role.SAVINGS_INVESTMENT),
        "Payments for stocks now pass through savings",
    ),
    Route(
        ALL_MARGINS,
        _ANY,
        lambda ledger, margin, receiver: ledger.reroute(
            margin, receiver, ledger.helper(f"c-{margin}", Role.COMMODITY, margin)
        ),
        "Other costs of margins now go through a commodity of their own",
    ),
)


def reroute_misplaced_cells(ledger: Ledger) -> None:
    for activity in ledger.names(Role.ACTIVITY):
        if not ledger.receipts(activity, Role.COMMODITY):  # home consumption needs a commodity
            for household in ledger.receipts(activity, Role.HOUSEHOLD):
                ledger.note_cell(ROUTES[1].done, household, activity)
                _through_product(ledger, household, activity)
    for receiver, payer, _ in ledger.cells():
        route = _route(ledger.role(payer), ledger.role(receiver))
        own_input = payer == receiver and ledger.role(payer) is Role.ACTIVITY
        if route and (payer != receiver or own_input) and ledger.cell(receiver, payer):
            ledger.note_cell(route.done, payer, receiver)
            route.move(ledger, payer, receiver)


def _route(payer: Role, receiver: Role) -> Route | None:
    is_margin = {payer, receiver} == {Role.COMMODITY, Role.MARGIN}
    is_tax = receiver in TAXES or payer in TAXES
    to_government = receiver is Role.GOVERNMENT and payer in (Role.ACTIVITY, Role.COMMODITY)
    if has_place(receiver, payer) or is_margin or is_tax or to_government:  # other steps' work
        return None
    return next((r for r in ROUTES if payer in r.payers and receiver in r.receivers), None)
