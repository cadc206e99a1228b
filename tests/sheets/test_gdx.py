import sys

import pytest

from cgemig.workbooks.data import read_sam


def test_a_gdx_file_gives_the_sam_of_its_spreadsheet(shared):
    stored, typed = (read_sam(shared / f"sams/PEP_SAM-V2_0.{end}").sam for end in ("gdx", "xls"))
    assert set(stored.cells()) == set(typed.cells()) and stored.matrix.sum() == 309_196
    assert set(typed.names) - set(stored.names) == {"AG-LAND"}  # GAMS stores no empty account
    assert all(account.role is typed.account(account.name).role for account in stored.accounts)


def test_a_symbol_is_chosen_by_name(shared, cgemig):
    file = shared / "sams/PEP_SAM-V2_0.gdx"
    assert cgemig("sam", "check", file, "--symbol", "sam", "--json").status == 0
    assert 'Did you mean "SAM"' in cgemig("sam", "check", file, "--symbol", "sam0").err
    assert "for a GDX file" in cgemig("sam", "check", file.with_suffix(".xls"), "--symbol", "a").err


@pytest.mark.parametrize(
    ("content", "has_extra", "said"),
    [
        (b"\x024\x12\x04xV4\x12\x08\x18-DT\xfb!\t@{\x07GAMSGDX\x07\0\0\0", True, "cut short"),
        (b"\x024\x12\x04xV4\x12\x08\x18-DT\xfb!\t@{\x07GAMSGDX\x07\0\0\0", False, "cgemig[gdx]"),
        (b"\x04\0\0\0SAM \x04\0\0\0" + bytes(80), True, "GEMPACK header array file"),
    ],
)
def test_a_refusal_names_the_format_and_the_way_out(
    cgemig, tmp_path, monkeypatch, content, has_extra, said
):
    if not has_extra:
        monkeypatch.setitem(sys.modules, "polars_gdx", None)
    (tmp_path / "sam.dat").write_bytes(content)
    refused = cgemig("sam", "check", "sam.dat")
    assert refused.status == 2 and said in refused.err
