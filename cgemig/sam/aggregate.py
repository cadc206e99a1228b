"""Merges accounts into fewer, larger ones. Sums are kept, so a balanced SAM stays balanced."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from scipy import sparse

from cgemig.core.economy import Economy, SpendingBand, Workforce
from cgemig.core.errors import Place, Problems, listing, unknown
from cgemig.core.sam import Account, Role, Sam
from cgemig.sam.renaming import Heirs, carry_over_names
from cgemig.sam.roles import infer_roles

SHARE_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Assignment:
    """`share` of an account goes into the account `to`, which the other fields describe."""

    account: str
    to: str
    share: float = 1.0
    role: Role | None = None
    sector: str = ""
    label: str = ""
    place: Place = field(default=Place(), compare=False)


def aggregate(economy: Economy, mapping: Sequence[Assignment]) -> Economy:
    """An account that the mapping does not name stays as it is."""
    old = economy.sam
    problems = Problems()
    by_account = _by_account(old, mapping, problems)
    members: dict[str, list[Assignment]] = {}
    for rows in by_account.values():
        for row in rows:
            members.setdefault(row.to, []).append(row)
    accounts = tuple(_merged_account(old, name, rows, problems) for name, rows in members.items())
    problems.raise_if_any()

    entries = [
        (row.share, new, old.position[row.account])
        for new, rows in enumerate(members.values())
        for row in rows
    ]
    shares, news, olds = zip(*entries, strict=True)
    merging = sparse.csr_array((shares, (news, olds)), shape=(len(accounts), len(old.accounts)))
    matrix = sparse.csr_array(merging @ old.matrix @ merging.T)
    matrix.eliminate_zeros()

    heirs = {name: {row.to: row.share for row in rows} for name, rows in by_account.items()}
    sam = infer_roles(Sam(accounts, matrix))
    return replace(
        carry_over_names(economy, sam, heirs),
        persons=_added(economy.persons, heirs),
        workforce=_merged_workforce(economy.workforce, heirs),
        bands=tuple(_bands(economy, sam, heirs)),
    )


def names_in_mapping(economy: Economy) -> list[str]:
    return list(economy.sam.names)


def _by_account(
    sam: Sam, mapping: Sequence[Assignment], problems: Problems
) -> dict[str, list[Assignment]]:
    """Each account's assignments, in the SAM's order, with shares that add up to exactly 1."""
    given: dict[str, list[Assignment]] = {}
    for row in mapping:
        if row.account in sam.position:
            given.setdefault(row.account, []).append(row)
        else:
            problems.add(row.place, unknown("account", row.account, sam.names))
    found = {}
    for name in sam.names:
        rows = given.get(name, [Assignment(name, name)])
        total = sum(row.share for row in rows)
        if abs(total - 1) > SHARE_TOLERANCE or len({row.to for row in rows}) < len(rows):
            problems.add(
                rows[-1].place,
                f"{name} goes to {listing(row.to for row in rows)} with shares that add up to "
                f"{total:.6g}. Give each new account one row, with shares that add up to 1.",
            )
        found[name] = [replace(row, share=row.share / total) for row in rows if row.share > 0]
    return found


def _merged_account(sam: Sam, name: str, rows: list[Assignment], problems: Problems) -> Account:
    parts = [sam.account(row.account) for row in rows]
    place = next((row.place for row in reversed(rows) if row.place.file), Place())

    def stated(what: str) -> str:
        words = list(dict.fromkeys(getattr(row, what) for row in rows if getattr(row, what)))
        if len(words) > 1:
            problems.add(
                place, f"{name} is given more than one {what}: {listing(words)}. Keep one."
            )
        return str(words[0]) if words else ""

    def shared(what: str) -> str:
        words = {getattr(part, what) for part in parts}
        return str(words.pop()) if len(words) == 1 else ""

    role = stated("role") or shared("role")
    if not role:
        examples = {part.role: part.name for part in parts}
        mixed = listing(f"{account} ({kind})" for kind, account in examples.items())
        problems.add(
            place,
            f"{name} would mix roles: {mixed}. Keep them apart, or state its role in column role.",
        )
    regions = sorted({part.region or "no region" for part in parts})
    if len(regions) > 1:
        problems.add(
            place,
            f"{name} would mix accounts of {listing(regions)}. Merge accounts within a region.",
        )
    whole = len(rows) == 1 and rows[0].share == 1
    return Account(
        name,
        Role(role or Role.UNKNOWN),
        region=shared("region"),
        sector=stated("sector") or (shared("sector") if whole or len(rows) > 1 else ""),
        label=stated("label") or (parts[0].label if whole else ""),
        doubt="" if stated("role") else next((part.doubt for part in parts if part.doubt), ""),
    )


def _added(values: Mapping[str, float], heirs: Heirs) -> dict[str, float]:
    totals: dict[str, float] = {}
    for name, value in values.items():
        for heir, share in heirs[name].items():
            totals[heir] = totals.get(heir, 0.0) + share * value
    return totals


def _merged_workforce(old: Mapping[str, Workforce], heirs: Heirs) -> dict[str, Workforce]:
    workers = _added({name: w.workers for name, w in old.items()}, heirs)
    force = _added({name: w.workers / (1 - w.unemployment) for name, w in old.items()}, heirs)
    informal = _added({name: w.workers * w.informal_share for name, w in old.items()}, heirs)
    return {
        name: Workforce(count, 1 - count / force[name], informal[name] / count)
        for name, count in workers.items()
    }


def _bands(economy: Economy, sam: Sam, heirs: Heirs) -> Iterable[SpendingBand]:
    """Each band goes where its households go. A class's band follows the class's people."""
    for band in economy.bands:
        owners = [
            account.name
            for account in economy.sam.with_role(Role.HOUSEHOLD)
            if band.household in (account.name, account.sector)
        ]
        by_class = band.household not in economy.sam.position
        people = {name: economy.persons.get(name, 1.0) for name in owners}
        shares: dict[str, float] = {}
        for heir, count in _added(people, heirs).items():
            key = sam.account(heir).kind if by_class else heir
            shares[key] = shares.get(key, 0.0) + count / sum(people.values())
        for key, share in shares.items():
            yield SpendingBand(key, band.name, band.persons * share, band.consumption * share)
