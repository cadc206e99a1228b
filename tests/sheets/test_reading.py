import datetime
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt

from cgemig.core.errors import InputError
from cgemig.sheets import limits, read_book
from cgemig.sheets.book import DATE, UNSAVED_FORMULA, Percent

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STRICT = "http://purl.oclc.org/ooxml/spreadsheetml/main"


def rows_of(path):
    return read_book(path).sheets[0].rows


def with_sheet_xml(path, xml):
    """A workbook whose one sheet is this XML."""
    xml = xml.replace("<worksheet>", f'<worksheet xmlns="{MAIN}">').replace("urn:x", STRICT)
    openpyxl.Workbook().save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {"xl/worksheets/sheet1.xml": xml}).items():
            archive.writestr(name, content)
    return path


def ods(path, rows, manifest="<manifest/>"):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
        archive.writestr("META-INF/manifest.xml", manifest)
    return path


def test_every_kind_of_excel_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(
        [" a\u00a0 b ", 1.5, True, "#REF!", "=1+1", datetime.date(2020, 1, 2), 0.1, 7]
    )
    book.active["G1"].number_format = "0%"
    book.active["H1"].number_format = '0.0"% days";[Red]-0'
    book.active["XFD1048576"] = 3
    book.save(tmp_path / "a.xlsx")
    rows = rows_of(tmp_path / "a.xlsx")
    text, number, flag, error, formula, date, percent, suffixed = rows[1].values()
    assert (text, number, flag, formula, date) == ("a b", 1.5, True, UNSAVED_FORMULA, DATE)
    assert "#REF!" in error.reason
    assert (type(percent), percent.shown, type(suffixed)) == (Percent, 10, float)
    assert rows[1048576] == {16384: 3}


def test_the_zero_that_stands_in_for_an_uncalculated_formula_is_no_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=2+3")
        sheet.write("B1", 5)
        sheet.write_rich_string("C1", "lab", book.add_format({"bold": True}), "our")
    assert rows_of(tmp_path / "a.xlsx") == {1: {1: UNSAVED_FORMULA, 2: 5, 3: "labour"}}


