"""A GAMS data file, with each parameter as a sheet that lists its records."""

import math
from pathlib import Path
from typing import Any

from cgemig.core.errors import unknown
from cgemig.sheets import limits
from cgemig.sheets.book import RawSheet, Row, Unreadable, Unusable, tidy

SIGNATURE = b"\x07GAMSGDX"
_NO_NUMBER = Unusable("this record is NA, UNDF or INF. Give it a number in GAMS.")


def read_gdx(path: Path, symbol: str | None) -> list[RawSheet]:
    """Only parameters with two or more indices can hold a SAM. One called SAM comes alone."""
    try:
        import polars_gdx
    except ImportError as error:
        raise Unreadable(
            'this is a GAMS data file (GDX). To read it, run: pip install "cgemig[gdx]". Or write '
            "the SAM as CSV: gdxdump FILE symb=NAME format=csv output=sam.csv"
        ) from error
    try:
        listed = polars_gdx.list_symbols(path).to_dicts()
        tables = [each for each in listed if each["type"] == "Parameter" and each["dim"] > 1]
        wanted = [each for each in tables if each["name"].lower() == (symbol or "sam").lower()]
        if not (wanted or (tables and not symbol)):
            raise Unreadable(_no_such(symbol, [each["name"] for each in tables]))
        tables = wanted or tables
        limits.check_cells(sum(each["records"] * (each["dim"] + 1) for each in tables))
        return [
            _sheet(
                each["name"], each["domains"], polars_gdx.read_gdx(path, symbol=each["name"]).rows()
            )
            for each in tables
        ]
    except RuntimeError as error:
        raise Unreadable("this GDX file is damaged or cut short. Write it again.") from error


def _no_such(symbol: str | None, names: list[str]) -> str:
    if symbol and names:
        return unknown("symbol", symbol, names)
    return "this GDX file has no parameter with two or more indices, so it holds no SAM."


def _sheet(name: str, domains: list[str], records: list[tuple[Any, ...]]) -> RawSheet:
    header = [f"dim{i}" if domain == "*" else domain for i, domain in enumerate(domains, 1)]
    header = ["row", "column"] if len(domains) == 2 else header
    rows: dict[int, Row] = {1: dict(enumerate([*header, "value"], 1))}
    for row, (*labels, value) in enumerate(records, 2):
        cells = [*map(tidy, labels), value if math.isfinite(value) else _NO_NUMBER]
        rows[row] = {column: cell for column, cell in enumerate(cells, 1) if cell != ""}
    return RawSheet(name, rows)
