"""The closures, which choose what adjusts. Each choice fixes one variable and frees another."""

from cgemig.core.errors import InputError
from cgemig.core.sam import Role
from cgemig.model.blocks.government import Government
from cgemig.model.blocks.investment import Investment
from cgemig.model.framework.declared import PRICE_INDEX, Indicator
from cgemig.model.framework.model import Model

INVESTMENT_SCALE = Indicator(
    "investment_scale", PRICE_INDEX, "Private investment over its plan (IADJ)."
)
GOVERNMENT_SCALE = Indicator(
    "government_scale", PRICE_INDEX, "The government's purchases over their plan (GADJ)."
)
SAVINGS_POINTS = Indicator(
    "savings_rate_points", "%", "The points that the closure adds to savings rates (DMPS)."
)
SAVINGS_SCALING = Indicator(
    "savings_rate_scaling", "%", "By how much the closure scales savings rates up (MPSADJ)."
)
TAX_POINTS = Indicator(
    "direct_tax_points", "%", "The points that the closure adds to direct tax rates (DTINS)."
)
TAX_SCALING = Indicator(
    "direct_tax_scaling", "%", "By how much the closure scales direct tax rates up (TINSADJ)."
)


def is_pegged(m: Model) -> bool:
    """With no trade, the exchange rate has nothing to work on."""
    traded = m.base.paid_by(m.abroad, Role.COMMODITY) | m.base.received_by(m.abroad, Role.COMMODITY)
    return m.settings.foreign == "foreign_savings_adjust" or not traded


def apply_closures(m: Model, government: Government, invested: Investment) -> None:
    savings, taxes = m.settings.savings, m.settings.government
    if savings == "savings_driven" and not invested.has_private:
        savings = "investment_driven_points"
        m.notices.append("The SAM has no investment, so savings rates adjust to keep it so.")
    if savings != "savings_driven":
        m.swap(invested.scale, m[_adjuster(m, "closure.savings", savings, "savings_rate")])
    if savings.startswith("absorption_shares"):
        if invested.has_private:
            m.swap(m["investment_share"], invested.scale)
        if m.base.paid(m.government, Role.COMMODITY):
            m.swap(m["government_share"], government.scale)
    if taxes != "savings_adjust":
        m.swap(m["government_savings"], m[_adjuster(m, "closure.government", taxes, "direct_tax")])
    if is_pegged(m):
        m.swap(m["exchange_rate"], m["foreign_savings"])

    for scale in (INVESTMENT_SCALE, GOVERNMENT_SCALE):
        m.report(scale, m[scale.name](), {None: 1.0})
    for shift in (SAVINGS_POINTS, SAVINGS_SCALING, TAX_POINTS, TAX_SCALING):
        m.report(shift, 100 * m[shift.name](), {None: 1.0})


def _adjuster(m: Model, setting: str, choice: str, rate: str) -> str:
    """This names the variable that moves a rate under a choice."""
    if choice.endswith("points"):
        return f"{rate}_points"
    parameter = m.parameters[rate]
    if not parameter.base[parameter.adjusted].any():
        raise InputError.at(
            m.place_of(setting),
            f"{choice} cannot work, since every {rate} that it would scale is zero. Use "
            f"{choice.replace('scaled', 'points')}.",
        )
    return f"{rate}_scaling"
