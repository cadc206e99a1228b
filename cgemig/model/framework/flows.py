"""The base year's SAM, read by role. Values are fractions of GDP, so its unit does not matter."""

from cgemig.core.sam import FACTORS, Role, Sam

Amounts = dict[str, float]


class Flows:
    def __init__(self, sam: Sam) -> None:
        self.gdp = float(sam.block([*FACTORS, Role.FACTOR_USE_TAX], [Role.ACTIVITY]).sum())
        self._sam = sam
        self._totals: Amounts = dict(
            zip(sam.names, (sam.receipts / self.gdp).tolist(), strict=True)
        )
        self._paid: dict[tuple[str, Role], Amounts] = {}
        self._received: dict[tuple[str, Role], Amounts] = {}
        role = self._role = {account.name: account.role for account in sam.accounts}
        for receiver, payer, value in sam.cells():
            share = value / self.gdp
            self._paid.setdefault((payer, role[receiver]), {})[receiver] = share
            self._received.setdefault((receiver, role[payer]), {})[payer] = share

    def names(self, *roles: Role) -> list[str]:
        return [account.name for account in self._sam.with_role(*roles)]

    def cell(self, receiver: str, payer: str) -> float:
        """One account pays this to another in the base year."""
        return self._paid[payer, self._role[receiver]][receiver]

    def paid_by(self, payer: str, *roles: Role) -> Amounts:
        """An account pays this to each account in some roles."""
        return _merged(self._paid, payer, roles)

    def received_by(self, receiver: str, *roles: Role) -> Amounts:
        return _merged(self._received, receiver, roles)

    def paid(self, payer: str, *roles: Role) -> float:
        """An account pays this to the accounts named, in the base year."""
        return sum(self.paid_by(payer, *roles).values())

    def received(self, receiver: str, *roles: Role) -> float:
        """An account gets this from the accounts named, in the base year."""
        return sum(self.received_by(receiver, *roles).values())

    def total(self, account: str) -> float:
        """An account receives this in all in the base year."""
        return self._totals[account]

    def turnover(self, account: str) -> float:
        """An account's size is never zero, even where its receipts cancel out."""
        return sum(map(abs, self.received_by(account, *Role).values())) or 1.0


def _merged(cells: dict[tuple[str, Role], Amounts], name: str, roles: tuple[Role, ...]) -> Amounts:
    found: Amounts = {}
    for role in roles:
        found.update(cells.get((name, role), ()))
    return found


def share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
