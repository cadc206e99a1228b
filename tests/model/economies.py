"""Random balanced economies, with much that is awkward in real SAMs, as data workbooks."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tests.model.books import BASE_YEAR, write_book

ELASTICITIES = (0, 1, 0.999999, 0.6, 2.5)
NESTS = ("value_added", "top", "output_pooling", "armington", "cet")
NATIONAL = {
    "ent": "enterprise",
    "gov": "government",
    "s-i": "savings_investment",
    "dstk": "stocks",
    "row": "rest_of_world",
    **{"atax": "activity_tax", "vtax": "value_added_tax", "ptax": "factor_use_tax"},
    **{"stax": "sales_tax", "ctax": "consumption_tax", "mtax": "import_tariff"},
    **{"etax": "export_tax", "dtax": "direct_tax", "ftax": "factor_tax"},
    **{"trd": "domestic_margin", "trm": "import_margin", "tre": "export_margin"},
}


@dataclass
class Made:
    """`cells` go by (receiver, payer), and `accounts` give (role, region, sector)."""

    cells: dict
    accounts: dict
    elasticities: list
    population: list
    routes: list

    def write(self, path, scale=1.0, reordered=False):
        names = [name for name in self.accounts if any(name in cell for cell in self.cells)]
        if reordered:
            names = list(map(str, np.random.default_rng(0).permutation(names)))
        matrix = [[r, *(scale * self.cells.get((r, c), 0) or None for c in names)] for r in names]
        return write_book(
            path,
            SAM=[[None, *names], *matrix],
            Accounts=[("account", "role", "region", "sector")]
            + [(name, *self.accounts[name]) for name in names],
            Elasticities=[("parameter", "account", "value"), *self.elasticities],
            Population=[("account", "persons", "workers", "unemployment"), *self.population],
            Migration=[("origin", "destination", "rate"), *self.routes],
            Notes=[("item", "value"), ("base_year", BASE_YEAR)],
        )


class _Maker:
    """Each account's last payment is what is left, so the SAM balances by Walras' law."""

    def __init__(self, seed, sectors, regions):
        self.random, self.cells = np.random.default_rng(seed), defaultdict(float)
        self.sectors, self.regions = (
            ("food", "cloth", "trade")[:sectors],
            ("town", "land")[:regions],
        )
        self.accounts = {name: (role, None, None) for name, role in NATIONAL.items()}
        self.accounts |= {f"c{s}": ("commodity", None, s) for s in self.sectors}
        self.accounts["ptax"] = ("factor_use_tax", None, "low")
        self.accounts["cap"] = ("capital", None, None)
        for r in self.regions:
            self.accounts |= {f"a{s}-{r}": ("activity", r, s) for s in self.sectors}
            self.accounts |= {f"{k}-{r}": ("labour", r, k) for k in ("low", "high")}
            self.accounts |= {f"{k}-{r}": ("household", r, k) for k in ("poor", "rich")}

    def named(self, *roles):
        return [name for name, (role, *_) in self.accounts.items() if role in roles]

    def pay(self, receiver, payer, size, low=0.5, high=1.0, chance=1.0):
        if self.random.random() < chance:
            self.cells[receiver, payer] += size * self.random.uniform(low, high)

    def left(self, name):
        return sum(v * ((r == name) - (c == name)) for (r, c), v in self.cells.items())

    def share_out(self, amount, weights, cell):
        weights = {name: weight * self.random.uniform(0.7, 1) for name, weight in weights.items()}
        for name, weight in weights.items():
            self.cells[cell(name)] += amount * weight / sum(weights.values())

    def activities(self):
        for a in self.named("activity"):
            _, region, sector = self.accounts[a]
            self.pay(f"low-{region}", a, 40)
            self.pay(f"high-{region}", a, 30, chance=1 if sector == "food" else 0.7)
            self.pay("cap", a, 40)
            for c in self.named("commodity"):
                self.pay(c, a, 12, chance=0.7)
            for tax in ("atax", "vtax", "ptax"):
                self.pay(tax, a, 4, low=-0.5, chance=0.6)
            self.pay(a, f"poor-{region}", 6, chance=0.5 * (sector == "food"))
            self.pay(a, "cfood", 8, chance=0.5 * (sector == "cloth"))
            self.cells[a, f"c{sector}"] -= self.left(a)

    def commodities(self):
        goods, size = self.named("commodity"), len(self.regions)
        for c in goods:
            if c == "cfood" or self.random.random() < 0.6:
                self.pay(c, "row", 30 * size)
                self.pay("etax", c, 2, low=-0.5, chance=0.5)
                self.pay("tre", c, 2, chance=0.5)
            if c == "cfood" or self.random.random() < 0.6:
                self.pay("row", c, 30 * size)
                self.pay("mtax", c, 3)
                self.pay("trm", c, 2, chance=0.5)
            self.pay("stax", c, 6, low=-0.3, chance=0.8)
            self.pay("trd", c, 4, chance=0.5)
        for margin in ("trd", "trm", "tre"):
            self.cells[goods[-1], margin] = self.left(margin)
        for c in goods:
            self.pay(c, "dstk", 2, low=-1, chance=0.5)
            buyers = dict.fromkeys(self.named("household"), 0.3 / size) | {"s-i": 0.3, "gov": 0.1}
            self.share_out(-self.left(c), buyers, lambda buyer, c=c: (c, buyer))

    def incomes(self):
        households = self.named("household")
        for f in self.named("labour", "capital"):
            self.pay("ftax", f, 2, chance=0.5)
            self.pay("row", f, 2, chance=0.3)
            self.pay(f, "row", 2, chance=0.3)
            owners = {
                h: 1 for h in households if self.accounts[f][1] in (None, self.accounts[h][1])
            }
            others = {"ent": 4, "gov": 0.3} if f == "cap" else {}
            self.share_out(self.left(f), owners | others, lambda owner, f=f: (owner, f))
        self.pay("dtax", "ent", 3)
        self.share_out(0.6 * self.left("ent"), dict.fromkeys(households, 1), lambda h: (h, "ent"))
        for h in households:
            self.pay(h, "gov", 3)
            self.pay("dtax", h, 6)
            for receiver, payer in ((h, "row"), ("row", h), ("ctax", h), ("gov", h), ("ent", h)):
                self.pay(receiver, payer, 2, chance=0.5)
            for other in households:
                self.pay(other, h, 2, chance=0.6 * (other != h))
        for tax in (name for name in NATIONAL if name.endswith("tax")):
            self.cells["gov", tax] = self.left(tax)
        self.cells["dstk", "s-i"] = -self.left("dstk")
        for saver in (*households, "ent", "gov", "row"):
            self.cells["s-i", saver] = self.left(saver)

    def elasticities(self):
        def any_of(values):
            return float(self.random.choice(values))

        rows = []
        for s in self.sectors:
            # Food has some substitution everywhere, which keeps every price determined.
            drawn = {n: any_of(ELASTICITIES[s == "food" :]) for n in NESTS}
            if not drawn["value_added"]:
                drawn["output_pooling"] = 4.0
            rows += [(n, s, value) for n, value in drawn.items()]
            rows.append(("income", s, any_of((0.6, 1, 1.3))))
        return [*rows, ("frisch", "poor", -2.0), ("frisch", "rich", -1.0)]


def random_economy(seed, sectors=3, regions=2, unemployment=(10, 30)):
    maker = _Maker(seed, sectors, regions)
    maker.activities()
    maker.commodities()
    maker.incomes()
    between = maker.random.uniform
    population = [(h, between(3000, 5000)) for h in maker.named("household")]
    population += [
        (f, None, between(500, 1000), between(*unemployment)) for f in maker.named("labour")
    ]
    routes = [("land", "town", 1.0), ("town", "land", 0.2)] * (regions > 1)
    cells = {cell: value for cell, value in maker.cells.items() if value}
    return Made(cells, maker.accounts, maker.elasticities(), population, routes)


class _IfpriMaker(_Maker):
    """It makes every payment that IFPRI's equations, as the tests write them, have a place for."""

    def pay(self, receiver, payer, size, low=0.5, high=1.0, chance=1.0):
        roles = self.accounts[receiver][0], self.accounts[payer][0]
        is_gift = roles[1] == "household" and receiver != "dtax" and roles[0] != "activity"
        is_earned_abroad = payer == "row" and roles[0] in ("labour", "capital")
        if chance and not (is_gift or is_earned_abroad or receiver == "ptax"):
            super().pay(receiver, payer, size, low, high)

    def share_out(self, amount, weights, cell):
        if "ent" in weights:  # the government owns no capital
            weights = {owner: weight for owner, weight in weights.items() if owner != "gov"}
        super().share_out(amount, weights, cell)


def ifpri_sam(seed):
    """A national SAM with three sectors, and the role of each account."""
    maker = _IfpriMaker(seed, sectors=3, regions=1)
    maker.activities()
    maker.commodities()
    maker.incomes()
    roles = {name: role for name, (role, *_) in maker.accounts.items()}
    del roles["ptax"], roles["ctax"]
    sam = pd.Series(maker.cells).unstack().reindex(index=list(roles), columns=list(roles))
    return sam.fillna(0.0), roles
