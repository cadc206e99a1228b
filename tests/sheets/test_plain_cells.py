import pytest

from cgemig.sheets.book import Percent
from cgemig.sheets.plain_cells import plain_rows

SHEET = (
    '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>1</v></c><c r="B1" s="2"/></row>'
    '<row r="12"><c r="B12" t="s"><v>0</v></c><c r="AA12" s="3"><v>-2.5E-1</v></c>{}</row>'
    "</sheetData></worksheet>"
)


def read(xml, size=1000):
    content = xml.encode()
    pieces = [content[:30], *(content[i : i + size] for i in range(30, len(content), size))]
    return plain_rows(iter(pieces), ["", "lab"], {"3": Percent})


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_cells_are_the_same_wherever_the_stream_is_cut(size):
    rows = read(SHEET.format(""), size)
    assert rows == {1: {1: "lab"}, 12: {27: -0.25}} and isinstance(rows[12][27], Percent)


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="AB12"><f>1+1</f><v>2</v></c>',
        '<c r="AB12" t="b"><v>1</v></c>',
        '<c r="AB12" t="e"><v>#REF!</v></c>',
        '<c r="AB12"><v>1e999</v></c>',
        "<c><v>1</v></c>",
        '<!-- <c r="AB12"><v>1</v></c> -->',
    ],
)
def test_anything_else_is_left_to_the_parser(cell):
    assert read(SHEET.format(cell)) is None


def test_so_is_a_sheet_that_is_cut_short():
    assert read(SHEET.format("")[:-20]) is None
