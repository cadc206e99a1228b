"""Made-up SAMs with the structures of published ones, whose roles are known.

Each account's spending is drawn as shares, and the sizes are those at which all accounts balance.
"""

from dataclasses import dataclass, field

import numpy as np

from cgemig.core.sam import Account, Role, Sam

STYLES = ("plain", "abbreviated", "bare")
STRUCTURES = {  # with the chance of each
    "sectors": 0.25,  # no split of activities and commodities
    "no factor": 0.3,
    "imports apart": 0.3,
    "value added apart": 0.2,
    "stages": 0.25,  # output, domestic sales and composite
    "export tax": 0.3,
    "governments": 0.3,
    "regional household": 0.15,
    "closed": 0.2,
    "margin": 0.4,
    "enterprise": 0.5,
    "stocks": 0.3,
}
GOODS = [
    "maize",
    "cattle",
    "mining",
    "food",
    "textiles",
    "fuel",
    "metals",
    "power",
    "trade",
    "care",
]
# For each account: its role, its plain name, and abbreviations, some of them in no vocabulary.
ACCOUNTS = {
    "activity": (Role.ACTIVITY, "Activity {}", "a{} A-{} S_{} Y.{}"),
    "commodity": (Role.COMMODITY, "Commodity {}", "c{} C-{} G_{} Q.{}"),
    "sector": (Role.SECTOR, "{}", "{}"),
    "import": (Role.COMMODITY, "Imported {}", "m{} M-{} IM_{}"),
    "output": (Role.COMMODITY, "Output of {}", "o{} O-{} XS_{}"),
    "home": (Role.COMMODITY, "Domestic sales of {}", "d{} D-{} DS_{}"),
    "value added": (Role.BUNDLE, "Value added in {}", "v{} VA-{} KL_{}"),
    "margin": (Role.MARGIN, "Trade margins", "trc mrg TTM tmg"),
    "labour": (Role.LABOUR, "Labour {}", "lab{} L{} LB{} wrk{}"),
    "capital": (Role.CAPITAL, "Capital", "cap K KAP Cptl"),
    "land": (Role.LAND, "Land", "lnd LND Ld"),
    "household": (Role.HOUSEHOLD, "Households {}", "hhd{} HH{} H{} hsh{}"),
    "enterprise": (Role.ENTERPRISE, "Enterprises", "ent FIRM crp BUS"),
    "regional": (Role.ENTERPRISE, "Regional household", "REGHOUS regY RA"),
    "government": (Role.GOVERNMENT, "Government", "gov GVT G pub"),
    "local": (Role.GOVERNMENT, "Local government", "lgov STATE LG prov"),
    "activity tax": (Role.ACTIVITY_TAX, "Taxes on production", "atax ptax TP itx"),
    "sales tax": (Role.SALES_TAX, "Sales tax", "stax VAT TS ctx"),
    "tariff": (Role.IMPORT_TARIFF, "Import tariffs", "mtax TM tar dty"),
    "export tax": (Role.EXPORT_TAX, "Export tax", "etax TE xtx"),
    "direct tax": (Role.DIRECT_TAX, "Income tax", "dtax TY PIT ytx"),
    "savings": (Role.SAVINGS_INVESTMENT, "Savings and investment", "s-i INV CapAcct KA"),
    "stocks": (Role.STOCKS, "Changes in stocks", "dstk STK VS"),
    "world": (Role.REST_OF_WORLD, "Rest of the world", "row ROW EXT FOR W"),
}
Key = tuple[str, str]  # of ACCOUNTS, and which one


@dataclass
class _Draft:
    random: np.random.Generator
    spending: dict[Key, dict[Key, float]] = field(default_factory=dict)

    def pay(self, payer: Key, share: float, *receivers: Key, reach: float = 1.0) -> None:
        """About this share goes to the receivers, or to some of them."""
        chosen = [r for r in receivers if self.random.random() < reach] or list(receivers[:1])
        parts = self.random.dirichlet(np.full(len(chosen), 2.0)) if chosen else []
        size = share * self.random.uniform(0.5, 1.5)
        for receiver, part in zip(chosen, parts, strict=True):
            self.spending.setdefault(payer, {})[receiver] = size * part


def made_up(seed: int, style: str) -> tuple[Sam, set[str]]:
    """The SAM comes with its true roles, in shuffled order, and with the structures that it has."""
    random = np.random.default_rng(seed)
    has = {name for name, chance in STRUCTURES.items() if random.random() < chance}
    has -= {"imports apart", "export tax"} if "closed" in has else set()
    has -= {"stages", "margin"} if "sectors" in has else set()
    has -= {"enterprise", "governments"} if "regional household" in has else set()
    draft = _Draft(random)
    goods = [str(good) for good in random.permutation(GOODS)[: random.integers(2, 8)]]
    factors = [("labour", str(n + 1)) for n in range(random.integers(1, 4))] + [("capital", "")]
    factors += [("land", "")] if random.random() < 0.3 else []
    _institutions(draft, has, factors, *_production(draft, has, goods, factors))

    keys = [list(draft.spending)[i] for i in random.permutation(len(draft.spending))]
    shares = np.array([[draft.spending[payer].get(key, 0.0) for payer in keys] for key in keys])
    shares /= shares.sum(axis=0)
    sizes = np.linalg.solve(np.eye(len(keys)) - shares + 1, np.full(len(keys), 1e4))
    short = {key: random.choice(names.split()) for key, (_, _, names) in ACCOUNTS.items()}
    names = {
        "plain": [ACCOUNTS[key][1].format(which) for key, which in keys],
        "abbreviated": [short[key].format(which[:3]) for key, which in keys],
        "bare": [f"Z{n}" for n in range(len(keys))],
    }[style]
    accounts = (Account(name, ACCOUNTS[key][0]) for name, (key, _) in zip(names, keys, strict=True))
    rows, columns = shares.nonzero()
    return Sam.from_positions(tuple(accounts), rows, columns, (shares * sizes)[rows, columns]), has


