"""Trade and transport margins: each unit that is traded needs a fixed bundle of services."""

from cgemig.core.sam import MARGINS, Role
from cgemig.model.blocks.prices import Prices
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Model
from cgemig.solver import Expression


class Margins:
    def __init__(self, m: Model, prices: Prices) -> None:
        self.m, self.prices = m, prices
        self.recipes = {
            account: {
                c: value / m.base.total(account)
                for c, value in m.base.paid_by(account, Role.COMMODITY).items()
            }
            for account in m.base.names(*MARGINS)
        }
        self.price = {
            account: total(part * prices.commodity[c] for c, part in recipe.items())
            for account, recipe in self.recipes.items()
        }

    def cost(self, c: str, role: Role) -> Expression:
        """The margins on a commodity's base volume of one kind of trade, at today's prices."""
        paid = self.m.base.paid_by(c, role)
        return total(value * self.price[account] for account, value in paid.items())

    def charge(self, c: str, role: Role, volume: Expression) -> None:
        for account, value in self.m.base.paid_by(c, role).items():
            self.m.ledger.pay(account, c, value, self.price[account], volume)

    def buy_services(self) -> None:
        """Once all margins are charged, turns them into demand for the services behind them."""
        for account, recipe in self.recipes.items():
            volume = total(payment.volume for payment in self.m.ledger.payments_to(account))
            for c, part in recipe.items():
                self.m.ledger.pay(c, account, part, self.prices.commodity[c], volume)
