"""Where the municipalities are, and the outlines of the provinces."""

import json

from paper import SHARED, source

from cgemig.core.economy import Location

OUTLINES = "provinces.geojson"
CREDIT = "Points from Natural Earth's provinces at 1:50 million (public domain), rounded."
NOTE = (
    "Places: the centres of the 234 municipalities, weighted by their wards' population, from the "
    "Municipal Demarcation Board's 2011 boundaries and Census 2011. Outlines: Natural Earth."
)


def census():
    """Cape Town is in A2, as in the rest of the estimate."""
    table = source("municipalities_2011")
    table.loc["CPT", "region"] = "A2"
    table = table.join(source("municipality_centroids_2011")[["pop_lat", "pop_lon"]])
    return table.sort_values(["region", "geo_code"])


def locations(region_of):
    """`region_of` gives each municipality's region, by its code."""
    return tuple(
        Location(
            region_of[code],
            round(row.pop_lat, 2),
            round(row.pop_lon, 2),
            row.population_2011,
            row["name"],
        )
        for code, row in census().iterrows()
    )


def write_outlines(folder):
    """Each province keeps its mainland, to a hundredth of a degree."""
    published = SHARED / "south_africa" / "provinces_natural_earth.geojson"
    features = []
    for province in json.loads(published.read_bytes())["features"]:
        parts, kind = province["geometry"]["coordinates"], province["geometry"]["type"]
        mainland = max(parts, key=lambda part: len(part[0])) if kind == "MultiPolygon" else parts
        rings = [[[round(lon, 2), round(lat, 2)] for lon, lat in ring] for ring in mainland]
        geometry = {"type": "Polygon", "coordinates": rings}
        name = province["properties"]["name"]
        features.append({"type": "Feature", "properties": {"province": name}, "geometry": geometry})
    features.sort(key=lambda feature: feature["properties"]["province"])
    whole = {"type": "FeatureCollection", "credit": CREDIT, "features": features}
    (folder / OUTLINES).write_text(json.dumps(whole, separators=(",", ":")) + "\n", "utf-8")
