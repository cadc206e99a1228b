"""Numbers as people type them: 1,234.5 and 1.234,5 and 1 234 and (12) and 10%."""

import math
import re
from collections.abc import Iterable

from cgemig.sheets.book import Percent

_MINUS = "-\u2212\u2010\u2011\u2012\u2013\u2014"
_CURRENCY = r"(?:[$\u20ac\u00a3\u00a5\u20b9] ?)?"
_DRESSED = re.compile(
    rf"'?{_CURRENCY}(?P<open>\( ?)?(?P<sign>[+{re.escape(_MINUS)}] ?)?{_CURRENCY}"
    r"(?P<digits>[0-9.,](?:[0-9.,'\u2019 ]*[0-9.,])?)(?P<power>[eE][+-]?[0-9]+)?"
    rf" ?{_CURRENCY}(?P<percent>%)?(?P<trailing>-)?(?P<close> ?\))?"
)


def _digits_with(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{thousands}'\u2019 ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    in_lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    return re.compile(rf"(?P<whole>{grouped}{in_lakhs}|[0-9]*)(?:[{decimal}](?P<part>[0-9]*))?")


_DIGITS = {".": _digits_with(".", ","), ",": _digits_with(",", ".")}
_NIL = re.compile(rf"{_CURRENCY}[{re.escape(_MINUS)}]{{1,3}} ?{_CURRENCY}|\.")
_LONGEST = 400


class AmbiguousNumber(ValueError):
    """The text is like 1.234 or 1,234, and nothing says which mark is the decimal one."""


def is_nil(text: str) -> bool:
    """Printed tables have a dash or a dot for zero."""
    return _NIL.fullmatch(text) is not None


def readings(text: str) -> dict[str, float]:
    """A text has a value under each decimal mark with which it is a number."""
    dress = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if not dress or bool(dress["open"]) != bool(dress["close"]):
        return {}
    negatives = [dress["open"], dress["trailing"], dress["sign"] and dress["sign"][0] in _MINUS]
    if sum(map(bool, negatives)) > 1:
        return {}
    found = {}
    for mark, pattern in _DIGITS.items():
        digits = pattern.fullmatch(dress["digits"])
        if digits and (digits["whole"] or digits["part"]):
            whole = re.sub("[^0-9]", "", digits["whole"])
            value = float(f"{whole}.{digits['part'] or 0}{dress['power'] or ''}")
            value = -value if any(negatives) else value
            if math.isfinite(value):
                found[mark] = Percent(value / 100) if dress["percent"] else value
    # Nobody groups the thousands of a percentage or of a power of ten.
    if dress["percent"] or dress["power"]:
        return {mark: value for mark, value in found.items() if mark in text} or found
    return found


def parse_number(text: str, decimal_mark: str = "") -> float:
    """This reads a number. `decimal_mark` is needed only for the likes of 1.234 and 1,234."""
    found = readings(text.strip())
    if not found:
        raise ValueError(f'"{text[:60]}" is not a number.')
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if decimal_mark:
        return found[decimal_mark]
    small, large = sorted(found.values(), key=abs)
    raise AmbiguousNumber(
        f'"{text}" could be {small:.4f} or {large:.0f}, and nothing else says which. '
        "Write it in one of those ways."
    )


def decimal_mark_of(texts: Iterable[str]) -> str:
    """This gives the decimal mark that some of these texts need, if none needs the other."""
    needed: set[str] = set()
    for text in texts:
        if "," in text or ("." in text and "." not in needed) or text.count(".") > 1:
            found = readings(text)
            if len(found) == 1 and not text.endswith((".", ",")):  # "1." numbers a heading
                needed.update(found)
                if len(needed) > 1:
                    return ""
    return needed.pop() if needed else ""
