"""A data file is read once: for all the scenarios that use it, and for later commands."""

import os
from pathlib import Path

from cgemig.core.economy import Economy
from cgemig.core.files import fingerprint, unreadable
from cgemig.core.folders import bundled_folder
from cgemig.study.kept.cache import Cache
from cgemig.study.kept.packing import pack
from cgemig.workbooks.economy.map_file import MAP_LEFT_OUT

LARGE = 500_000  # bytes; a smaller file is read in about a second, or less
_MOST_HELD = 2
_held: dict[str, Economy] = {}


def digest_of(file: Path) -> str:
    try:
        return fingerprint(file)
    except OSError as error:
        raise unreadable(file, error) from error


def economy_in(file: str, digest: str, reports: Path | None) -> Economy:
    """The file's contents have this digest. Its name counts too, since the base
    year may come from it and messages quote it."""
    key = f"economy {digest} {file!a} {os.path.abspath(file)!a}"
    economy = _held.pop(key, None) or (reports and Cache(reports).value(key))
    is_new = False
    if not (isinstance(economy, Economy) and _has_its_map(economy) and _has_its_survey(economy)):
        from cgemig.workbooks.data import load_economy  # a rerun needs none of the readers

        economy, is_new = load_economy(file), True
        if digest_of(Path(file)) != digest:  # it was saved again while we read it
            return economy
    _held[key] = economy
    if len(_held) > _MOST_HELD:
        del _held[next(iter(_held))]
    if is_new and reports and Path(file).stat().st_size >= LARGE:
        with Cache(reports) as cache:  # kept even if the run fails, as it took long to read
            cache.write(key, pack(economy))
    return economy


def _has_its_map(economy: Economy) -> bool:
    """The map may have gone, or the user's own may have come to take the bundled one's place.
    One that was missing may have been put back."""
    if not economy.map:
        return not any(notice.endswith(MAP_LEFT_OUT) for notice in economy.notices)
    file, bundled = Path(economy.map), bundled_folder() / "data"
    if file.is_relative_to(bundled):
        own = Path(economy.file).parent / file.relative_to(bundled)
        if own.is_file() and own.resolve() != file.resolve():
            return False
    return file.is_file()


def _has_its_survey(economy: Economy) -> bool:
    """A survey in a file of its own may have changed, or gone."""
    if not (survey := economy.survey):
        return True
    return os.path.isfile(survey.file) and digest_of(Path(survey.file)) == survey.digest


def keep_economies(cache: Cache) -> None:
    """A run that succeeds leaves its data in the cache."""
    for key, economy in _held.items():
        if not cache.has(key):
            cache.write(key, pack(economy))
