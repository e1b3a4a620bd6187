"""A place's name in parts, and the places around it.

Matting (Gde. Pentling, Lkr. Regensburg)      Wil SG      Insterburg, Kreis (Regierungsbezirk Gumbinnen)
"""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.names.words import without_doubt, word_set, words


def _table(text: str) -> dict[str, str]:
    return dict(entry.strip().split(" ", 1) for entry in text.split(","))


CANTONS = _table(
    """AG Aargau, AI Appenzell Innerrhoden, AR Appenzell Ausserrhoden, BE Bern, BL Basel-Landschaft,
    BS Basel-Stadt, FR Freiburg, GE Genf, GL Glarus, GR Graubünden, JU Jura, LU Luzern, NE Neuenburg,
    NW Nidwalden, OW Obwalden, SG St. Gallen, SH Schaffhausen, SO Solothurn, SZ Schwyz, TG Thurgau, TI Tessin,
    UR Uri, VD Waadt, VS Wallis, ZG Zug, ZH Zürich"""
)
# By the GND's area codes, which follow ISO 3166.
AREAS = {f"CH-{code}": name for code, name in CANTONS.items()} | _table(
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
# There were several Prussian districts called Neustadt, but no two of these share a name.
_UNIQUE_RANKS = ("Landkreis", "Regierungsbezirk", "Provinz", "Kanton")
_RANK = "|".join(map(re.escape, sorted(_RANKS, key=len, reverse=True)))
_RANKED = re.compile(rf"({_RANK})(?:\s+|(?<=\.))(\S.*)")
_FEATURES = ("Gewässer", "Berg", "Gebirge", "Region", "Landschaft", "Fluss", "See", "Insel")
_FORM = re.compile(r"([^(<]*?)\s*[(<](.*)[)>]\s*(?:,\s*(.*))?")
_CANTON = re.compile(rf"(.+?),? ({'|'.join(CANTONS)})")
_PREFIX = re.compile(r"(.+), (Groß|Gross|Klein|Alt|Neu|Ober|Unter|Nieder|Bad|Sankt)")
# Dozens of villages and buildings bear each of these names, and the GND has only some of them.
COMMON_NAMES = word_set(
    """Au Aich Altdorf Altendorf Bach Berg Bergen Brunn Buch Burg Dorf Eck Egg Feld Grub Haag Hagen Haid Hausen
    Heide Hof Holzhausen Kirchberg Kirchdorf Kirchheim Moos Mühlhausen Neudorf Neuhaus Neuhausen Neukirchen
    Neustadt Reichenbach Reuth Ried Schönau Schönberg Stein Steinbach Stetten Thal Wald Weiler Wil Winkl Zell
    Altstadt Bahnhof Friedhof Hauptstraße Markt Marktplatz Mühle Rathaus Schloss Kirche Schule"""
)
_JOINING = word_set("a am an d der den dem i im in b bei o ob")
_LOCATING = re.compile(r"^(?:Bad|Stadt|Markt) |(?: (?:am|an|im|in|ob|bei|vor|unter) | [aibov]\.|/).*")
_AFTER_ABBREVIATION = re.compile(r"(?<=\.) ")


class PlaceName(NamedTuple):
    name: str
    rank: str = (
        ""  # of an administrative district, such as "Landkreis"; or a kind of feature, such as "Gewässer"
    )
    qualifiers: tuple[str, ...] = ()  # what tells it from its namesakes, the narrowest first
    doubtful: bool = False

    @property
    def identity(self) -> str:
        """The same for every way to write one place, and for no two places that the text tells apart."""
        around = () if self.rank in _UNIQUE_RANKS else map(read_place, self.qualifiers)
        parts = [self.name, self.rank, *(f"{place.rank} {place.name}".strip() for place in around)]
        return _AFTER_ABBREVIATION.sub("", "|".join(parts).rstrip("|")) + "?" * self.doubtful

    @property
    def container(self) -> str:
        """The name of the place directly around it. "Halle (Saale)" has none: not every qualifier is one."""
        for number, qualifier in enumerate(self.qualifiers):
            ranked = _RANKED.fullmatch(qualifier)
            if ranked or qualifier in _REGIONS:
                rank = _RANKS[ranked[1]] if ranked else "Gemeinde"
                name = ranked[2] if ranked else qualifier
                name = name if rank == "Gemeinde" else f"{rank} {name}"
                rest = ", ".join(self.qualifiers[number + 1 :])
                return f"{name} ({rest})" if rest else name
        return "Schweiz" if self.rank == "Kanton" and self.name in CANTONS.values() else ""


@lru_cache(maxsize=65536)
def read_place(text: str) -> PlaceName:
    name, doubtful = without_doubt(text)
    qualifiers: list[str] = []
    rank = ""
    if found := _FORM.fullmatch(name):
        name, rank = found[1] or name, found[3] or ""
        qualifiers = [part for part in map(str.strip, re.split(r",(?![^()]*\))", found[2])) if part]
    elif found := _CANTON.fullmatch(name):
        name, qualifiers = found[1], [found[2]]
    if found := _PREFIX.fullmatch(name):
        name = f"{found[2]} {found[1]}"
    while not rank and ", " in name:
        head, _, tail = name.rpartition(", ")
        if tail in _RANKS:
            name, rank = head, tail
        elif _RANKED.fullmatch(tail) or tail in _REGIONS:
            name, qualifiers = head, [tail, *qualifiers]
        else:
            break
    # "Markt Schwaben" and "Stadt Wehlen" are names.
    if not rank and (found := _RANKED.fullmatch(name)) and found[1] not in ("Stadt", "Markt"):
        rank, name = found[1], found[2]
    if not rank and qualifiers and (qualifiers[0] in _FEATURES or qualifiers[0] in _RANKS):
        rank = qualifiers.pop(0)
    rank = _RANKS.get(rank, rank)
    qualifiers = [f"Kanton {CANTONS[part]}" if part in CANTONS else part for part in qualifiers]
    return PlaceName(name, "" if rank == "Gemeinde" else rank, tuple(qualifiers), doubtful)


def place_words(text: str) -> tuple[str, ...]:
    """The same for "Frankfurt am Main", "Frankfurt/Main" and "Frankfurt (Main)"."""
    said = tuple("st" if word == "sankt" else word for word in words(text))
    return tuple(word for n, word in enumerate(said) if word not in _JOINING or n in (0, len(said) - 1))


def short_name(name: str) -> str:
    """What people say for "Rothenburg ob der Tauber", "Bad Tölz" or "Stadt München"."""
    return _LOCATING.sub("", name)
