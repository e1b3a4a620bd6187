"""Splits a place's name into its parts, and finds the places around it. It may be written in these forms:

Matting (Gde. Pentling, Lkr. Regensburg)
Wil SG
Insterburg, Kreis (Regierungsbezirk Gumbinnen)
"""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.names.words import normalized_words, strip_doubt_marks, word_set


def _names_by_code(text: str) -> dict[str, str]:
    """Read a list such as "AG Aargau, BE Bern" into names by their codes."""
    return dict(entry.strip().split(" ", 1) for entry in text.split(","))


_CANTONS = _names_by_code(
    """AG Aargau, AI Appenzell Innerrhoden, AR Appenzell Ausserrhoden, BE Bern, BL Basel-Landschaft,
    BS Basel-Stadt, FR Freiburg, GE Genf, GL Glarus, GR Graubünden, JU Jura, LU Luzern, NE Neuenburg,
    NW Nidwalden, OW Obwalden, SG St. Gallen, SH Schaffhausen, SO Solothurn, SZ Schwyz, TG Thurgau, TI Tessin,
    UR Uri, VD Waadt, VS Wallis, ZG Zug, ZH Zürich"""
)
# Countries and their states, by the GND's area codes, which follow ISO 3166.
AREAS = {f"CH-{code}": name for code, name in _CANTONS.items()} | _names_by_code(
    """DE-BW Baden-Württemberg, DE-BY Bayern, DE-BB Brandenburg, DE-HE Hessen, DE-MV Mecklenburg-Vorpommern,
    DE-NI Niedersachsen, DE-NW Nordrhein-Westfalen, DE-RP Rheinland-Pfalz, DE-SL Saarland, DE-SN Sachsen,
    DE-ST Sachsen-Anhalt, DE-SH Schleswig-Holstein, DE-TH Thüringen, AT-1 Burgenland, AT-2 Kärnten,
    AT-3 Niederösterreich, AT-4 Oberösterreich, AT-6 Steiermark, AT-7 Tirol, AT-8 Vorarlberg, IT-32 Südtirol,
    DE Deutschland, AT Österreich, CH Schweiz, FR Frankreich, IT Italien, PL Polen, CZ Tschechien, BE Belgien,
    NL Niederlande, DK Dänemark, GB Großbritannien, ES Spanien, HU Ungarn, RU Russland, SE Schweden, US USA,
    NO Norwegen, LU Luxemburg, LI Liechtenstein, SI Slowenien, SK Slowakei, HR Kroatien, RO Rumänien,
    GR Griechenland, PT Portugal, LT Litauen, LV Lettland, EE Estland, UA Ukraine, TR Türkei"""
)
_REGIONS = {
    *AREAS.values(),
    "Pfalz",
    "Saarpfalz",
    "Elsass",
    "Ostpreußen",
    "Westpreußen",
    "Schlesien",
    "Pommern",
}
# The full name of each rank of administrative district, by its abbreviations and variants.
_RANKS = {
    form: forms[0]
    for forms in (
        ("Landkreis", "Lkr.", "Lkr", "Ldkr.", "Landkr."),
        ("Kreis", "Kr.", "Krs."),
        ("Regierungsbezirk", "Reg.-Bez.", "Reg.Bez.", "Reg.-Bezirk"),
        ("Provinz", "Prov."),
        ("Kanton", "Kt."),
        ("Bezirk", "Bez.", "Politischer Bezirk", "Pol. Bez."),
        ("Département", "Dép.", "Departement"),
        ("Amt",),
        ("Gemeinde", "Gde.", "Gem.", "Stadt", "Markt", "krfr. Stadt", "kreisfreie Stadt", "Kreisfreie Stadt"),
    )
    for form in forms
}
# There were several Prussian districts called Neustadt, but no two districts of these ranks share a name.
_UNIQUE_RANKS = ("Landkreis", "Regierungsbezirk", "Provinz", "Kanton")
_ANY_RANK = "|".join(map(re.escape, sorted(_RANKS, key=len, reverse=True)))
_RANK_AND_NAME = re.compile(rf"({_ANY_RANK})(?:\s+|(?<=\.))(\S.*)")
_FEATURES = ("Gewässer", "Berg", "Gebirge", "Region", "Landschaft", "Fluss", "See", "Insel")
_NAME_BRACKET_RANK = re.compile(r"([^(<]*?)\s*[(<](.*)[)>]\s*(?:,\s*(.*))?")
_NAME_AND_CANTON = re.compile(rf"(.+?),? ({'|'.join(_CANTONS)})")
_NAME_AND_PREFIX = re.compile(r"(.+), (Groß|Gross|Klein|Alt|Neu|Ober|Unter|Nieder|Bad|Sankt)")
# Dozens of villages and buildings bear each of these names, and the GND has only some of them.
COMMON_PLACE_NAMES = word_set(
    """Au Aich Altdorf Altendorf Bach Berg Bergen Brunn Buch Burg Dorf Eck Egg Feld Grub Haag Hagen Haid Hausen
    Heide Hof Holzhausen Kirchberg Kirchdorf Kirchheim Moos Mühlhausen Neudorf Neuhaus Neuhausen Neukirchen
    Neustadt Reichenbach Reuth Ried Schönau Schönberg Stein Steinbach Stetten Thal Wald Weiler Wil Winkl Zell
    Altstadt Bahnhof Friedhof Hauptstraße Markt Marktplatz Mühle Rathaus Schloss Kirche Schule"""
)
_JOINING_WORDS = word_set("a am an d der den dem i im in b bei o ob")
_PREFIX_OR_LOCATION = re.compile(
    r"^(?:Bad|Stadt|Markt) |(?: (?:am|an|im|in|ob|bei|vor|unter) | [aibov]\.|/).*"
)
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^()]*\))")
_BLANK_AFTER_DOT = re.compile(r"(?<=\.) ")


