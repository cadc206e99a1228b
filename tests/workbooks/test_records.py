import datetime

import openpyxl
import pytest

from cgemig.core.errors import InputError, Problems
from cgemig.sheets import read_book
from cgemig.sheets.book import Percent
from cgemig.workbooks.records import find_sheets, read_records
from cgemig.workbooks.writing import TableSheet, write_book


def read(path):
    problems = Problems()
    sheets = find_sheets(read_book(path), ["Shocks"], problems, {"Shocks": ("parameter", "value")})
    records = read_records(sheets.get("Shocks"), ["parameter", "value"], ["from", "to"], problems)
    found = [(r.text("parameter"), r.number("value"), r.is_percent("value")) for r in records]
    years = [record.text("from") for record in records]
    problems.raise_if_any()
    return found, years


def test_a_table_as_a_person_keeps_it(save):
    rows = [
        ["My value shocks"],
        [],
        [None, " Value (%) ", "PARAMETER", "Why I did it", "From"],
        [None, "2,5", "tariff", "the minister asked", 2020],
        [],
        [None, "10 %", " vat "],
        [None, "# 5", "set aside"],
        [None, None, None, "a note alone"],
        [None, "1,250", "wage", None, "2021"],
        [None, "Source: the budget"],
    ]
    found, years = read(save({" shocks ": rows, "My sums": [[1, 2]]}))
    assert found == [("tariff", 2.5, False), ("vat", 10, True), ("wage", 1.25, False)]
    assert years == ["2020", "", "2021"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [["parameter", "valeu"], ["a", 1]],
            'B1: there is no column "valeu". Did you mean "value"',
        ),
        ([["parameter", "value", "form"], ["a", 1, 2020]], 'C1: there is no column "form"'),
        ([["parameter", "value", "until"], ["a", 1, 2030]], 'C1: there is no column "until"'),
        ([["parameter", "value"], ["a", 1, 2030]], "C1: this column has no header"),
        ([["parameter", "value", "Value"], ["a", 1]], 'C1: there are two columns called "value"'),
        ([["parameter"], ["a"]], "A1: the header row lacks value"),
        ([["a", 1]], "no header row"),
        ([["parameter", "value"], ["a", "#N/A"]], "B2: this cell holds the error #N/A"),
        ([["parameter", "value"], ["a", "=1+1"]], "B2: this formula has no saved value"),
        ([["parameter", "value"], ["a", datetime.date(2020, 5, 1)]], "B2: this cell holds a date"),
        ([["parameter", "value"], ["a", "1.234"]], 'B2: "1.234" could be 1.2340 or 1234'),
        ([["parameter", "value"], ["a", "ten"]], 'B2: "ten" is not a number'),
    ],
)
def test_a_fault_is_refused_by_its_cell(save, rows, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(save({"Shocks": rows}))
    assert len(refusal.value.problems) == 1


@pytest.mark.parametrize("name", ["Shoks", "Shock", "Policies"])
def test_a_sheet_under_the_wrong_name_is_not_passed_over(save, name):
    with pytest.raises(InputError, match=f'sheet {name}: .*call it "Shocks"'):
        read(save({name: [["parameter", "value"], ["a", 1]]}))


def test_what_is_written_is_read_back_and_never_a_formula(tmp_path):
    rows = [["=1+1", Percent(0.07)], ["vat", 0.1]]
    table = TableSheet("Shocks", ["parameter", "value"], rows, {"parameter": ["vat"]}, title="T")
    path = write_book(tmp_path / "new" / "a.xlsx", [table])
    assert read(path)[0] == [("=1+1", 7, True), ("vat", 0.1, False)]
    sheet = openpyxl.load_workbook(path)["Shocks"]
    assert (sheet["A4"].data_type, sheet.freeze_panes) == ("s", "A4")
    assert "A4" in sheet.data_validations.dataValidation[0].sqref


def test_an_existing_file_is_kept(tmp_path):
    table = TableSheet("A", ["x"], [[1]])
    first = write_book(tmp_path / "a.xlsx", [table]).read_bytes()
    with pytest.raises(InputError, match="exists already"):
        write_book(tmp_path / "a.xlsx", [TableSheet("B", ["y"], [])])
    with pytest.raises(InputError, match="cannot be written"):
        write_book(tmp_path / "a.xlsx" / "b.xlsx", [table])
    assert (tmp_path / "a.xlsx").read_bytes() == first
    assert write_book(tmp_path / "a.xlsx", [table], overwrite=True).read_bytes() == first
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]
