"""The sheet Survey names, which says what a survey calls our columns, regions and accounts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from cgemig.core.distribution import INCOME, SPENDING, SurveyColumn, SurveySource
from cgemig.core.economy import ROLES_NAMED, Economy
from cgemig.core.errors import Place, Problems, unknown
from cgemig.core.sam import FACTORS, PRIVATE, Role
from cgemig.core.where import BadWhere, Cells, select, spelt
from cgemig.sheets import Sheet
from cgemig.sheets.header import header_of, texts_of
from cgemig.workbooks.economy.fields import Layout, Names
from cgemig.workbooks.records import word
from cgemig.workbooks.writing import Cell, TableSheet

SURVEY = "Survey"
SURVEY_NAMES = Layout("Survey names", ("name", "column", "value", "per"), ("name", "column"))
FIGURES = ("weight", "persons", "spending")
PLACES = ("household", "region")
OTHER = "other"  # the source or the group for whatever the others leave out
_ROLES = {
    INCOME: (*FACTORS, *PRIVATE, Role.GOVERNMENT, Role.REST_OF_WORLD),
    SPENDING: ROLES_NAMED["commodity"],
    "": (Role.HOUSEHOLD,),
}
_SOURCES = {  # the usual words of surveys, and who pays each
    "wages": (Role.LABOUR,),
    "capital": (Role.CAPITAL, Role.ENTERPRISE),
    "transfers": (Role.GOVERNMENT,),
    "remittances": (Role.HOUSEHOLD, Role.REST_OF_WORLD),
}


@dataclass(frozen=True)
class Mapped:
    """The sheet's rows, each with its cell. `values` go by a column's key and a value in it."""

    columns: Mapping[SurveyColumn, Place]
    values: Mapping[tuple[str, str], tuple[str, Place]]


def key(header: str) -> str:
    """Headers that differ only in case or spacing are the same."""
    return "".join(header.casefold().split())


def our_name(header: str) -> str:
    """The column that a header is by our own names, or else nothing."""
    kind, dot, part = (text.strip() for text in header.partition("."))
    if dot and part and f"{kind.casefold()}." in (INCOME, SPENDING):
        return f"{kind.casefold()}.{part}"
    return word(header) if word(header) in (*FIGURES, *PLACES) else ""


def survey_sheets_in(sheets: Iterable[Sheet]) -> dict[str, Sheet]:
    """A sheet Survey with none of our headers, and no names for its own, is the user's notes."""
    wanted = {word(name): name for name in (SURVEY, SURVEY_NAMES.name)}
    found = {wanted[word(s.name)]: s for s in sheets if word(s.name) in wanted and s.rows}
    if found.keys() == {SURVEY}:
        _, headers = header_of(texts_of(found[SURVEY]), lambda header: bool(our_name(header)))
        return found if any(map(our_name, headers.values())) else {}
    return found


def read_names(sheet: Sheet | None, problems: Problems) -> Mapped:
    """A row with a value names a code in a column. One without names the column."""
    columns, values, units = {}, {}, Names("unit", ("head", "person", "household"))
    for record in SURVEY_NAMES.complete(sheet, problems):
        typed, header, value = (record.text(column) for column in ("name", "column", "value"))
        name, per = our_name(typed), units.find(record, "per")
        if value:
            if record.is_first((key(header), value.casefold()), "value", f"{value} of {header}"):
                values[key(header), value.casefold()] = typed, record.place("name")
        elif not name:
            fault = unknown("column", typed, [*FIGURES, *PLACES, "income.SOURCE", "spending.GROUP"])
            record.refuse("name", f"{fault} For a region or an account, give its value too.")
        elif per and not name.startswith((INCOME, "spending")):
            record.refuse("per", "only money is per head or per household. Leave this empty.")
        elif record.is_first((name, "." in name and key(header)), "name", name):
            columns[SurveyColumn(name, header, per == "household")] = record.place("column")
    return Mapped(columns, values)


class Accounts:
    """The accounts that a survey's words stand for. They are written as in a scenario's `where`."""

    def __init__(self, economy: Economy) -> None:
        self._economy, self._cells = economy, cache(self._cells_of)

    def of_part(self, name: str) -> tuple[str, ...]:
        """Those that pay a source of income, or the commodities in a group of spending."""
        kind, _, typed = name.partition(".")
        if typed.casefold() == OTHER:
            return ()
        roles = _SOURCES.get(typed.casefold()) if name.startswith(INCOME) else None
        if roles and (payers := self._economy.sam.with_role(*roles)):
            return tuple(account.name for account in payers)
        return self._selected(typed, f"{kind}.")

    def of_households(self, typed: str) -> tuple[str, ...]:
        return self._selected(typed, "")

    def renamed(self, typed: str, accounts: Sequence[str], prefix: str = "") -> str:
        """A name stays while it means the same accounts. Otherwise they are listed."""
        wanted = [name for name in self._cells(prefix).keys if name in accounts]
        try:
            meant = self.of_part(typed) if prefix else self.of_households(typed)
        except BadWhere:
            meant = ()
        if set(meant) == set(wanted):
            return typed
        return prefix + ("+".join(map(spelt, wanted)) or OTHER)

    def _selected(self, typed: str, prefix: str) -> tuple[str, ...]:
        cells = self._cells(prefix)
        chosen = select(typed, cells, self._economy)
        if not chosen.any():
            what = {INCOME: "source of income", SPENDING: "commodity"}.get(prefix, "household")
            raise BadWhere(f'"{typed}" stands for no {what}.')
        return tuple(name for name, is_chosen in zip(cells.keys, chosen, strict=True) if is_chosen)

    def _cells_of(self, prefix: str) -> Cells:
        accounts = self._economy.sam.with_role(*_ROLES[prefix])
        return Cells.of_accounts(
            (a.name for a in accounts), ((a,) for a in accounts), self._economy
        )


def names_sheet(survey: SurveySource, economy: Economy) -> TableSheet:
    """The names are those of `economy`, whose accounts may have been merged or split since."""
    accounts, headers = Accounts(economy), {c.name: c.header for c in survey.columns}
    rows: list[Sequence[Cell]] = []
    for column in survey.columns:
        kind, dot, _ = column.name.partition(".")
        name = accounts.renamed(column.name, column.accounts, kind + dot) if dot else column.name
        rows.append((name, column.header, None, "household" if column.is_per_household else None))
    for code in survey.codes:
        if (name := accounts.renamed(code.name, code.accounts)) != code.value:
            rows.append((name, headers[code.column], code.value))
    return SURVEY_NAMES.sheet(rows, {"per": ("head", "household")})
