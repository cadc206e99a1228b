"""Any economy can be collapsed to one town and one countryside."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from cgemig.core.arrays import Floats, ratio
from cgemig.core.economy import Economy
from cgemig.core.errors import InputError, Place
from cgemig.core.folders import portable
from cgemig.core.options import Options
from cgemig.core.sam import FACTORS, Account, Role

Given = TypeVar("Given", bound=Options)
FARMING = "agriculture"  # the group that stands for the country where no region is rural


@dataclass(frozen=True)
class Side:
    """People are persons, and money is in currency."""

    workers: float
    labour_force: float
    earnings: float
    value_added: float

    @property
    def wage(self) -> float:
        return self.earnings / self.workers

    @property
    def expected_wage(self) -> float:
        return self.earnings / self.labour_force

    @property
    def unemployment(self) -> float:
        return 1 - self.workers / self.labour_force


@dataclass(frozen=True)
class TownAndCountry:
    town: Side
    country: Side
    file: str
    notes: tuple[str, ...]
    currency: str

    @property
    def labour_force(self) -> float:
        return self.town.labour_force + self.country.labour_force

    def figures(self) -> dict[str, float]:
        """The models have no rural unemployment, so the rural wage is spread over all."""
        return {
            "urban_share": self.town.labour_force / self.labour_force,
            "unemployment": self.town.unemployment,
            "urban_wage": self.town.wage,
            "rural_wage": self.country.expected_wage,
            "wage_gap": self.town.expected_wage - self.country.expected_wage,
            "wage_ratio": self.town.expected_wage / self.country.expected_wage,
        }


def with_defaults(given: Given, observed: Mapping[str, float]) -> Given:
    """The observed values fill in whatever the user did not set."""
    return given.model_copy(update={**observed, **given.model_dump(exclude_unset=True)})


def collapse(economy: Economy) -> TownAndCountry:
    """A labour account's workers, and an activity's value added, are split as their wages are."""
    sam = economy.sam
    if not economy.workforce:
        raise InputError.at(
            Place(economy.file),
            "wages need a count of workers, and there is none. In the data workbook's sheet "
            "Population, give workers and unemployment for each labour account. "
            "`cgemig init DIR --sam FILE` makes such a workbook from a bare SAM.",
        )
    pay = sam.block([Role.LABOUR], [Role.ACTIVITY]).tocoo()
    value_added = np.asarray(sam.block(FACTORS, [Role.ACTIVITY]).sum(axis=0), dtype=np.float64)
    people = [economy.workforce[account.name] for account in sam.with_role(Role.LABOUR)]
    workers = np.array([each.workers for each in people])
    labour_force = workers / (1 - np.array([each.unemployment for each in people]))
    rural_labour, rural_activity, rule = _where(economy)
    rural_pay = np.where(
        np.isnan(rural_labour[pay.row]), rural_activity[pay.col], rural_labour[pay.row]
    )

    def side(name: str, of_pay: Floats, of_activity: Floats) -> Side:
        earned = pay.copy()
        earned.data = pay.data * of_pay
        of_labour = ratio(earned.sum(axis=1), pay.sum(axis=1))
        wage_bills = pay.sum(axis=0)
        of_output = np.where(wage_bills > 0, ratio(earned.sum(axis=0), wage_bills), of_activity)
        if not (earned.sum() > 0 and workers @ of_labour > 0):
            raise InputError.at(
                Place(economy.file),
                f"no worker is {name}, so there is no town and country to compare. Put the labour "
                "accounts or the activities in regions, and mark each urban or rural in sheet "
                f'Regions; or list the farm sectors in sheet Groups, as the group "{FARMING}".',
            )
        return Side(
            float(workers @ of_labour),
            float(labour_force @ of_labour),
            float(earned.sum()) * economy.unit_size,
            float(value_added @ of_output) * economy.unit_size,
        )

    currency = economy.currency or economy.unit
    source = portable(economy.file) if economy.file else economy.name
    note = f"From {source}, {economy.base_year}. {rule} Wages are in {currency} a year."
    return TownAndCountry(
        side("urban", 1 - rural_pay, 1 - rural_activity),
        side("rural", rural_pay, rural_activity),
        economy.file or economy.name,
        (note, *economy.notices),
        currency,
    )


def _where(economy: Economy) -> tuple[Floats, Floats, str]:
    """Labour (NaN where its employer decides), then activities, have 1 if rural and 0 if urban."""
    labour, activities = (economy.sam.with_role(role) for role in (Role.LABOUR, Role.ACTIVITY))
    rural = {region.name: float(not region.urban) for region in economy.regions}
    if len({rural[a.region] for a in (*labour, *activities) if a.region in rural}) < 2:
        rural = {}  # the regions do not divide the producers

    def farms(account: Account) -> float:
        return float(FARMING in (account.sector, *economy.groups_of(account)))

    if all(a.region in rural for a in labour) or all(a.region in rural for a in activities):
        rule = "The country is the rural regions."
    else:
        rule = f'Where no region says which is rural, the country is the group "{FARMING}".'
    if not all(account.region in rural for account in labour):
        rule += " A national labour account pays one wage, so its workers are split as its pay is."
    return (
        np.array([rural.get(account.region, np.nan) for account in labour]),
        np.array([rural.get(account.region, farms(account)) for account in activities]),
        rule,
    )