def test_a_formula_that_equals_zero_among_others_with_results(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write_formula("A1", "=Sheet2!A1-5", value=0)
        book.add_worksheet().write_formula("A1", "=2+3", value=5)
    assert rows_of(tmp_path / "a.xlsx") == {1: {1: 0}}


def test_a_lone_formula_that_equals_zero_as_excel_saves_it(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.calc_on_load = False
        book.add_worksheet().write_formula("A1", "=5-5", value=0)
    assert rows_of(tmp_path / "a.xlsx") == {1: {1: 0}}


def stale_cell(path):
    """This is the cell at which a workbook in manual calculation is refused, if it is."""
    try:
        read_book(path)
    except InputError as refusal:
        assert "Calculation Options > Automatic" in str(refusal)
        return refusal.problems[0].place.cell


@pytest.mark.parametrize(
    ("calculation", "cell"),
    [
        ('calcMode="manual" calcOnSave="0"', "B1"),
        ('calcMode="manual" calcCompleted="false"', "B1"),
        ('calcMode="manual"', None),  # Excel has recalculated it on saving
        ('calcOnSave="0"', None),
    ],
)
def test_a_formula_that_was_not_calculated_before_saving_is_refused(tmp_path, calculation, cell):
    xml = "<worksheet><row><c><v>3</v></c><c><f>2*A1</f><v>4</v></c></row></worksheet>"
    with zipfile.ZipFile(with_sheet_xml(tmp_path / "a.xlsx", xml)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(b'fullCalcOnLoad="1"', calculation.encode()))
    assert stale_cell(tmp_path / "a.xlsx") == cell


@pytest.mark.parametrize(("by_itself", "on_saving"), [(0, 0), (0, 1), (1, 0)])
def test_manual_calculation_in_a_legacy_workbook(tmp_path, by_itself, on_saving):
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    sheet.calc_mode, sheet.save_recalc = by_itself, on_saving
    sheet.write(0, 1, xlwt.Formula("2*A2"))
    sheet.write(1, 0, 3)
    book.save(tmp_path / "a.xls")
    assert stale_cell(tmp_path / "a.xls") == (None if by_itself or on_saving else "B1")


@pytest.mark.parametrize(("by_itself", "cell"), [("false", "B1"), ("true", None)])
def test_manual_calculation_in_an_opendocument_file(tmp_path, by_itself, cell):
    rows = """<table:table-row><table:table-cell office:value-type="float" office:value="3"/>
      <table:table-cell table:formula="of:=2*[.A1]" office:value-type="float" office:value="4"/>
      </table:table-row>"""
    with zipfile.ZipFile(ods(tmp_path / "a.ods", rows), "a") as archive:
        item = '<config:config-item config:name="AutoCalculate" config:type="boolean">'
        archive.writestr("settings.xml", f"{item}{by_itself}</config:config-item>")
    assert stale_cell(tmp_path / "a.ods") == cell


def test_manual_calculation_does_no_harm_where_there_are_no_formulas(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.set_calc_mode("manual")
        book.add_worksheet().write("A1", 3)
    assert rows_of(tmp_path / "a.xlsx") == {1: {1: 3}}


def test_a_filter_that_openpyxl_refuses_does_no_harm(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "sector")
        sheet.autofilter("A1:A9")
        sheet.filter_column(0, "x != farm")
    assert rows_of(tmp_path / "a.xlsx") == {1: {1: "sector"}}


def test_xml_as_other_programs_write_it(tmp_path):
    xml = """<x:worksheet xmlns:x="urn:x"><x:dimension ref="A1:XFD1048576"/><x:sheetData>
      <x:row><x:c t="inlineStr"><x:is><x:r><x:t>la</x:t></x:r><x:r><x:t>nd</x:t></x:r></x:is></x:c>
        <x:c/><x:c> <x:f>1+1</x:f> <x:v>2</x:v> </x:c></x:row>
      <x:row><x:c t="str"><x:f>""</x:f><x:v></x:v></x:c><x:c><x:v>4</x:v></x:c></x:row>
    </x:sheetData><x:headerFooter><x:oddHeader>9</x:oddHeader></x:headerFooter></x:worksheet>"""
    assert rows_of(with_sheet_xml(tmp_path / "a.xlsx", xml)) == {1: {1: "land", 3: 2}, 2: {2: 4}}


def test_empty_formatted_cells_are_not_kept(tmp_path):
    empty = "".join(f'<c r="{letter}1" s="0"/>' for letter in "ABCDEFGH")
    xml = f'<worksheet><row r="1">{empty}<c><v>1</v></c></row></worksheet>'
    assert rows_of(with_sheet_xml(tmp_path / "a.xlsx", xml)) == {1: {9: 1}}


def test_runs_of_cells_in_an_opendocument_file(tmp_path):
    rows = """<table:table-row table:number-rows-repeated="2">
        <table:table-cell table:number-columns-repeated="2"/>
        <table:table-cell office:value-type="float" office:value="5"
          table:number-columns-repeated="2"/>
        <table:table-cell office:value-type="string"><office:annotation><text:p>aside</text:p>
          </office:annotation><text:p>a<text:s/>b</text:p></table:table-cell></table:table-row>
      <table:table-row table:number-rows-repeated="999999999">
        <table:table-cell table:number-columns-repeated="999999"/></table:table-row>"""
    expected = {3: 5, 4: 5, 5: "a b"}
    assert rows_of(ods(tmp_path / "a.ods", rows)) == {1: expected, 2: expected}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), ("\t", "\r"), ("|", "\n")])
