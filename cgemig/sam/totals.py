"""What a SAM's roles imply: its GDP, trade and taxes, and the payments that no role allows."""

from collections.abc import Iterable

import numpy as np

from cgemig.core.arrays import Floats, Ints, sum_by
from cgemig.core.sam import FACTORS, MARGINS, PRIVATE, TAXES, Role, Sam
from cgemig.sam.roles.kinds import CHOICES, KIND, NOT_ALLOWED, ODDNESS

TOTALS = {
    "gdp": "GDP at factor cost",
    "gdp_market_prices": "GDP at market prices",
    "imports": "imports",
    "exports": "exports",
    "taxes": "taxes",
}
NUMBER = {role: number for number, role in enumerate(Role)}
LARGEST_SUBSIDY = 0.5  # of an activity's receipts; above it, government is buying the output

_PRODUCERS = (Role.ACTIVITY, Role.SECTOR, Role.BUNDLE)
_SELLERS = (*_PRODUCERS, Role.COMMODITY, Role.EXPORT, Role.MARGIN, *MARGINS)
ON_INCOME = (Role.DIRECT_TAX, Role.FACTOR_TAX)
_INDIRECT = tuple(role for role in TAXES if role not in ON_INCOME)
ON_PURCHASES = (Role.SALES_TAX, Role.VALUE_ADDED_TAX, Role.CONSUMPTION_TAX, Role.IMPORT_TARIFF)
_INVESTORS = (Role.SAVINGS_INVESTMENT, Role.STOCKS)


def _cells(receivers: Iterable[Role], payers: Iterable[Role]) -> Floats:
    rows, columns = (np.isin(list(Role), list(roles)) for roles in (receivers, payers))
    return np.outer(rows, columns).astype(np.float64)


def _weights() -> Floats:
    """A payment adds this to each total, by the roles of its receiver and its payer."""
    world, government = [Role.REST_OF_WORLD], [Role.GOVERNMENT]
    earned = (
        _cells(FACTORS, (*_SELLERS, *PRIVATE, *government, *_INVESTORS))
        + _cells((*PRIVATE, Role.TRANSFER), _SELLERS)
        + _cells(_INVESTORS, _PRODUCERS)
    )
    on_exports = _cells(_INDIRECT, world)
    indirect = (
        _cells((*TAXES, *government), _SELLERS)
        + _cells(ON_PURCHASES, [Role.HOUSEHOLD])
        + _cells(_INDIRECT, (*government, *_INVESTORS))
        - _cells([Role.ACTIVITY_TAX], government)  # this is money for subsidies
        + on_exports
        - _cells(_SELLERS, TAXES)
        - _cells([Role.ACTIVITY], government)
    )
    direct = _cells(TAXES, (*PRIVATE, *FACTORS)) - _cells(ON_PURCHASES, [Role.HOUSEHOLD])
    imports = _cells(world, (*_SELLERS, Role.STOCKS))
    exports = _cells(_SELLERS, world) + on_exports
    return np.stack([earned, earned + indirect, imports, exports, indirect + direct])


def _allowed() -> Floats:
    allowed = np.zeros((len(Role), len(Role)))
    for kind, role in CHOICES:
        for other_kind, other in CHOICES:
            if ODDNESS[KIND[kind], KIND[other_kind]] < NOT_ALLOWED:
                allowed[NUMBER[role], NUMBER[other]] = 1
    return allowed


_WEIGHTS, _ALLOWED = _weights(), _allowed()


class Payments:
    """These are a SAM's filled cells, to be added up under any roles, given by their `NUMBER`."""

    def __init__(self, sam: Sam) -> None:
        filled = sam.matrix.tocoo()
        self.receivers, self.payers, self.values = filled.row, filled.col, filled.data
        self.roles = np.array([NUMBER[account.role] for account in sam.accounts])
        self._is_large = self.values >= LARGEST_SUBSIDY * sam.receipts[self.receivers]

    def totals(self, roles: Ints) -> Floats:
        receivers = roles[self.receivers]
        receivers[self._is_large & (receivers == NUMBER[Role.ACTIVITY])] = NUMBER[Role.COMMODITY]
        flows = sum_by(receivers * len(Role) + roles[self.payers], self.values, len(Role) ** 2)
        return _WEIGHTS.reshape(len(TOTALS), -1) @ flows

    def misplaced(self) -> Floats:
        """Each payment that no role allows is this share of the SAM's value; the rest are 0."""
        is_misplaced = _ALLOWED[self.roles[self.receivers], self.roles[self.payers]] == 0
        is_misplaced &= self.receivers != self.payers
        return np.where(is_misplaced, np.abs(self.values) / np.abs(self.values).sum(), 0.0)


def totals(sam: Sam) -> dict[str, float]:
    """These are the totals as the source would give them, before any cell is rewritten."""
    payments = Payments(sam)
    return dict(zip(TOTALS, payments.totals(payments.roles).tolist(), strict=True))


def in_words(sam: Sam) -> str:
    figures = ", ".join(f"{TOTALS[name]} {amount(value)}" for name, value in totals(sam).items())
    return f"The roles imply {figures}. Compare these with the SAM's source."


def amount(value: float, sign: str = "") -> str:
    return f"{value:{sign},.0f}" if abs(value) >= 1e4 else f"{value:{sign},.5g}"
