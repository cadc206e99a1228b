"""Numbers as people read them, and names that stay text wherever they are written."""

import hashlib
import html
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from cgemig.core.decimals import decimals_for
from cgemig.core.exhibit import Cell

PAGE = "report.html"
LONGEST_FILE_NAME = 120  # bytes; leaves room for endings within any file system's limit
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_FILE_NAMES = re.compile(r'[<>:"/\\|?*\t\n]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def number(cell: Cell, decimals: int | None = None, signed: bool = False) -> str:
    """A number has its thousands set apart, and never a minus before zero."""
    if isinstance(cell, str):
        return cell
    if math.isnan(cell):
        return ""
    decimals = decimals_for([cell]) if decimals is None else decimals
    sign = "+" if signed and round(cell, decimals) != 0 else ""
    return f"{cell:{sign}z,.{decimals}f}"


def as_set(overrides: Mapping[str, object]) -> str:
    """The list reads 'rural_share=-3, last_year=2030'."""
    return ", ".join(f"{name}={value}" for name, value in overrides.items())


def overrides_line(overrides: Mapping[str, object]) -> str:
    """This stands under a title, which by itself would promise the workbook as it is saved."""
    return f"Changed for this run: {as_set(overrides)}." if overrides else ""


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def file_name(name: str, longest: int = LONGEST_FILE_NAME) -> str:
    """The name stays inside its folder on any system. Different names stay different."""
    safe = _NOT_IN_FILE_NAMES.sub("_", printable(name)).strip(". ").removeprefix("~$")
    safe = safe.encode()[:longest].decode(errors="ignore")
    if safe and safe == name and not _WINDOWS_DEVICE.fullmatch(safe):
        return name
    mark = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return f"{safe.replace('.', '_')}_{mark}"


def workbook_name(folder: str) -> str:
    """Excel will not open two files of one name, and a scenario's own workbook is NAME.xlsx."""
    return f"{folder}_report.xlsx"


def distinct(names: Iterable[str], fit: Callable[[str, str], str] = str.__add__) -> list[str]:
    """A name that repeats, whatever its case, gets a number after it."""
    taken: set[str] = set()
    result = []
    for name in names:
        candidate, count = fit(name, ""), 1
        while candidate.casefold() in taken:
            count += 1
            candidate = fit(name, f" ({count})")
        taken.add(candidate.casefold())
        result.append(candidate)
    return result


@lru_cache(4096)  # each map repeats the names of all places
def plotly_text(text: str, width: int = 200) -> str:
    """Plotly reads tags in its labels, so a name's own are escaped."""
    lines = textwrap.wrap(text, width, break_long_words=False)
    return "<br>".join(html.escape(line, quote=False) for line in lines)
