"""What balancing must keep, from the command line and from a sheet called Locks."""

from collections.abc import Sequence

from cgemig.core.errors import Place, Problems, unknown
from cgemig.core.sam import Sam
from cgemig.sam.balance.scaling import Locks
from cgemig.sheets import Book
from cgemig.sheets.numbers import parse_number
from cgemig.workbooks.economy.fields import Layout, Names
from cgemig.workbooks.published import PublishedSam
from cgemig.workbooks.records import word

LOCKS = Layout("Locks", ("row", "column", "total"), required=("row",))


def read_locks(
    book: Book, published: PublishedSam, cells: Sequence[str], totals: Sequence[str]
) -> Locks:
    """`cells` are typed as ROW,COLUMN or as an address, and `totals` as ACCOUNT=VALUE."""
    reader = _Reader(published.sam)
    for text in cells:
        place = Place(f"--lock {text}")
        if pair := published.accounts_at(text) or reader.split(text, place):
            reader.lock_cell(*pair, place)
    for text in totals:
        name, _, value = text.rpartition("=")
        if name:
            reader.lock_total(name, value, Place(f"--total {text}"))
        else:
            reader.problems.add(Place(f"--total {text}"), "write --total ACCOUNT=VALUE.")
    sheet = next((sheet for sheet in book.sheets if word(sheet.name) == word(LOCKS.name)), None)
    for record in LOCKS.records(sheet, reader.problems):
        if record.has("column") == record.has("total"):
            record.refuse("row", "give either a column, to keep that cell, or the row's total.")
        elif record.has("column"):
            reader.lock_cell(record.text("row"), record.text("column"), record.place("row"))
        else:
            reader.lock_total(record.text("row"), record.value("total"), record.place("row"))
    reader.problems.raise_if_any()
    return Locks(frozenset(reader.cells), reader.totals)


class _Reader:
    def __init__(self, sam: Sam) -> None:
        self.sam, self.names, self.problems = sam, Names("account", sam.names), Problems()
        self.cells: set[tuple[str, str]] = set()
        self.totals: dict[str, float] = {}

    def split(self, text: str, place: Place) -> tuple[str, str] | None:
        """Names may hold commas themselves, so each comma is tried."""
        splits = [(text[:i], text[i + 1 :]) for i, mark in enumerate(text) if mark == ","]
        if not splits:
            self.problems.add(
                place, "write --lock ROW,COLUMN with two accounts, or a filled cell such as D12."
            )
        return max(
            splits,
            key=lambda pair: sum(bool(self.names.get(n.strip())) for n in pair),
            default=None,
        )

    def lock_cell(self, row: str, column: str, place: Place) -> None:
        receiver, payer = self._account(row, place), self._account(column, place)
        if receiver and payer and self.sam.cell(receiver, payer):
            self.cells.add((receiver, payer))
        elif receiver and payer and self.sam.cell(payer, receiver):
            self.problems.add(
                place,
                f"{payer} pays {receiver} nothing, and empty cells stay empty without a lock. "
                f"For what {receiver} pays {payer}, the row comes first: {payer},{receiver}.",
            )

    def lock_total(self, account: str, typed: float | str | None, place: Place) -> None:
        name = self._account(account, place)
        if name is None:
            return
        position = self.sam.position[name]
        sides = {"receipts": self.sam.receipts[position], "payments": self.sam.payments[position]}
        try:
            side = sides.get(word(str(typed)))
            total = typed if isinstance(typed, float) else side
            total = parse_number(str(typed)) if total is None else total
        except ValueError:
            self.problems.add(place, 'the total must be a number, "receipts" or "payments".')
            return
        if self.totals.setdefault(name, float(total)) != total:
            self.problems.add(place, f"the total of {name} is locked at two values. Keep one.")

    def _account(self, typed: str, place: Place) -> str | None:
        name = self.names.get(typed.strip())
        if name is None:
            self.problems.add(place, unknown("account", typed.strip(), self.sam.names))
        return name
