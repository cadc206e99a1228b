"""Economies small enough to solve by hand."""

from cgemig import load_data
from tests.model.books import BASE_YEAR, write_book

ROLES = {
    "a": "activity",
    "c": "commodity",
    "l": "labour",
    "k": "capital",
    "h": "household",
    "g": "government",
    "s": "savings_investment",
    "t": "sales_tax",
}


def economy(path, cells, omega=None):
    """An account's first letter gives its role, and what follows a dash its region."""
    names = list(dict.fromkeys(name for cell in cells for name in cell))
    accounts = [(name, ROLES[name[0]], name.partition("-")[2] or None) for name in names]
    regions = [(region, "urban", 0, value) for region, value in (omega or {}).items()]
    sheets = {"Regions": [("region", "area", "theta", "omega"), *regions]} if regions else {}
    write_book(
        path,
        SAM=[[None, *names], *([r, *(cells.get((r, c)) for c in names)] for r in names)],
        Accounts=[("account", "role", "region"), *accounts],
        Notes=[("item", "value"), ("base_year", BASE_YEAR)],
        **sheets,
    )
    return load_data(path).set({"elasticity.value_added": 1, "elasticity.output_pooling": 1})


def two_regions(path, omega):
    """North makes 60 and south 40 of one good, of which 20 is invested, half of it by the state.

    The economy is at rest, so the public stock is 10 / 0.05 = 200: 120 in north and 80 in south.
    A lump-sum tax pays for any more, and private investment stays as it was.
    """
    cells = {
        **{("lab-north", "act-north"): 40, ("kap", "act-north"): 20, ("act-north", "com"): 60},
        **{("lab-south", "act-south"): 30, ("kap", "act-south"): 10, ("act-south", "com"): 40},
        **{("hh", "lab-north"): 40, ("hh", "lab-south"): 30, ("hh", "kap"): 30},
        **{("com", "hh"): 80, ("sav", "hh"): 20, ("com", "sav"): 20},
    }
    return economy(path, cells, omega).set(
        {"closure.savings": "investment_driven_points"},
        public_investment_share=0.5,
        capital_growth=0,
        public_capital_growth=0,
        capital_mobility=0,
    )


def one_distortion(path):
    """Labour makes two goods. A fifth of the first one's price is a tax, which is handed back."""
    cells = {
        **{("lab", "act1"): 40, ("act1", "com1"): 40, ("tax", "com1"): 10, ("com1", "hh"): 50},
        **{("lab", "act2"): 60, ("act2", "com2"): 60, ("com2", "hh"): 60},
        **{("hh", "lab"): 100, ("gov", "tax"): 10, ("hh", "gov"): 10},
    }
    return economy(path, cells).set({"closure.government": "direct_tax_points"})
