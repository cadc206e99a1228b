"""Every payment in the model, written once.

The accounts' incomes, the demand for each commodity and the solved SAM are all read from here.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cgemig.core.sam import Account, Role, Sam
from cgemig.solver import Expression
from cgemig.solver.algebra import SumExpression


def total(terms: Iterable[Expression]) -> Expression:
    listed = list(terms)
    return SumExpression(listed) if len(listed) > 1 else listed[0] if listed else 0.0


class Payment(NamedTuple):
    """Worth base x price x quantity. Many payments share a price or a quantity."""

    receiver: str
    payer: str
    base: float
    price: Expression
    quantity: Expression

    @property
    def value(self) -> Expression:
        return self.base * (self.price * self.quantity)

    @property
    def volume(self) -> Expression:
        return self.base * self.quantity


class Ledger:
    def __init__(self, sam: Sam) -> None:
        self.accounts = {account.name: account for account in sam.accounts}
        self._by_role: dict[tuple[Role, str], str] = {}
        for account in sam.accounts:
            taxed = account.sector if account.role == Role.FACTOR_USE_TAX else ""
            self._by_role.setdefault((account.role, taxed), account.name)
        self._receipts: dict[str, list[Payment]] = {name: [] for name in self.accounts}
        self._totals: dict[str, Expression] = {}

    def account_for(self, role: Role, sector: str = "") -> str:
        """The one account in a role. It is opened if the base year had no use for it."""
        if (role, sector) not in self._by_role:
            self._by_role[role, sector] = self.open(role.value, role, sector)
        return self._by_role[role, sector]

    def open(self, name: str, role: Role, sector: str = "") -> str:
        name = f"{name}-{sector}" if sector else name
        while name in self.accounts:
            name += "_"
        self.accounts[name] = Account(name, role, sector=sector)
        self._receipts[name] = []
        return name

    def pay(
        self, receiver: str, payer: str, base: float, price: Expression, quantity: Expression = 1.0
    ) -> None:
        if receiver in self._totals:
            raise ValueError(f"the receipts of {receiver} have been added up already")
        self._receipts[receiver].append(Payment(receiver, payer, base, price, quantity))

    def payments_to(self, receiver: str, *payers: Role) -> list[Payment]:
        paid = self._receipts[receiver]
        return [p for p in paid if self.accounts[p.payer].role in payers] if payers else paid

    def receipts(self, receiver: str) -> Expression:
        """All that an account receives. After this, nothing more can be paid to it."""
        if receiver not in self._totals:
            self._totals[receiver] = total(p.value for p in self._receipts[receiver])
        return self._totals[receiver]

    def payments_by(self, payer: str, *receivers: Role) -> list[Payment]:
        return [
            payment
            for name, account in self.accounts.items()
            if not receivers or account.role in receivers
            for payment in self._receipts[name]
            if payment.payer == payer
        ]

    def __iter__(self) -> Iterator[Payment]:
        for payments in self._receipts.values():
            yield from payments
