"""What each market sells to each other in the base year: from the Trade sheet, or by gravity."""

from dataclasses import dataclass, replace

import numpy as np

from cgemig.core.arrays import Floats, ratio
from cgemig.core.economy import NATION, Shipment
from cgemig.core.errors import InputError, Place, Problems, listing
from cgemig.model.framework.flows import Amounts
from cgemig.model.framework.model import Model
from cgemig.model.geography import gravity
from cgemig.model.geography.markets import Markets, key_in
from cgemig.solver import Named

ROUNDING = 0.005  # a Trade sheet may miss a market's total by this fraction of it
SMALL = 1e-4  # or by this fraction of the commodity's


@dataclass(frozen=True)
class Shipments:
    """The keys are pairs of a commodity in its origin, and the same in its destination."""

    goods: Named
    freight: Named


def base_shipments(m: Model, markets: Markets, home_sales: Amounts) -> Shipments:
    """`home_sales` is what each commodity's makers get for their sales at home."""
    found = Shipments(
        Named("base_shipped", "Base sales on a route, at what the makers get.", {}),
        Named("base_freight", "Base freight on a route.", {}),
    )
    if not markets.are_regional:
        return found
    names, problems, given = markets.names, Problems(), dict[str, list[Shipment]]()
    distances = gravity.Distances(m.economy, names) if m.economy.places else None
    for row in m.economy.trade:
        given.setdefault(row.commodity, []).append(row)
    for c in dict.fromkeys([*home_sales, *given]):
        keys, sold = [key_in(c, r) for r in names], home_sales.get(c, 0.0)
        supply = sold * np.array([markets.output_share.get(x, 0.0) for x in keys])
        use = np.array([markets.use_share.get(x, 0.0) for x in keys])
        freight = markets.freight_on(c)
        demand, elasticity = (sold + freight) * use, m.elasticity("distance", c)
        km = distances.trips(elasticity) if distances else np.ones((len(names),) * 2)
        if c in given:
            flows = _as_given(m, markets, given[c], supply, sold * use, problems)
        elif elasticity and not distances:
            raise _no_places(m, [c for c in home_sales if c not in given])
        else:
            prior = distances.mean_power(-elasticity) if distances else km
            if c in markets.local:
                flows = gravity.local_first(prior, supply, demand)
            else:
                flows = gravity.fitted(prior, supply, demand, km, freight)
        # A destination pays for freight what its purchases leave over the goods themselves.
        carriage = flows * km * ratio(demand - flows.sum(axis=0), (flows * km).sum(axis=0))
        for i, j in np.argwhere(flows > 0):
            found.goods[keys[i], keys[j]] = float(flows[i, j])
            if freight:
                found.freight[keys[i], keys[j]] = float(carriage[i, j])
    problems.raise_if_any()
    m.notices += _notices(m, markets, [c for c in home_sales if c not in given])
    return found


def _as_given(
    m: Model,
    markets: Markets,
    rows: list[Shipment],
    supply: Floats,
    demand: Floats,
    problems: Problems,
) -> Floats:
    """Flows that agree with the SAM but for rounding are made to agree exactly."""
    names, c = markets.names, rows[0].commodity
    position = {name or NATION: i for i, name in enumerate(names)}
    ends = [[position[markets.at(r) or r] for r in (row.origin, row.destination)] for row in rows]
    flows = np.zeros((len(names), len(names)))
    np.add.at(flows, tuple(np.transpose(ends)), [row.value / m.base.gdp for row in rows])
    if m.economy.scale_trade:
        return gravity.fitted(flows, supply, demand)
    faults = len(problems.found)
    sides = (
        ("from", "its output less its part of exports", supply, flows.sum(axis=1)),
        ("to", "its use less its part of imports, margins and taxes", demand, flows.sum(axis=0)),
    )
    for side, (way, rule, wanted, stated) in enumerate(sides):
        for i in np.flatnonzero(np.abs(stated - wanted) > ROUNDING * wanted + SMALL * supply.sum()):
            own = [row.place for row, end in zip(rows, ends, strict=True) if end[side] == i]
            problems.add(
                own[0] if own else replace(rows[0].place, cell=""),
                f"the sales of {c} {way} {names[i] or NATION} add up to "
                f"{stated[i] * m.base.gdp:,.7g}, but the SAM gives {wanted[i] * m.base.gdp:,.7g}: "
                f"{rule}. Correct those rows, with a region's sales to itself, or set "
                "scale_trade to yes in Notes.",
            )
    return flows if len(problems.found) > faults else gravity.fitted(flows, supply, demand)


def _no_places(m: Model, lacking: list[str]) -> InputError:
    return InputError.at(
        Place(m.economy.file),
        "regional markets need to know where the regions are, or what they trade. Add a sheet "
        "Places with the columns region, label, lat, lon and weight, or give "
        f"{listing(lacking)} on a sheet Trade, or set elasticity.distance to 0.",
    )


def _notices(m: Model, markets: Markets, estimated: list[str]) -> list[str]:
    notices = []
    if estimated:
        which = f" in {listing(estimated)}" if m.economy.trade else ""
        notices.append(
            f"Trade between regions{which} is an estimate, by gravity from their supply, their "
            "use and the distances between them."
        )
    if m.economy.trade and m.economy.scale_trade:
        notices.append("The Trade sheet is scaled to each region's supply and use in the SAM.")
    if markets.freight and not m.economy.places:
        notices.append("The data have no Places, so freight is the same on every route.")
    if not markets.freight and m.settings.freight_by_distance:
        notices.append(
            "No route has freight, since no domestic margin buys from a group called freight."
        )
    if not markets.housing:
        notices.append("The data have no group called housing, so homes are traded like any good.")
    elif m.settings.capital != "fixed":
        notices.append("Capital is not fixed, so homes move between regions within a year.")
    return notices
