"""Under government_growth = with_gdp, the government's purchases and transfers follow real GDP.

That is the baseline's GDP, so a policy changes no plan to spend but by its own rows.
A shock that scales a value scales its growth too, and an amount that is added stays that amount.
"""

from dataclasses import dataclass, replace

from cgemig.core.sam import Role
from cgemig.model.framework.ledger import total
from cgemig.model.framework.model import Expressions, Model
from cgemig.solver import Expression, Named, Relation, Variables
from cgemig.solver.algebra import share_of


@dataclass(frozen=True)
class Plans:
    """The government plans to spend these amounts. Without shocks, transfers at home would have
    grown by `transfer_growth`, and each other cell by any `growth`."""

    purchases: Variables | Named
    transfers: Variables | Named
    abroad: Variables | Named
    growth: Expressions
    transfer_growth: Named


def following_gdp(
    m: Model, purchases: Variables, transfers: Variables, abroad: Variables, recipients: Named
) -> Plans:
    """This returns the three as they are in force, with their growth."""
    real_gdp = Named(
        "real_gdp", "Value added at base prices.", total(m.result("gdp").values()) / m.base.gdp
    )
    gdp = m.unknown("gdp_index", [None], "", "The baseline's real GDP over its base.")
    planned_gdp = m.as_in_baseline(real_gdp)
    bought, paid, sent = (_scaled_base(m, given) for given in (purchases, transfers, abroad))
    base = m.base_of(transfers)
    households = [h for h in m.base.names(Role.HOUSEHOLD) if base[h]]

    @m.equation(determines=gdp)
    def real_growth() -> Relation:
        """Spending follows the baseline's real GDP in the same year."""
        return gdp() == planned_gdp()

    @m.formula(purchases)
    def grown_purchases(c: str) -> Expression:
        """Purchases grow as GDP does."""
        return purchases[c] + bought[c] * (gdp() - 1)

    @m.formula()
    def all_recipients() -> Expression:
        """The recipients of households' transfers have grown by this factor."""
        reached = total(abs(base[h]) * recipients[h] for h in households)
        return share_of(reached, sum(abs(base[h]) for h in households))

    planned_recipients = m.as_in_baseline(all_recipients)

    @m.formula(households)
    def recipient_weight(h: str) -> Expression:
        """In the baseline, households' transfers follow GDP in total. A policy keeps its rates for
        each recipient, so nobody's change because another moved."""
        return recipients[h] / planned_recipients()

    @m.formula(transfers)
    def transfer_growth(i: str) -> Expression:
        """Transfers grow by this factor."""
        return gdp() * recipient_weight.get(i, 1.0)

    @m.formula(transfers)
    def grown_transfers(i: str) -> Expression:
        """That growth takes the place of the growth in their recipients."""
        return transfers[i] + paid[i] * (transfer_growth[i] - recipients[i])

    @m.formula()
    def grown_transfers_abroad() -> Expression:
        """Transfers abroad grow as GDP does."""
        return abroad() + sent() * (gdp() - 1)

    growth = dict.fromkeys([*purchases, *abroad], gdp())
    return Plans(grown_purchases, grown_transfers, grown_transfers_abroad, growth, transfer_growth)


def _scaled_base(m: Model, given: Variables) -> Named:
    name = given.name
    scale = m.exogenous(f"scaling_of_{name}", given, meaning="Shocks have scaled it by this.")
    m.parameters[name] = replace(m.parameters[name], scale_leaves=scale.leaves)
    return Named(
        f"scaled_{name}",
        f"The base year's {name.replace('_', ' ')}, times what shocks have scaled them by.",
        {key: given[key].value * scale[key] for key in given},
    )
