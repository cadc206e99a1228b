"""The Ranges sheet: which values are uncertain, and between what ends."""

from dataclasses import dataclass
from pathlib import Path

from cgemig.core.errors import Place, Problems, unknown
from cgemig.experiments.variants import SPILLOVERS, Variation, is_from_data, setting
from cgemig.sheets import Book, read_book
from cgemig.study.study import Study
from cgemig.workbooks.records import Record, find_sheets, read_records, word
from cgemig.workbooks.scenario.settings import Settings
from cgemig.workbooks.scenario.sheets import setting_name
from cgemig.workbooks.writing import TableSheet, write_book

SHEET = "Ranges"
COLUMNS = ("parameter", "change", "low", "high")
CHANGES = ("set", "multiply")
HALF_EITHER_WAY = 0.5, 1.5
WITHIN_A_YEAR = ("elasticity.value_added", "elasticity.armington", "elasticity.cet")
BETWEEN_YEARS = (*SPILLOVERS, "migration_elasticity", "capital_mobility")


@dataclass(frozen=True)
class Range:
    """Every value between the ends is as likely as any other."""

    key: str
    multiplies: bool
    low: float
    high: float
    is_percent: bool = False
    places: tuple[Place, Place] = Place("The default ranges"), Place("The default ranges")

    def at(self, share: float) -> Variation:
        """0 is the low end, and 1 the high."""
        value = float((1 - share) * self.low + share * self.high)
        typed = f"{value:.12g}%" if self.is_percent else value
        return Variation(self.key, typed, self.places[bool(share > 0.5)], self.multiplies)

    def __str__(self) -> str:
        return f"{self.key} ({self.at(0).shown} to {self.at(1).shown})"


def ranges_for(study: Study, file: Path | None = None) -> tuple[list[Range], str]:
    """The ranges come with their source: `file`, or the scenario or the nearest that it extends.
    The source is empty for the defaults."""
    workbooks = [Path(s.file) for s in study.scenario.lineage() if s.file]
    for path in [file] if file else reversed(workbooks):
        problems = Problems()
        records = _records(read_book(path), path is file, problems)
        ranges = _ranges(records, problems)
        if file and not records and not problems.found:
            problems.add(Place(str(path)), "this has no ranges. --write-ranges gives a start.")
        problems.raise_if_any()
        if ranges:
            return ranges, str(path)
    return _defaults(study), ""


def _records(book: Book, is_own_file: bool, problems: Problems) -> list[Record]:
    if is_own_file and len(book.sheets) == 1:  # as a CSV file is, under any name
        return read_records(book.sheets[0], COLUMNS, (), problems)
    sheet = find_sheets(book, [SHEET], problems, {SHEET: COLUMNS}).get(SHEET)
    return read_records(sheet, COLUMNS, (), problems)


def _ranges(records: list[Record], problems: Problems) -> list[Range]:
    found: dict[str, Range] = {}
    for record in filter(lambda record: record.require(*COLUMNS), records):
        key, change = record.text("parameter"), word(record.text("change"))
        # As in the Shocks sheet, a row's value keeps its per cent sign; any other is a fraction.
        keeps_sign = change == "set" and setting_name(key) not in Settings.declared()
        is_percent = keeps_sign and record.is_percent("low")
        low, high = map(record.number if keeps_sign else record.plain, ("low", "high"))
        if change not in CHANGES:
            record.refuse("change", unknown("change", record.text("change"), CHANGES))
        elif setting_name(key) in found:
            record.refuse("parameter", f"{key} has a range already. Keep one.")
        elif keeps_sign and record.is_percent("high") != is_percent:
            record.refuse("high", "only one end is in per cent. Write both alike.")
        elif low is not None and high is not None:
            if not low < high:
                record.refuse("high", f"this must be above low, which is {low:g}.")
            places = record.place("low"), record.place("high")
            ends = float(low), float(high)
            found[setting_name(key)] = Range(key, change == "multiply", *ends, is_percent, places)
    return list(found.values())


def _defaults(study: Study) -> list[Range]:
    """Only the values that play a part in this study get a range."""
    settings, economy = study.settings, study.economy

    def acts(key: str) -> bool:
        if key in SPILLOVERS and settings.spillovers == "off":
            return False
        if key == "migration_elasticity" and (settings.migration == "none" or not economy.routes):
            return False
        if not is_from_data(study, key):
            return bool(setting(study, key))
        return key not in SPILLOVERS or any(getattr(region, key) for region in economy.regions)

    keys = (*WITHIN_A_YEAR, *(() if study.is_static else BETWEEN_YEARS))
    return [Range(key, True, *HALF_EITHER_WAY) for key in keys if acts(key)]


def write_ranges(path: Path, study: Study, ranges: list[Range]) -> Path:
    declared = Settings.declared()
    named = [row.name for s in study.scenario.family() for row in (*s.shocks, *s.targets)]
    numbers = [name for name in declared if not isinstance(setting(study, name), str)]
    rows = [
        (
            each.key,
            CHANGES[each.multiplies],
            *(each.at(end).value for end in (0, 1)),
            declared[each.key].description if each.key in declared else None,
        )
        for each in ranges
    ]
    choices = {"parameter": [*numbers, *filter(None, named)], "change": list(CHANGES)}
    title = "set gives the ends themselves; multiply scales the study's own values, each account's."
    return write_book(path, [TableSheet(SHEET, (*COLUMNS, "note"), rows, choices, title=title)])