def test_text_files(tmp_path, encoding, separator, end):
    lines = [["Title, with a comma"], ["café", "1,5", "2,5"], ["thé", "", "3,5"]]
    (tmp_path / "a.csv").write_bytes(end.join(map(separator.join, lines)).encode(encoding))
    sheet = read_book(tmp_path / "a.csv").sheets[0]
    assert sheet.rows[2] == {1: "café", 2: "1,5", 3: "2,5"}
    assert (sheet.rows[3], sheet.decimal_mark) == ({1: "thé", 3: "3,5"}, ",")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "utf-8"), ("北京", "utf-16-le"), ("Bœuf à 5€", "cp1252"), ("Москва", "cp1251")],
)
@pytest.mark.parametrize("lines", [1, 2, 3000])
def test_one_odd_name_late_in_a_text_file(tmp_path, name, encoding, lines):
    (tmp_path / "a.csv").write_bytes(("farm,12\n" * lines + f"{name},3\n").encode(encoding))
    rows = rows_of(tmp_path / "a.csv")
    assert (rows[1], rows[lines + 1][2]) == ({1: "farm", 2: "12"}, "3")
    assert rows[lines + 1][1] == name or encoding == "cp1251"  # whose figures alone are promised


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("am\u00fbll,\u2212120", "utf-8"), ("Ñuble,Peña,\u2013,Ñuñoa,\u2013", "cp1252")],
)
def test_text_that_looks_odd_keeps_its_letters(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(f"{text}\n".encode(encoding))
    assert list(rows_of(tmp_path / "a.csv")[1].values()) == text.split(",")


def circle(names):
    """This is a SAM in which each account pays the next."""
    count = range(len(names))
    rows = [[names[i], *("10" if j == (i - 1) % len(names) else "" for j in count)] for i in count]
    return "".join(",".join(row) + "\r\n" for row in (["", *names], *rows))


@pytest.mark.parametrize(
    ("names", "encoding", "computer"),
    [
        ("Ménages Pêche Bière Impôts", "cp1252", "cp1252"),
        ("Minería Compañías Hogares", "cp1252", "cp1251"),
        ("Przemysł Usługi Rząd Oszczędności", "cp1250", "cp1250"),
        ("Zemědělství Průmysl Služby", "cp1250", "cp1250"),
        ("Промышленность Услуги Труд Капитал", "cp1251", "cp1252"),
        ("农业 工业 服务业 劳动 资本", "gb18030", "cp1252"),
        ("Ménages Pêche Électricité Impôts", "mac_roman", "a Mac"),
    ],
)
def test_an_older_encoding_is_read_and_named(tmp_path, monkeypatch, names, encoding, computer):
    monkeypatch.setattr("locale.getencoding", lambda: computer)
    monkeypatch.setattr(sys, "platform", "darwin" if computer == "a Mac" else "win32")
    (tmp_path / "a.csv").write_bytes(circle(names.split()).encode(encoding))
    book = read_book(tmp_path / "a.csv")
    assert list(book.sheets[0].rows[1].values()) == names.split()
    assert f'was read as {encoding}, which gives "{names.split()[0]}"' in book.notices[0]


def test_commands_name_the_encoding_of_each_file_that_is_not_in_utf_8(cgemig):
    names = ["Ménages", "Pêche", "Bière", "Impôts"]
    files = {
        "sam.csv": circle(names),
        "mapping.csv": "account,to\nPêche,Marée\n",
        "sectors.csv": "sector,workers,firms\nPêche,20,5\nBière,20,5\n",
    }
    commands = {
        "sam.csv": ("sam", "check", "sam.csv"),
        "mapping.csv": ("sam", "aggregate", "sam.csv", "--mapping", "mapping.csv", "--out"),
        "sectors.csv": ("abm", "n-sector", "--data", "sectors.csv", "--set", "steps=2"),
    }
    for encoding in ("cp1252", "utf-8"):
        for file, text in files.items():
            Path(file).write_text(text, encoding)
            out = [f"{encoding}.xlsx"] if file == "mapping.csv" else []
            ran = cgemig(*commands[file], *out)
            assert not ran.err
            assert (f"{file} is not in UTF-8" in ran.out) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"", "is empty"),
        ("a.xlsx", b"", "is empty"),
        ("a.csv", b" \n,,,\n", "is empty"),
        ("a.xlsx", b"PK\x03\x04 and then nothing", "cut short"),
        ("a.xls", b"\xd0\xcf\x11\xe0 and then nothing", "cut short"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.xlsx", b"<!DOCTYPE html>\n<html>Not found</html>", "web page"),
        ("a.pdf", b"%PDF-1.7\n", "not a spreadsheet"),
        ("~$a.xlsx", b"lock", "lock file"),
    ],
)
def test_a_file_that_cannot_be_read_gets_one_message(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as refusal:
        read_book(tmp_path / name)
    assert [problem.place.file for problem in refusal.value.problems] == [str(tmp_path / name)]
    assert (tmp_path / name).read_bytes() == content


def test_a_missing_file_a_folder_and_a_protected_opendocument_file(tmp_path):
    protected = ods(tmp_path / "a.ods", "", "<manifest:encryption-data/>")
    for path, cause in [
        (tmp_path / "b", "no such"),
        (tmp_path, "not a file"),
        (protected, "passw"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_book(path)


def test_a_small_file_that_would_unpack_without_end(tmp_path):
    rows = """<table:table-row table:number-rows-repeated="1048576"><table:table-cell
      office:value-type="float" office:value="1" table:number-columns-repeated="16384"/>
      </table:table-row>"""
    with pytest.raises(InputError, match="more than 6,500,000 filled cells"):
        read_book(ods(tmp_path / "a.ods", rows))
    xml = '<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>'
    with pytest.raises(InputError, match="document type"):
        read_book(with_sheet_xml(tmp_path / "a.xlsx", xml))


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CELLS", "MOST_ROWS"])
def test_limits_hold_for_each_format(tmp_path, monkeypatch, limit):
    (tmp_path / "a.csv").write_text("1,2\n" * 20)
    row = "<row><c><v>1</v></c></row>"
    workbook = with_sheet_xml(tmp_path / "a.xlsx", f"<worksheet>{row * 20}</worksheet>")
    monkeypatch.setattr(limits, limit, 10)
    for path in (tmp_path / "a.csv", workbook):
        with pytest.raises(InputError, match="too large"):
            read_book(path)