def _production(
    draft: _Draft, has: set[str], goods: list[str], factors: list[Key]
) -> tuple[list[Key], list[Key]]:
    """The goods that are sold at home come back with those that are exported."""
    maker, seller = ("sector", "sector") if "sectors" in has else ("activity", "commodity")
    imported = [] if "closed" in has else goods[: max(1, len(goods) - draft.random.integers(3))]
    sold = [(seller, good) for good in goods]
    if "imports apart" in has and "stages" not in has:
        sold += [("import", good) for good in imported]
    for good in goods:
        activity, commodity = (maker, good), (seller, good)
        has_factors = good != goods[-1] or "no factor" not in has
        draft.pay(activity, 0.45, *sold, reach=0.8 if has_factors else 1.0)
        draft.pay(activity, 0.02, ("activity tax", ""))
        if has_factors:
            employer = ("value added", good) if "value added apart" in has else activity
            draft.pay(employer, 0.5, *factors, reach=1.0 if good == goods[0] else 0.8)
            if employer != activity:
                draft.pay(activity, 0.5, employer)
        if "stages" in has:
            draft.pay(commodity, 0.8, ("home", good))
            draft.pay(("home", good), 1, ("output", good))
            draft.pay(("output", good), 1, activity)
        elif commodity != activity:
            draft.pay(commodity, 0.8, activity)
        draft.pay(commodity, 0.04, ("sales tax", ""))
        if "margin" in has and good != goods[0]:
            draft.pay(commodity, 0.08, ("margin", ""))
            draft.pay(("margin", ""), 1, sold[0])
        if good in imported:
            importer = ("import", good) if "imports apart" in has else commodity
            draft.pay(importer, 0.2, ("world", ""))
            draft.pay(importer, 0.02, ("tariff", ""))
            if importer != commodity and "stages" in has:
                draft.pay(commodity, 0.2, importer)
    return sold, [("output" if "stages" in has else seller, good) for good in goods]


def _institutions(
    draft: _Draft, has: set[str], factors: list[Key], sold: list[Key], exported: list[Key]
) -> None:
    government, savings, world, local, enterprise, regional, direct = (
        (key, "")
        for key in (
            "government",
            "savings",
            "world",
            "local",
            "enterprise",
            "regional",
            "direct tax",
        )
    )
    is_pooled = "regional household" in has
    households = [("household", str(n + 1)) for n in range(draft.random.integers(1, 4))]
    for factor in factors:
        draft.pay(factor, 0.5, *([regional] if is_pooled else households))
        if factor[0] == "capital" and "enterprise" in has:
            draft.pay(factor, 0.6, enterprise)
            for receiver in (direct, savings, households[0]):
                draft.pay(enterprise, 0.3, receiver)
        if is_pooled:
            draft.pay(factor, 0.05, direct)
    for household in households:
        draft.pay(household, 0.8, *sold)
        if not is_pooled:
            draft.pay(household, 0.08, direct)
            draft.pay(household, 0.12, savings)
    draft.pay(government, 0.7, *sold, reach=0.4)
    if is_pooled:
        draft.pay(regional, 0.65, *households)
        draft.pay(regional, 0.15, government)
        draft.pay(regional, 0.2, savings)
    else:
        draft.pay(government, 0.15, *households, reach=0.7)
        draft.pay(government, 0.1, savings)
    if "governments" in has:
        draft.pay(government, 0.15, local)
        draft.pay(local, 0.8, *sold, reach=0.4)
        draft.pay(local, 0.1, *households, savings, reach=0.5)
    draft.pay(savings, 0.9, *sold, reach=0.6)
    if "stocks" in has:
        draft.pay(savings, 0.05, ("stocks", ""))
        draft.pay(("stocks", ""), 1, *sold, reach=0.6)
    if "closed" not in has:
        draft.pay(world, 0.8, *exported, reach=0.8)
        draft.pay(world, 0.1, savings)
        if not is_pooled:
            draft.pay(world, 0.05, *households, government, reach=0.5)
        if "export tax" in has:
            draft.pay(world, 0.03, ("export tax", ""))
    paid = dict.fromkeys(key for receivers in draft.spending.values() for key in receivers)
    for tax in (key for key in paid if key not in draft.spending):
        is_local = "governments" in has and tax[0] == "activity tax"
        draft.pay(tax, 1, regional if is_pooled else local if is_local else government)
