import math

import pytest

from cgemig.sheets import read_book
from cgemig.workbooks.writing import TableSheet, write_book


def written_and_read(folder, *cells):
    path = write_book(folder / "a.xlsx", [TableSheet("Cells", ["cells"], [cells])])
    return read_book(path).sheets[0].rows[2]


def test_cells_read_back_as_they_were_given(tmp_path):
    texts = [
        "=1+1",
        "{=A1}",
        "007",
        "北京",
        "<b> & </row>",
        "<r>a & b</r>",
        "_x0041_",
        "http://a.b",
    ]
    cells = [*texts, 0.1, -1e-300, 1e21, True]
    assert list(written_and_read(tmp_path, *cells).values()) == cells


@pytest.mark.parametrize("figure", [math.nan, math.inf])
def test_a_figure_that_is_not_finite_leaves_its_cell_empty(tmp_path, figure):
    assert written_and_read(tmp_path, figure, 2.0) == {2: 2.0}


def test_text_is_cut_at_the_length_that_excel_counts(tmp_path):
    assert written_and_read(tmp_path, "😀" * 20_000) == {1: "😀" * 16_383}
