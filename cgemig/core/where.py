"""The `where` syntax, which picks some of the cells of a parameter or an outcome.

Empty picks all. A bare word is an account, a sector, a region or a group. Terms such as
`region=A1+A2, sector!=food` must all hold; `+` means "or". Any name may stand in double
quotes, with a quote inside it doubled.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np

from cgemig.core.arrays import Flags
from cgemig.core.economy import ALL, Economy
from cgemig.core.errors import listing, unknown
from cgemig.core.sam import FACTORS, PRIVATE, TAXES, Account, Role

ACCOUNT_DIMENSIONS: dict[str, tuple[Role, ...]] = {
    "sector": (Role.ACTIVITY, Role.COMMODITY),
    "activity": (Role.ACTIVITY,),
    "commodity": (Role.COMMODITY,),
    "factor": FACTORS,
    "skill": (Role.LABOUR,),
    "household": (Role.HOUSEHOLD,),
    "institution": (*PRIVATE, Role.GOVERNMENT),
    "tax": TAXES,
    "account": tuple(Role),
}
REGION_DIMENSIONS = ("region", "origin", "destination")
SIGN = r"!=|<>|[=+,;]"
# A quote counts only around a whole name, so that 12" pipe needs none.
WORD_AND_SIGN = re.compile(rf'\s*(?:"((?:[^"]|"")+)"\s*|(.*?))({SIGN}|\Z)', re.DOTALL)


class BadWhere(ValueError):
    """The message says what is wrong; the caller knows the cell that it came from."""


@dataclass(frozen=True)
class Term:
    """`sector!=food+fuel` has a dimension, is negated, and has two words."""

    dimension: str  # empty for bare words
    negated: bool
    words: list[str]
    quoted: frozenset[str]  # those of the words that stood in quotes
    fault: str  # why it cannot be read, if it cannot


@dataclass(frozen=True, eq=False)
class Cells:
    """Each cell belongs to some accounts and a region, and a move also to its destination."""

    keys: tuple[Any, ...]
    accounts: tuple[tuple[Account, ...], ...]
    regions: tuple[str, ...]
    destinations: tuple[str, ...] = ()

    @classmethod
    def of_regions(cls, regions: Iterable[str]) -> "Cells":
        names = tuple(regions)
        return cls(names, ((),) * len(names), names)

    @classmethod
    def of_accounts(
        cls, keys: Iterable[Any], accounts: Iterable[tuple[Account, ...]], economy: Economy
    ) -> "Cells":
        """A cell lies in the region of its last account, if that is one that can have a region."""
        accounts = tuple(accounts)
        placed = (Role.ACTIVITY, *FACTORS, Role.HOUSEHOLD)
        regions = tuple(
            economy.region_of(cell[-1])
            if cell and (cell[-1].region or cell[-1].role in placed)
            else ALL
            for cell in accounts
        )
        return cls(tuple(keys), accounts, regions)

    def __len__(self) -> int:
        return len(self.keys)

    def name(self, cell: int) -> str:
        key = self.keys[cell]
        return ", ".join(key) if isinstance(key, tuple) else key or "the whole economy"

    def labels(self, dimension: str) -> list[str]:
        """Each cell's own sector, household, region or the like; empty where it has none."""
        if dimension in ACCOUNT_DIMENSIONS:
            return [_label(accounts, dimension) for accounts in self.accounts]
        if dimension != "region" and not self.destinations:
            return [""] * len(self)
        regions = self.destinations if dimension == "destination" else self.regions
        return ["" if region == ALL else region for region in regions]


def _label(accounts: tuple[Account, ...], dimension: str) -> str:
    held = [account for account in accounts if account.role in ACCOUNT_DIMENSIONS[dimension]]
    if not held:
        return ""
    return held[-1].kind if dimension in ("sector", "skill") else held[-1].name


