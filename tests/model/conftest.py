import pandas as pd
import pytest

from cgemig import load_data
from tests.model.books import rows_of, write_book
from tests.model.economies import ifpri_sam, random_economy
from tests.model.ifpri import Case


def _read(folder):
    return pd.read_csv(folder / "sam.csv", index_col=0), pd.read_csv(folder / "elasticities.csv")


def _workbook(tmp_path_factory, sam, elasticities):
    """The roles of the accounts are left for cgemig to find."""
    path = tmp_path_factory.mktemp("oracle") / "data.xlsx"
    return write_book(path, SAM=rows_of(sam, index=True), Elasticities=rows_of(elasticities))


@pytest.fixture(scope="session")
def ifpri_test(shared, tmp_path_factory):
    """IFPRI's test economy, and its data workbook."""
    sam, elasticities = _read(shared / "oracles" / "ifpri_test")
    taxes = {"ta": "ATAX", "tva": "VATTAX", "tq": "STAX", "tm": "TAR", "te": "ETAX"}
    case = Case(
        *(sam, elasticities, list(sam.index[:6]), list(sam.index[6:13])),
        *(["LAB", "CAP"], ["HURB", "HRUR"], "ENT", "GOV", "ROW", "S-I"),
        ("TRNSC-D", "TRNSC-M", "TRNSC-E"),
        taxes | {"tins": "YTAX", "tf": "YTAX"},
    )
    return case, _workbook(tmp_path_factory, sam, elasticities)


@pytest.fixture(scope="session")
def philippines(shared, tmp_path_factory):
    """The workbook has the one margin account; the case has it split as the GAMS run did."""
    sam, elasticities = _read(shared / "oracles" / "philippines")
    workbook = _workbook(tmp_path_factory, sam, elasticities)
    A, C, F, H = (list(sam.index[i:j]) for i, j in ((0, 9), (9, 18), (19, 24), (25, 35)))
    domestic, cif = sam.loc[A, C].sum() - sam.loc[C, "row"], sam.loc["row", C]
    for name, part in (("trc-d", domestic), ("trc-m", cif)):
        sam.loc[name] = sam.loc["trc", C] * part / (domestic + cif)
        sam[name] = sam["trc"] * sam.loc[name].sum() / sam["trc"].sum()
    sam = sam.drop(index="trc", columns="trc").fillna(0.0)
    taxes = {"tq": "stax", "tm": "mtax", "tins": "dtax", "tf": "ftax"}
    case = Case(
        *(sam, elasticities, A, C, F, H, "ent", "gov", "row", "s-i"),
        ("trc-d", "trc-m", "trc-e"),
        taxes | {"ta": "activity_tax", "tva": "value_added_tax", "te": "export_tax"},
        "dstk",
    )
    return case, workbook


@pytest.fixture(scope="session")
def generated(tmp_path_factory):
    """An economy in IFPRI's form that needs no published file, and its data workbook."""
    sam, roles = ifpri_sam(seed=1)
    elasticities = pd.DataFrame(
        [
            ("sigma_va", "all", 0.7),
            ("sigma_armington", "all", 1.8),
            ("sigma_armington", "cfood", 0.6),
            ("sigma_cet", "all", 2.5),
            ("sigma_output_aggregation", "all", 3.0),
            ("income_elasticity", "all", 1.2),
            ("income_elasticity", "cfood|poor-town", 0.6),
            ("income_elasticity_home", "afood-town|cfood|poor-town", 0.5),
            ("home_value_share", "afood-town|cfood|poor-town", 1.0),
            ("frisch", "all", -2.0),
        ],
        columns=["parameter", "account", "value"],
    )
    A, C, F, H = (
        [name for name, role in roles.items() if role in wanted]
        for wanted in (["activity"], ["commodity"], ["labour", "capital"], ["household"])
    )
    F.sort(key=lambda name: roles[name] == "capital")
    taxes = {"ta": "atax", "tva": "vtax", "tq": "stax", "tm": "mtax", "te": "etax"}
    case = Case(
        *(sam, elasticities, A, C, F, H, "ent", "gov", "row", "s-i"),
        ("trd", "trm", "tre"),
        taxes | {"tins": "dtax", "tf": "ftax"},
        "dstk",
    )
    return case, write_book(
        tmp_path_factory.mktemp("generated") / "data.xlsx",
        SAM=rows_of(sam, index=True),
        Accounts=[("account", "role"), *roles.items()],
        Elasticities=rows_of(elasticities),
    )


@pytest.fixture(scope="session")
def small_data(tmp_path_factory):
    """Three sectors in two regions, with unemployment and migration."""
    return random_economy(1).write(tmp_path_factory.mktemp("small") / "data.xlsx")


@pytest.fixture
def small(small_data):
    return load_data(small_data)
