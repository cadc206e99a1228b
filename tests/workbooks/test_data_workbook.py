import csv
import shutil
import subprocess

import pytest

from cgemig.core.errors import InputError
from cgemig.workbooks.data import load_economy, write_economy
from cgemig.workbooks.economy import sam_sheet


@pytest.mark.parametrize("largest_square", [1000, 5])
def test_an_economy_loads_back_the_same(
    economy, tmp_path, monkeypatch, assert_same, largest_square
):
    monkeypatch.setattr(sam_sheet, "LARGEST_SQUARE", largest_square)
    loaded = load_economy(write_economy(economy, tmp_path / "a.xlsx"))
    assert_same(loaded, economy)
    assert loaded.notices == ()


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_saved_again_by_libreoffice(economy, edited, tmp_path_factory, tmp_path, assert_same, kind):
    def edit(book):
        book["SAM"]["D2"] = "=2*1000"
        book["Population"]["D5"] = 0.25
        book["Population"]["D5"].number_format = "0%"

    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    command = ["soffice", profile, "--convert-to", kind, "--outdir", tmp_path / "out", edited(edit)]
    subprocess.run(command, check=True, capture_output=True)
    assert_same(load_economy(tmp_path / "out" / f"economy.{kind}"), economy)


def test_words_in_any_case_and_form(economy, edited, assert_same):
    edits = {
        "Accounts!B6": "Labor",
        "Accounts!B8": "factor",
        "Accounts!B9": "Households",
        "Accounts!B12": "tax",
        "Accounts!B13": "Savings-Investment",
        "Accounts!B14": "rest of the world",
        "Accounts!C6": "rural ",
        "Groups!B2": None,
        "Groups!C2": "FARM + mill",
        "Elasticities!A2": "sigma_armington",
        "Elasticities!B5": "CMILL | hhd-c",
        "Population!B1": "Persons (thousands)",
        "Population!B2": 3000,
        "Population!B3": "1 250",
        "Population!D5": "25%",
        "Migration!C2": "all",
    }
    assert_same(load_economy(edited(edits)), economy)


@pytest.mark.parametrize(
    ("address", "value", "message"),
    [
        ("Accounts!A8", "capp", 'A8: there is no account in the SAM called "capp". Did you mean'),
        ("Accounts!B8", "captial", 'B8: there is no role "captial". Did you mean "capital"'),
        ("Accounts!C3", "Citty", 'C3: there is no row on the Regions sheet for "Citty". Did you'),
        ("Regions!A4", "Coast", "A4: no account is in the region Coast"),
        ("Regions!C2", "rurl", 'C2: .* Did you mean "rural"'),
        ("Regions!D2", 8, "D2: theta is 8, but must be from -1 to 1"),
        ("Regions!F2", 0.3, "F2: the shares of public capital add up to 70.3%"),
        ("Regions!F2", None, "F2: give a share of public capital for every region"),
        ("Groups!C2", "farm, mil", 'C2: there is no sector "mil". Did you mean "mill"'),
        ("Groups!A3", "all", 'A3: "all" already means'),
        ("Elasticities!A2", "armingten", 'A2: .* Did you mean "armington"'),
        ("Elasticities!B2", "afarm", 'B2: there is no commodity "afarm"'),
        ("Elasticities!B2", "cfarm|hhd-c", "B2: armington is given for commodity, and no more"),
        ("Elasticities!B5", "food", r"B5: income for food\|all is also in row 4"),
        ("Elasticities!C2", -1, "C2: armington is -1, but must be from 0"),
        ("Elasticities!C6", 2.5, "C6: frisch is 2.5, but must be from -100"),
        ("Population!A2", "hhd-x", 'A2: there is no household or labour account "hhd-x"'),
        ("Population!B2", -5, "B2: persons is -5, but must be a number above 0"),
        ("Population!B2", None, "persons are missing for hhd-r"),
        ("Population!B2", 3000, "more workers"),
        ("Population!C2", 100, "C2: workers is for labour accounts"),
        ("Population!C4", None, "C4: this row has no workers"),
        ("Population!D4", 100, "D4: unemployment must be below 100%"),
        ("Migration!B2", "Rural", "B2: the destination is the origin"),
        ("Migration!C3", "skilled", 'C3: there is no skill "skilled"'),
        ("Migration!D2", 120, "D2: rate is 120%, but must be from 0 to 100%"),
        ("Migration!D1", "rate (per 1000)", "D1: give rate in per cent"),
        ("Bands!A2", "hh", 'A2: there is no household "hh"'),
        ("Notes!B2", 4, "B2: this workbook was written by a later version"),
        ("Notes!A4", "base yaer", 'A4: .* Did you mean "base_year"'),
        ("Notes!B4", 18, "B4: base_year is 18, but must be from 1800"),
        ("SAM!D2", 2000.01, "2 accounts do not balance"),
    ],
)
def test_a_fault_names_its_sheet_and_cell(edited, address, value, message):
    with pytest.raises(InputError, match=f"sheet {address.split('!')[0]}.*{message}"):
        load_economy(edited({address: value}))


