"""Names the colours of cells. Near shades have one name, as nobody picks the same red twice."""

from colorsys import hls_to_rgb, rgb_to_hls, rgb_to_hsv
from functools import lru_cache

from faszikel.loaders.tables.grid import CellStyle

# Each name, with the hue in degrees at which it ends. The names are stored, so they are not translated.
_HUES = ((16, "red"), (42, "orange"), (70, "yellow"), (170, "green"), (258, "blue"), (325, "purple"))


def _to_shares(rgb: str) -> tuple[float, float, float]:
    red, green, blue = bytes.fromhex(rgb)
    return red / 255, green / 255, blue / 255


@lru_cache(maxsize=1024)
def name_colour(rgb: str) -> str:
    """Return "red" for "FF0000" and for "FFC7CE", and likewise for the other colours."""
    hue, saturation, brightness = rgb_to_hsv(*_to_shares(rgb))
    if brightness < 0.27:
        return "black"
    if saturation < 0.04 and brightness > 0.98:
        return "white"
    if saturation < (0.04 if brightness > 0.9 else 0.15):
        return "grey"
    return next((name for end, name in _HUES if hue * 360 < end), "red")


def apply_tint(rgb: str, tint: float) -> str:
    """Return a colour made lighter (a tint up to 1) or darker (down to -1), as a spreadsheet does it."""
    hue, lightness, saturation = rgb_to_hls(*_to_shares(rgb))
    tint = max(-1.0, min(1.0, tint))
    lightness = lightness * (1 + tint) if tint < 0 else lightness * (1 - tint) + tint
    return "".join(f"{round(share * 255):02X}" for share in hls_to_rgb(hue, lightness, saturation))


def make_style(fill: str, font: str, struck: bool, faces: frozenset[str] = frozenset()) -> CellStyle | None:
    """Return the style of a cell, or None if it is black on white in plain type."""
    if fill and name_colour(fill) == "white":
        fill = ""
    if font and name_colour(font) == "black":
        font = ""
    return CellStyle(fill, font, struck, faces) if fill or font or struck or faces else None


def merge_styles(below: CellStyle | None, above: CellStyle) -> CellStyle:
    """Return the style `above`, with whatever it leaves plain taken from `below`."""
    if below is None:
        return above
    fill, font = above.fill or below.fill, above.font or below.font
    return CellStyle(fill, font, above.struck or below.struck, above.faces | below.faces)
