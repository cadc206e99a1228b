"""The moves that an economy's data allow, between labour markets and between households."""

from dataclasses import dataclass

from cgemig.core.economy import Economy
from cgemig.core.sam import Role
from cgemig.model.between_years.settings import DynamicSettings


@dataclass(frozen=True)
class Leg:
    """Those on a route who leave one household. `joins` is empty if the destination has none."""

    route: int
    leaves: str
    joins: str


@dataclass(frozen=True)
class Network:
    rates: dict[tuple[str, str], float]  # by the labour accounts of origin and destination
    legs: tuple[Leg, ...]
    new_owners: set[tuple[str, str]]  # (labour, household) pairs that migration may create


def network_of(economy: Economy, settings: DynamicSettings) -> Network:
    markets: dict[str, dict[str, str]] = {}
    for labour in economy.sam.with_role(Role.LABOUR):
        markets.setdefault(labour.region, {})[labour.kind] = labour.name
    rates = {}
    for route in sorted(economy.routes, key=lambda route: bool(route.skill)):  # the specific last
        there = markets.get(route.destination, {})
        for skill, origin in markets.get(route.origin, {}).items():
            if skill in there and route.skill in ("", skill):
                rates[origin, there[skill]] = route.rate
    rates = {ends: rate for ends, rate in rates.items() if rate > 0}

    households: dict[str, dict[str, str]] = {}
    residents: dict[str, list[str]] = {}
    for household in economy.sam.with_role(Role.HOUSEHOLD):
        households.setdefault(household.region, {}).setdefault(household.kind, household.name)
        residents.setdefault(household.region, []).append(household.name)
    account = economy.sam.account
    legs, new_owners = [], set()
    for route_number, (origin, destination) in enumerate(rates):
        there = households.get(account(destination).region, {})
        for leaves in residents.get(account(origin).region, ()):
            # Where the destination lacks their class, they join its first household.
            joins = there.get(account(leaves).kind, next(iter(there.values()), ""))
            legs.append(Leg(route_number, leaves, joins))
            new_owners.add((origin, leaves))
            if joins:
                new_owners.add((destination, joins))
            if settings.remittance_share:
                new_owners.add((destination, leaves))
    return Network(rates, tuple(legs), new_owners)
