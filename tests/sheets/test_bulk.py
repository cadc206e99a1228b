import io
import math

import openpyxl
import pytest
from xlsxwriter import Workbook

from cgemig.sheets import read_book
from cgemig.sheets.bulk import BulkRows
from cgemig.workbooks.writing import TableSheet, write_book

ROWS = [
    ["=1+1", 0.1, -1e-300, True, 1 / 3],
    [" <b> & </row> ", 12345678901234567.0, "Mahikeng\né", False, 7],
    ["北京", "bell\x07", "007", 1e21, "a_b"],
]


def book(in_bulk):
    """The rows are wider than the title above them, and a note stands below."""
    content, bulk = io.BytesIO(), BulkRows()
    with Workbook(content, {"in_memory": True}) as made:
        made.add_worksheet("Empty")
        sheet = made.add_worksheet("Table")
        styles = [made.add_format({"bold": True}), None, made.add_format({"num_format": "0.0%"})]
        sheet.write_string(0, 0, "Title")
        sheet.set_row(0, 40)
        sheet.set_row(1, 5)
        for i, row in enumerate(ROWS, 2):
            cells = [(9 * j, cell, styles[(i + j) % 3]) for j, cell in enumerate(row)]
            if in_bulk:
                bulk.add(sheet, i, cells)
            else:
                for j, cell, style in cells:
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(
                        i, j, cell, style
                    )
        sheet.write_string(9, 0, "Note")
    return bulk.put_into(content.getvalue())


def test_rows_in_bulk_read_back_as_if_xlsxwriter_had_written_them(tmp_path):
    def seen(in_bulk):
        path = tmp_path / "book.xlsx"
        path.write_bytes(book(in_bulk))
        sheet = openpyxl.load_workbook(path)["Table"]
        looks = [(c.data_type, c.font.b, c.number_format) for row in sheet.rows for c in row]
        heights = [sheet.row_dimensions[row].height for row in (1, 2)]
        size = openpyxl.load_workbook(io.BytesIO(book(in_bulk)), read_only=True)["Table"]
        return read_book(path).sheets[-1].rows, looks, heights, size.calculate_dimension()

    assert seen(in_bulk=True) == seen(in_bulk=False)


@pytest.mark.parametrize("figure", [math.nan, math.inf])
def test_a_figure_that_is_not_finite_leaves_its_cell_empty(figure):
    content, bulk = io.BytesIO(), BulkRows()
    with Workbook(content, {"in_memory": True}) as made:
        bulk.add(made.add_worksheet(), 0, [(0, figure, None), (1, 2.0, None)])
    sheet = openpyxl.load_workbook(io.BytesIO(bulk.put_into(content.getvalue()))).active
    assert list(sheet.values) == [(None, 2)]


@pytest.mark.parametrize(
    ("typed", "read"),
    [("_x0041_", "_x0041_"), ("_x0041\x07", "_x0041"), ("😀" * 20_000, "😀" * 16_383)],
    ids=["like an escape", "like one once escaped", "too long as Excel counts"],
)
def test_text_is_written_as_excel_reads_it(tmp_path, typed, read):
    path = write_book(tmp_path / "a.xlsx", [TableSheet("Names", ["name"], [[typed]])])
    assert read_book(path).sheets[0].rows[2] == {1: read}
