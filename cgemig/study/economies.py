"""A data file is read once: for all the scenarios that use it and, if it is large, for good."""

import hashlib
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.study.cache import Cache
from cgemig.study.packing import pack, unpack
from cgemig.workbooks.data import load_economy

LARGE = 500_000  # bytes; a smaller file is read in about a second, or less
_MOST_HELD = 2
_held: dict[tuple[str, str], Economy] = {}


def digest_of(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def economy_in(file: str, digest: str, reports: Path | None) -> Economy:
    """The file's contents have this digest. Its name counts too, since the base
    year may come from it and messages quote it."""
    economy = _held.pop((file, digest), None)
    if economy is None:
        is_large = Path(file).stat().st_size >= LARGE
        economy = _kept(file, digest, reports) if reports and is_large else load_economy(file)
    _held[file, digest] = economy
    if len(_held) > _MOST_HELD:
        del _held[next(iter(_held))]
    return economy


def _kept(file: str, digest: str, reports: Path) -> Economy:
    key = f"economy {digest} {file!a}"
    with Cache(reports) as cache:
        packed = cache.read(key)
        if packed and isinstance(economy := unpack(packed), Economy):
            return economy
        economy = load_economy(file)
        if digest_of(Path(file)) == digest:  # or it was saved again while we read it
            cache.write(key, pack(economy))
        return economy
