import shutil
from dataclasses import fields
from pathlib import Path

import openpyxl
import pytest

from cgemig.core.errors import InputError
from cgemig.core.folders import bundled_folder
from cgemig.study.kept import economies
from cgemig.study.kept.economies import digest_of, economy_in
from cgemig.workbooks import data
from cgemig.workbooks.data import load_economy


@pytest.fixture
def readings(monkeypatch):
    """The files that were really read. Every file is large, and none is held in memory."""
    files = []
    monkeypatch.setattr(economies, "LARGE", 0)
    monkeypatch.setattr(economies, "_MOST_HELD", 0)
    monkeypatch.setattr(economies, "_held", {})
    monkeypatch.setattr(data, "load_economy", lambda f: files.append(f) or load_economy(f))
    return files


def opened(file, reports):
    return economy_in(str(file), digest_of(file), reports)


def test_a_kept_economy_is_the_one_that_was_read(readings, tmp_path):
    file = bundled_folder() / "data" / "south_africa_2015.xlsx"
    read, kept = opened(file, tmp_path), opened(file, tmp_path)
    assert len(readings) == 1
    assert repr(kept.sam.accounts) == repr(read.sam.accounts)
    assert (kept.sam.matrix != read.sam.matrix).nnz == 0
    for name in {field.name for field in fields(read)} - {"sam"}:
        assert repr(getattr(kept, name)) == repr(getattr(read, name))


def test_only_an_edited_or_renamed_file_is_read_again(readings, cgemig, study):
    file, reports = Path("data/economy.xlsx").resolve(), Path("reports")
    assert cgemig("check", "baseline").status == cgemig("scenario", "baseline").status == 0
    assert opened(file, reports).regions[0].theta == 0.08 and len(readings) == 1
    book = openpyxl.load_workbook(file)
    book["Regions"]["C2"] = 0.03
    book.save(file)
    assert opened(file, reports).regions[0].theta == 0.03
    assert opened(shutil.copy(file, Path("other.xlsx")), reports).file == "other.xlsx"


def test_kept_data_find_their_map_as_a_new_reading_would(readings, study):
    file, name = study / "data/economy.xlsx", "south_africa/provinces.geojson"
    book = openpyxl.load_workbook(file)
    notes = book["Notes"] if "Notes" in book else book.create_sheet("Notes")
    notes.append(("map", name))
    book.save(file)
    own, bundled = study / "data" / name, bundled_folder() / "data" / name
    assert opened(file, study).map == opened(file, study).map == str(bundled)
    assert len(readings) == 1
    own.parent.mkdir()
    shutil.copy(bundled, own)
    assert opened(file, study).map == str(own)
    own.unlink()
    assert opened(file, study).map == str(bundled)


def test_a_file_that_goes_before_it_is_read_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.xlsx: the file cannot be read"):
        opened(tmp_path / "gone.xlsx", None)


def test_a_file_that_was_saved_during_its_reading_is_not_kept(readings, study):
    economy_in(str(study / "data/economy.xlsx"), "the digest before the save", study / "reports")
    assert not (study / "reports").exists()
