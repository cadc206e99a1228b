"""A data file is read once: for all the scenarios that use it, and for later commands."""

import hashlib
import os
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.study.cache import Cache
from cgemig.study.packing import pack
from cgemig.workbooks.data import load_economy

LARGE = 500_000  # bytes; a smaller file is read in about a second, or less
_MOST_HELD = 2
_held: dict[str, Economy] = {}


def digest_of(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def economy_in(file: str, digest: str, reports: Path | None) -> Economy:
    """The file's contents have this digest. Its name counts too, since the base
    year may come from it and messages quote it."""
    key = f"economy {digest} {file!a} {os.path.abspath(file)!a}"
    economy = _held.pop(key, None) or (reports and Cache(reports).value(key))
    is_new = not isinstance(economy, Economy)
    if not isinstance(economy, Economy):
        economy = load_economy(file)
        if digest_of(Path(file)) != digest:  # it was saved again while we read it
            return economy
    _held[key] = economy
    if len(_held) > _MOST_HELD:
        del _held[next(iter(_held))]
    if is_new and reports and Path(file).stat().st_size >= LARGE:
        with Cache(reports) as cache:  # kept even if the run fails, as it took long to read
            cache.write(key, pack(economy))
    return economy


def keep_economies(cache: Cache) -> None:
    """A run that succeeds leaves its data in the cache."""
    for key, economy in _held.items():
        if not cache.has(key):
            cache.write(key, pack(economy))