def select(where: str, cells: Cells, economy: Economy) -> Flags:
    """The flags mark the cells that `where` picks, which may be none."""
    chosen = np.ones(len(cells), dtype=np.bool_)
    if _is_everything(where):
        return chosen
    chooser = _chooser(cells, economy)
    # An account's own name may hold a comma or a plus, so try the text whole first.
    if chooser.knows(where.strip()):
        return chooser.bare(where.strip())
    for term in terms(where):
        if term.fault:
            raise BadWhere(term.fault)
        whole, found = "+".join(term.words), np.zeros_like(chosen)
        for word in [whole] if chooser.knows(whole) and not term.quoted else term.words:
            if term.dimension:
                found |= chooser.along(term.dimension, word, word in term.quoted)
            else:
                found |= chooser.bare(word)
        chosen &= ~found if term.negated else found
    return chosen


def narrowed(where: str, labels: Mapping[str, str], cells: Cells, economy: Economy) -> str:
    """This text picks those cells of `where` that have the given label in each dimension."""
    chooser, parts = _chooser(cells, economy), []
    if not _is_everything(where):
        parts.append(spelt(where.strip()) if chooser.knows(where.strip()) else where)
    for dimension, label in labels.items():
        plainly, exactly = (chooser.along(dimension, label, quotes) for quotes in (False, True))
        parts.append(f"{dimension}={spelt(label) if all(plainly == exactly) else _quoted(label)}")
    return ", ".join(parts)


def spelt(name: str) -> str:
    """A name as `where` must have it: in quotes, if it could be taken for part of the syntax."""
    return _quoted(name) if re.search(f'{SIGN}|"', name) else name


def _is_everything(where: str) -> bool:
    return where.strip().casefold() in ("", ALL)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def terms(where: str) -> Iterator[Term]:
    pieces: list[re.Match[str]] = []
    for piece in WORD_AND_SIGN.finditer(where):
        pieces.append(piece)
        if piece[3] in (",", ";", ""):
            if text := where[pieces[0].start() : piece.start(3)].strip():
                yield _term(text, pieces)
            pieces = []


def _term(text: str, pieces: list[re.Match[str]]) -> Term:
    """Each piece has a name in quotes or else a plain one, and then the sign that follows it."""
    words = [piece[1].replace('""', '"') if piece[1] else piece[2].strip() for piece in pieces]
    quoted = frozenset(word for word, piece in zip(words, pieces, strict=True) if piece[1])
    signs = [piece[3] for piece in pieces[:-1]]
    is_complete, dimension, negated, fault = all(words), "", False, ""
    if signs and signs[0] != "+":
        dimension = words.pop(0).casefold()
        negated = signs.pop(0) != "="
    if not is_complete or set(signs) - {"+"}:
        fault = (
            f'"{text}" cannot be read. Write terms such as region=A+B, sector=food, and put a name '
            "in double quotes if it holds one of these signs."
        )
    elif dimension and dimension not in (*REGION_DIMENSIONS, *ACCOUNT_DIMENSIONS):
        fault = unknown("term", dimension, (*REGION_DIMENSIONS, *ACCOUNT_DIMENSIONS))
    return Term(dimension, negated, words, quoted, fault)