class PlaceName(NamedTuple):
    """A place's name in parts."""

    name: str
    # The rank of an administrative district, such as "Landkreis"; or a kind of feature, such as "Gewässer".
    rank: str = ""
    qualifiers: tuple[str, ...] = ()  # they tell the place from others of its name; the narrowest comes first
    doubtful: bool = False

    @property
    def identity(self) -> str:
        """A text that is the same for each way to write one place, and differs where the names tell places apart."""
        parts = [self.name, self.rank]
        if self.rank not in _UNIQUE_RANKS:
            parts += [f"{place.rank} {place.name}".strip() for place in map(read_place, self.qualifiers)]
        identity = _BLANK_AFTER_DOT.sub("", "|".join(parts).rstrip("|"))
        return f"{identity}?" if self.doubtful else identity

    @property
    def container(self) -> str:
        """The name of the place directly around this place, or "".

        "Halle (Saale)" has none: a qualifier counts only if it has a rank or is a known region.
        """
        for index, qualifier in enumerate(self.qualifiers):
            if match := _RANK_AND_NAME.fullmatch(qualifier):
                rank = _RANKS[match[1]]
                name = match[2] if rank == "Gemeinde" else f"{rank} {match[2]}"
            elif qualifier in _REGIONS:
                name = qualifier
            else:
                continue
            wider_places = ", ".join(self.qualifiers[index + 1 :])
            return f"{name} ({wider_places})" if wider_places else name
        is_swiss_canton = self.rank == "Kanton" and self.name in _CANTONS.values()
        return "Schweiz" if is_swiss_canton else ""


@lru_cache(maxsize=65536)
def read_place(text: str) -> PlaceName:
    """Split a place's name into its parts. Any text gets a result."""
    name, doubtful = strip_doubt_marks(text)
    qualifiers: list[str] = []
    rank = ""
    if match := _NAME_BRACKET_RANK.fullmatch(name):
        name, rank = match[1] or name, match[3] or ""
        qualifiers = [part for part in map(str.strip, _COMMA_OUTSIDE_BRACKETS.split(match[2])) if part]
    elif match := _NAME_AND_CANTON.fullmatch(name):
        name, qualifiers = match[1], [match[2]]
    if match := _NAME_AND_PREFIX.fullmatch(name):  # Tölz, Bad
        name = f"{match[2]} {match[1]}"
    while not rank and ", " in name:
        rest, _, last_part = name.rpartition(", ")
        if last_part in _RANKS:
            name, rank = rest, last_part
        elif _RANK_AND_NAME.fullmatch(last_part) or last_part in _REGIONS:
            name, qualifiers = rest, [last_part, *qualifiers]
        else:
            break
    if not rank:
        match = _RANK_AND_NAME.fullmatch(name)
        if match and match[1] not in ("Stadt", "Markt"):  # "Markt Schwaben" and "Stadt Wehlen" are names
            rank, name = match[1], match[2]
        elif qualifiers and (qualifiers[0] in _FEATURES or qualifiers[0] in _RANKS):
            rank = qualifiers.pop(0)
    rank = _RANKS.get(rank, rank)
    qualifiers = [f"Kanton {_CANTONS[part]}" if part in _CANTONS else part for part in qualifiers]
    return PlaceName(name, "" if rank == "Gemeinde" else rank, tuple(qualifiers), doubtful)


def place_words(text: str) -> tuple[str, ...]:
    """Return the words of a place's name for comparing, without the joining words between them.

    The result is the same for "Frankfurt am Main", "Frankfurt/Main" and "Frankfurt (Main)".
    """
    all_words = ["st" if word == "sankt" else word for word in normalized_words(text)]
    first_and_last = (0, len(all_words) - 1)
    return tuple(
        word for index, word in enumerate(all_words) if word not in _JOINING_WORDS or index in first_and_last
    )


def short_name(name: str) -> str:
    """Return a place's everyday name: "Rothenburg" for "Rothenburg ob der Tauber", "Tölz" for "Bad Tölz"."""
    return _PREFIX_OR_LOCATION.sub("", name)
