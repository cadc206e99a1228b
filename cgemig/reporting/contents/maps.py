"""Results on the map: as shaded regions where the data's map has them, and else as dots."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cgemig.analysis.outline import Outline
from cgemig.core.arrays import Floats
from cgemig.core.economy import Economy
from cgemig.core.errors import Place
from cgemig.core.exhibit import Area, Chart, Ground, Trace
from cgemig.reporting.colours import colour
from cgemig.workbooks.economy.outlines import Feature, read_outlines

GRID = 700  # outlines are thinned to this many steps across, which is all that a page shows
MOST_ARROWS = 24


class Atlas:
    """An atlas draws any figure by region, and any flow between regions or markets."""

    def __init__(self, economy: Economy) -> None:
        self.economy, self.outline = economy, Outline(economy)
        self.names = [region.name for region in economy.regions]
        self.labels = tuple(part.label for part in self.outline.regions[: len(self.names)])
        features = read_outlines(economy.map, Place(economy.file, "Notes")) if economy.map else []
        owners = _regions_of(features, economy)
        self.is_shaded, places = any(owner is not None for owner in owners), economy.places
        position = {name: i for i, name in enumerate(self.names)}
        self._places = [(position[p.region], p.lon, p.lat, p.weight, p.label) for p in places]
        self.ground = Ground(_areas(features, owners), () if self.is_shaded else (*self._places,))
        if not places:  # arrows then join the middles of the largest areas
            for area in self.ground.areas:
                if area.owner is not None:
                    lon, lat = area.ring.mean(axis=0).tolist()
                    self._places.append((area.owner, lon, lat, _size(area.ring), ""))

    @property
    def can_draw(self) -> bool:
        return len(self.names) > 1 and bool(self._places)

    def of(self, name: str, title: str, unit: str, values: Floats, note: str = "") -> Chart:
        """`values` has a figure for each region, and NaN for none."""
        traces = (Trace(unit, values),)
        return Chart(name, title, "map", self.labels, traces, "", unit, note, ground=self.ground)

    def of_areas(self) -> Chart:
        """Each of the report's areas has its colour."""
        traces = tuple(
            Trace(
                area.label, np.where([r in area.members for r in self.names], 1, np.nan), colour(i)
            )
            for i, area in enumerate(self.outline.areas)
        )
        note = "" if self.is_shaded else "A dot is a place, and its size is its weight in the data."
        title = "Where the regions are"
        return Chart(
            "map_regions", title, "map", self.labels, traces, "", "", note, ground=self.ground
        )

    def of_flows(
        self, name: str, title: str, unit: str, flows: Mapping[tuple[str, str], float]
    ) -> list[Chart]:
        """The largest flows become arrows. There is no map where nothing flows."""
        anchors = {}
        for place in sorted(self._places, key=lambda place: place[3]):
            region = self.names[place[0]]
            anchors[region] = anchors[self.economy.market_of[region]] = place[1:]
        routes = [(o, d) for (o, d), flow in flows.items() if o != d and o in anchors and flow]
        shown = sorted(routes, key=lambda route: -abs(flows[route]))[:MOST_ARROWS]
        ends = list(dict.fromkeys(end for route in shown for end in route))
        names = tuple(map(self.outline.called, ends))
        traces = tuple(
            Trace(name, np.array([flows[o, d] if (o, d) in shown else 0.0 for o in ends]))
            for d, name in zip(ends, names, strict=True)
        )
        backdrop = tuple(replace(area, owner=None) for area in self.ground.areas)
        ground = Ground(backdrop, tuple((i, *anchors[end]) for i, end in enumerate(ends)))
        notes = [f"These are the {MOST_ARROWS} largest."] if len(routes) > MOST_ARROWS else []
        if len(self.economy.places) > len(self.names):
            notes.append("A region or a market of many places is drawn at the largest of them.")
        chart = Chart(name, title, "arrows", names, traces, "", unit, " ".join(notes))
        return [replace(chart, ground=ground)] if shown else []


def _regions_of(features: Sequence[Feature], economy: Economy) -> list[int | None]:
    """The map has the regions if one of its properties gives all their names, or their labels."""
    words = [{r.name.casefold(): i for i, r in enumerate(economy.regions)}]
    words.append({r.label.casefold(): i for i, r in enumerate(economy.regions) if r.label})
    for known in words:
        for key in dict.fromkeys(key for feature in features for key in feature.properties):
            owners = [known.get(f.properties.get(key, "").strip().casefold()) for f in features]
            if len(set(owners) - {None}) == len(economy.regions):
                return owners
    return [None] * len(features)


def _areas(features: Sequence[Feature], owners: Sequence[int | None]) -> tuple[Area, ...]:
    """Large areas come first, so that holes and enclaves are drawn over them."""
    rings = [
        Area(ring, None if number else owner, is_hole=number > 0)
        for feature, owner in zip(features, owners, strict=True)
        for polygon in feature.polygons
        for number, ring in enumerate(polygon)
    ]
    if not rings:
        return ()
    step = np.ptp(np.vstack([area.ring for area in rings]), axis=0).max() / GRID or 1.0
    thinned = [replace(area, ring=_thinned(area.ring, step)) for area in rings]
    kept = [area for area in thinned if len(area.ring) > 3]
    return tuple(sorted(kept, key=lambda area: (-_size(area.ring), not area.is_hole)))


def _thinned(ring: Floats, step: float) -> Floats:
    """Points move to a grid, so that neighbours keep their common border."""
    points = np.round(np.round(ring / step) * step, 2 - int(np.log10(step)))
    return np.asarray(points[np.r_[True, np.diff(points, axis=0).any(axis=1)]])


def _size(ring: Floats) -> float:
    return float(np.ptp(ring, axis=0).prod())
