"""Lays out maps. Without a tile server, the site draws a grid with a few cities, so no third party is contacted."""

import math
import re
from typing import NamedTuple

from flask import Blueprint, g
from xstatic.pkg import leaflet as leaflet_files  # type: ignore[import-untyped]

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import View
from faszikel.webapp.nodes import ViewNode, with_gnd_records
from faszikel.webapp.pages.display_text import title

leaflet = Blueprint("leaflet", __name__, static_folder=leaflet_files.BASE_DIR, static_url_path="/leaflet")

WIDTH, HEIGHT = 640, 360
_MIN_SPAN = 3.2  # degrees of latitude
_TILES = re.compile(r"(https?://)(\{s\}\.)?([A-Za-z0-9.-]+(?::[0-9]+)?)/\S*")
_CITIES = {
    "Amsterdam": (52.37, 4.90), "Basel": (47.56, 7.59), "Berlin": (52.52, 13.40), "Bern": (46.95, 7.45),
    "Bremen": (53.08, 8.80), "Bruxelles": (50.85, 4.35), "Budapest": (47.50, 19.04), "Dresden": (51.05, 13.74),
    "Erfurt": (50.98, 11.03), "Frankfurt": (50.11, 8.68), "Gdańsk": (54.35, 18.65), "Genève": (46.20, 6.14),
    "Graz": (47.07, 15.44), "Hamburg": (53.55, 9.99), "Hannover": (52.37, 9.73), "Innsbruck": (47.27, 11.39),
    "Kaliningrad": (54.71, 20.51), "Kassel": (51.31, 9.50), "Kiel": (54.32, 10.14), "København": (55.68, 12.57),
    "Köln": (50.94, 6.96), "Kraków": (50.06, 19.94), "Leipzig": (51.34, 12.37), "Linz": (48.31, 14.29),
    "London": (51.51, -0.13), "Magdeburg": (52.13, 11.62), "Milano": (45.46, 9.19), "München": (48.14, 11.58),
    "Münster": (51.96, 7.63), "Nürnberg": (49.45, 11.08), "Paris": (48.86, 2.35), "Poznań": (52.41, 16.93),
    "Praha": (50.09, 14.42), "Regensburg": (49.02, 12.10), "Roma": (41.90, 12.50), "Rostock": (54.09, 12.14),
    "Saarbrücken": (49.23, 7.00), "Salzburg": (47.80, 13.04), "Strasbourg": (48.58, 7.75),
    "Stuttgart": (48.78, 9.18), "Szczecin": (53.43, 14.55), "Warszawa": (52.23, 21.01), "Wien": (48.21, 16.37),
    "Wrocław": (51.11, 17.04), "Würzburg": (49.79, 9.93), "Zürich": (47.37, 8.54),
}  # fmt: skip


class TileServer(NamedTuple):
    address: str
    attribution: str
    origin: str  # as the content security policy names it


class MapArea(NamedTuple):
    """A rectangle on the map, or a point if its edges coincide."""

    name: str
    south: float
    west: float
    north: float
    east: float


class MapData(NamedTuple):
    """The areas on a map, with the centre and scale that turn degrees into pixels."""

    areas: list[MapArea]
    tiles: TileServer | None
    latitude: float  # of the middle
    longitude: float
    scale: float  # pixels to a degree of latitude

    def x(self, longitude: float) -> float:
        shrunk = self.scale * max(0.1, math.cos(math.radians(self.latitude)))
        return round(WIDTH / 2 + (longitude - self.longitude) * shrunk, 1)

    def y(self, latitude: float) -> float:
        return round(HEIGHT / 2 - (latitude - self.latitude) * self.scale, 1)

    @property
    def grid(self) -> tuple[list[int], list[int]]:
        """Return the parallels and the meridians that cross the picture."""
        step = next((step for step in (1, 2, 5, 10) if step * self.scale > 50), 30)
        return (
            [degree for degree in range(-90, 91, step) if 15 < self.y(degree) < HEIGHT - 20],
            [degree for degree in range(-180, 181, step) if 40 < self.x(degree) < WIDTH - 40],
        )

    @property
    def cities(self) -> list[tuple[str, float, float]]:
        """Return the name, x and y of each city in the picture whose name covers no other."""
        placed = [("", self.x(area.west), self.y(area.north)) for area in self.areas]
        for name, (latitude, longitude) in _CITIES.items():
            x, y = self.x(longitude), self.y(latitude)
            is_free = all(abs(y - other_y) > 18 or abs(x - other_x) > 90 for _, other_x, other_y in placed)
            is_inside = 50 < x < WIDTH - 80 and 15 < y < HEIGHT - 25
            if is_free and is_inside:
                placed.append((name, x, y))
        return placed[len(self.areas) :]


def read_tile_server(catalogue: Catalogue) -> TileServer | None:
    """Return the tile server that the table [map] of the settings names, or None if it names none."""
    settings = catalogue.settings.section("map")
    match = _TILES.fullmatch(str(settings.get("tiles", "")))
    if not match:
        return None
    scheme, subdomain, host = match.groups()
    origin = f"{scheme}*.{host}" if subdomain else f"{scheme}{host}"
    return TileServer(match[0], str(settings.get("attribution", "")), origin)


def _area(view: View, node: ViewNode) -> MapArea | None:
    """Return a node's area or point, from the archive's data or else from the GND."""
    for record in with_gnd_records(view, node):
        for names in (("south", "west", "north", "east"), ("latitude", "longitude") * 2):
            edges = [record.one(f"fz:{name}") for name in names]
            if all(edges):
                return MapArea(title(node), *map(float, edges))
    return None


def make_map(view: View, nodes: list[ViewNode]) -> MapData | None:
    """Return a map of those nodes that have coordinates, or None if none has any."""
    areas = list(filter(None, (_area(view, node) for node in nodes)))
    if not areas:
        return None
    south, north = min(area.south for area in areas), max(area.north for area in areas)
    west, east = min(area.west for area in areas), max(area.east for area in areas)
    if tiles := read_tile_server(view.catalogue):
        g.image_origin = tiles.origin
    span = max(_MIN_SPAN, 1.4 * (north - south), (east - west) * 0.8)
    return MapData(areas, tiles, (south + north) / 2, (west + east) / 2, HEIGHT / span)