def test_all_faults_are_told_at_once(edited):
    with pytest.raises(InputError) as refusal:
        load_economy(edited({"Regions!D2": "x", "Elasticities!C2": -1, "Migration!A2": "Rurl"}))
    sheets = [problem.place.sheet for problem in refusal.value.problems]
    assert sheets == ["Regions", "Elasticities", "Migration"]


def test_rates_out_of_a_region_add_up(edited):
    def edit(book):
        book["Accounts"]["C8"] = "Coast"
        book["Regions"].append(["Coast", None, "urban", 0, 0, 0])
        book["Migration"].append(["Rural", "Coast", "lab", 99.5])

    with pytest.raises(InputError, match=r"out of Rural add up to 100\.7%") as refusal:
        load_economy(edited(edit))
    assert "the region Coast has no labour account of the skill lab" in str(refusal.value)


@pytest.mark.parametrize("title", ["Elasticity", "Elastcities", "Parameters"])
def test_a_misnamed_sheet_is_refused(edited, title):
    with pytest.raises(InputError, match='call it "Elasticities"'):
        load_economy(edited(lambda book: setattr(book["Elasticities"], "title", title)))


def test_a_balanced_edit_is_taken(edited):
    sam = load_economy(
        edited({"SAM!B6": 1210.5, "SAM!B8": 289.25, "SAM!F9": 1210.5, "SAM!H9": 289.25})
    ).sam
    assert sam.cell("lab-r", "afarm") == pytest.approx(1210.5, rel=1e-14)


def test_only_the_sam_is_needed_and_defaults_are_listed(save, matrix):
    sheets = {
        "SAM": [["Exported 2024-03-01"], ["SAM for 2017, millions of pesos"], *matrix],
        "Accounts": [["account", "region"], ["afarm", "rural"], ["amill", "city"]],
        "Notes": [["Compiled by the statistics office."]],
        "Workings": [[1, 2]],
    }
    economy = load_economy(save(sheets))
    assert (economy.base_year, economy.unit_size, economy.currency) == (2017, 1e6, "pesos")
    assert [(r.name, r.urban) for r in economy.regions] == [("rural", False), ("city", True)]
    for part in ("base year", "unit", "guessed", "rural as rural", "not read: Workings"):
        assert part in " ".join(economy.notices)


def test_a_publishers_own_sheets_are_left_alone(save, matrix):
    sheets = {"SAM": matrix, "Population": [["Quintile", "People"], ["Q1", 5]]}
    economy = load_economy(save(sheets, "kenya_2019.xlsx"))
    assert (economy.persons, economy.base_year) == ({}, 2019)
    assert "These sheets were not read: Population." in economy.notices


def test_elasticities_and_groups_follow_accounts_that_are_split_or_dropped(save, tmp_path):
    names = ["AGR", "IND", "OIL", "LAB", "HH"]
    figures = [[0, 10, 0, 0, 40], [20, 0, 0, 0, 60], [0] * 5, [30, 70, 0, 0, 0], [0, 0, 0, 100, 0]]
    sheets = {
        "SAM": [[None, *names], *([name, *row] for name, row in zip(names, figures, strict=True))],
        "Accounts": [
            ["account", "role", "sector"],
            *(["AGR", "sector", "farm"], ["IND", "sector"], ["OIL", "sector"]),
        ],
        "Groups": [["group", "members"], ["primary", "AGR, OIL"]],
        "Elasticities": [
            ["parameter", "account", "value"],
            *(["cet", "AGR", 3], ["top", "IND", 0.4], ["top", "primary", 0.2], ["cet", "OIL", 5]),
        ],
    }
    first = load_economy(save(sheets))
    assert any("given for OIL is not used" in notice for notice in first.notices)
    for economy in (first, load_economy(write_economy(first, tmp_path / "again.xlsx"))):
        account = economy.sam.account
        assert economy.elasticity("cet", account("c-AGR")) == 3
        assert economy.elasticity("top", account("a-IND")) == 0.4
        assert economy.elasticity("top", account("a-AGR")) == 0.2
        assert economy.elasticity("cet", account("c-IND")) is None


def test_elasticities_under_ifpris_names_can_be_pasted_in(shared, save):
    def rows(name):
        return list(csv.reader((shared / "oracles/ifpri_test" / name).read_text().splitlines()))

    economy = load_economy(save({"SAM": rows("sam.csv"), "Elasticities": rows("elasticities.csv")}))
    account = economy.sam.account
    assert economy.elasticity("income", account("CAGR1"), account("HRUR")) == 0.62
    assert economy.elasticity("home_share", *map(account, ("AAGR1", "CAGR2", "HURB"))) == 0.2
    assert economy.elasticity("frisch", account("HURB")) == -2