class _Chooser:
    def __init__(self, cells: Cells, economy: Economy) -> None:
        self.cells, self.economy = cells, economy
        self._accounts_by_word = cache(self._gathered)
        self._labels = cache(cells.labels)
        self.in_use = {account.name: account for cell in cells.accounts for account in cell}
        self.regions = {region.name: {region.name} for region in economy.regions}
        for area, urban in (("urban", True), ("rural", False)):
            self.regions.setdefault(area, {r.name for r in economy.regions if r.urban == urban})
        for group in economy.groups:
            if group.kind == "region":
                self.regions[group.name] = set(group.members)
        # A route runs between markets, and a word picks those whose regions it holds in full.
        for market in {region.market for region in economy.regions} - {""}:
            inside = {name for name, own in economy.market_of.items() if own == market}
            self.regions.setdefault(market, set(inside)).add(market)
            for members in self.regions.values():
                if inside <= members:
                    members.add(market)
        known = {word.casefold() for word in self.regions}
        for region in economy.regions:
            if region.label and region.label.casefold() not in known:
                self.regions.setdefault(region.label, {region.name})

    def _gathered(self, roles: tuple[Role, ...]) -> dict[str, set[str]]:
        region_groups = {group.name for group in self.economy.groups if group.kind == "region"}
        found: dict[str, set[str]] = {}
        for account in {**{a.name: a for a in self.economy.sam.accounts}, **self.in_use}.values():
            if account.role in roles:
                groups = set(self.economy.groups_of(account)) - region_groups
                role = account.role.value
                for word in (account.name, account.sector, *groups, role, f"{role}s"):
                    found.setdefault(word, set()).add(account.name)
        found.pop("", None)
        return found

    def knows(self, word: str) -> bool:
        return any(
            _look_up(word, words) is not None
            for words in (self.regions, self._accounts_by_word(tuple(Role)))
        )

    def bare(self, word: str) -> Flags:
        by_word = self._accounts_by_word(tuple(Role))
        accounts, regions = _look_up(word, by_word), _look_up(word, self.regions)
        if accounts is None and regions is None:
            own = [w for w, names in by_word.items() if not names.isdisjoint(self.in_use)]
            raise BadWhere(unknown("account, region or group", word, [*own, *self.regions]))
        if regions is not None and self.cells.destinations:
            raise BadWhere(f"a move has two ends: write origin={word} or destination={word}.")
        return self._holding(accounts or set()) | _among(self.cells.regions, regions or set())

    def along(self, dimension: str, word: str, is_quoted: bool) -> Flags:
        """In quotes, the cells' own label comes before a group or a role of the same name."""
        if is_quoted and word in self._labels(dimension):
            return np.array([label == word for label in self._labels(dimension)])
        if dimension not in self._dimensions():
            usable = listing(self._dimensions())
            remedy = f"Use {usable}." if usable else "Leave where empty."
            raise BadWhere(f"this has no {dimension}. {remedy}")
        by_region = dimension in REGION_DIMENSIONS
        words = self.regions if by_region else self._accounts_by_word(ACCOUNT_DIMENSIONS[dimension])
        if word.casefold() == ALL:
            return np.ones(len(self.cells), dtype=np.bool_)
        found = _look_up(word, words)
        if found is None:
            raise BadWhere(unknown("region" if by_region else dimension, word, words))
        if not by_region:
            return self._holding(found)
        cells = self.cells
        return _among(cells.destinations if dimension == "destination" else cells.regions, found)

    def _dimensions(self) -> list[str]:
        roles = {account.role for account in self.in_use.values()}
        usable = [name for name, held in ACCOUNT_DIMENSIONS.items() if roles.intersection(held)]
        if self.cells.destinations:
            return [*REGION_DIMENSIONS, *usable]
        return usable if set(self.cells.regions) <= {ALL} else ["region", *usable]

    def _holding(self, names: set[str]) -> Flags:
        held = (any(account.name in names for account in cell) for cell in self.cells.accounts)
        return np.fromiter(held, dtype=np.bool_, count=len(self.cells))


@lru_cache(maxsize=16)
def _chooser(cells: Cells, economy: Economy) -> _Chooser:
    """Gathering the words takes longer than a row's choice, so rows share it."""
    return _Chooser(cells, economy)


def _among(regions: tuple[str, ...], wanted: set[str]) -> Flags:
    return np.array([region in wanted for region in regions], dtype=np.bool_)


def _look_up(word: str, words: dict[str, set[str]]) -> set[str] | None:
    """The exact spelling counts if there is one, and else any that differs in case alone."""
    if word in words:
        return words[word]
    alike = [names for known, names in words.items() if known.casefold() == word.casefold()]
    return set().union(*alike) if alike else None
