"""Which region each outline of a map belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from cgemig.core.economy import Economy, Region
from cgemig.core.errors import InputError, Place, listing, unknown
from cgemig.workbooks.economy.outlines import Feature

# Mapping programs number the rows of any table under these names, so 1, 2, 3 are there by chance.
_ROW_NUMBER = re.compile(r"(objectid|fid|oid|ogc_fid|gid|cartodb_id|index)(_\d+)?", re.IGNORECASE)
_WHOLE_NUMBER = re.compile(r"0*([0-9]+)(\.0+)?")


@dataclass(frozen=True)
class Match:
    """By this property, each outline has the position of its region, or None."""

    key: str
    owners: tuple[int | None, ...]
    lacking: tuple[str, ...]  # the regions that have no outline
    by_numbers: bool

    @property
    def doubt(self) -> tuple[int, bool, bool]:
        """Words cannot agree by chance, but numbers can, and an `id` is often a row's number."""
        return len(self.lacking), self.by_numbers, self.by_numbers and self.key.casefold() == "id"


def best_match(features: Sequence[Feature], economy: Economy, place: Place) -> Match | None:
    """The best property holds the most names or labels of regions. Two that each hold them all,
    but disagree, are refused, since the wrong one would give each region another's figures."""
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    if named := economy.map_property:
        tried = [key for key in keys if key.casefold() == named.casefold()]
        if not tried:
            raise InputError.at(place, f"in the map, {unknown('property', named, keys)}")
    else:
        tried = [key for key in keys if not _ROW_NUMBER.fullmatch(key)]
    regions = economy.regions
    matches = [
        _match(features, key, regions, words)
        for words in ([r.name for r in regions], [r.label for r in regions])
        for key in tried
    ]
    best = min(matches, key=lambda match: match.doubt, default=None)
    if best and not best.lacking and len(regions) > 1:
        rivals = [match for match in matches if match.doubt == best.doubt]
        if len({match.owners for match in rivals}) > 1 and not named:
            raise InputError.at(
                place,
                f"the map's properties {listing(dict.fromkeys(m.key for m in rivals))} each hold "
                "every region's name, but on different outlines. Add the item map_property to "
                "Notes, with the one that is meant.",
            )
    return best


def _match(
    features: Sequence[Feature], key: str, regions: Sequence[Region], words: Sequence[str]
) -> Match:
    position = {_plain(word): i for i, word in enumerate(words) if word}
    owners = tuple(position.get(_plain(feature.properties.get(key, ""))) for feature in features)
    found = set(owners)
    lacking = tuple(region.name for i, region in enumerate(regions) if i not in found)
    return Match(key, owners, lacking, all(word.isdigit() for word in position))


def _plain(word: str) -> str:
    """The code 1 may have been saved as 01 or 1.0."""
    word = word.strip().casefold()
    return number[1] if (number := _WHOLE_NUMBER.fullmatch(word)) else word
