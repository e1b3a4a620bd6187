"""The labels of notes in XML files that a standard or a common system defines, and that so need no question."""

from collections.abc import Collection
from functools import cache

from faszikel.ontology.headings import fold

# The EAD reader labels a text that has no field with the name of its element.
_EAD_ELEMENTS = """abstract address addressline archdesc archref author bibref blockquote c chronlist controlaccess
    corpname creation dao daodesc daogrp daoloc daoset date descgrp descriptivenote did didnote
    dsc eadid edition extptr extref famname function genreform geogname head index indexentry
    langusage list mainagencycode name note num occupation odd p persname ptr publisher ref
    relation relations repository runner sponsor subject subtitle table thead title titleproper
    unitdate"""
_SYSTEM_LABELS = (
    # EAD(DDB)
    "Aggregator",
    "Übergeordnete Institution",
    "abweichende Laufzeit",
    "Nachlaufzeit",
    "Provenienzforschung",
    # Kalliope
    "Steuerfelder",
)
_GENERAL_NOTE_STARTS = (
    "sonstigeerschliessungsangaben",
    "sonstigeserschliessungsangaben",
)  # EAD(DDB)'s name for odd

# The DDB's profile for the records of compensation and restitution has these. Elsewhere, they are asked about.
_COMPENSATION_ID = "WGM-ID"
_COMPENSATION_LABELS = """WGM-ID; Rolle; Nachname; Vorname; Geburtsname; vollständiger Name; akademischer Titel;
    weitere Nachnamen; weitere Vornamen; Geburtsdatum; Sterbedatum; Sterbeort vor 1947;
    Geschlecht; erlernter Beruf; Beruf bei Antragstellung; Beziehung zur verfolgten Person;
    Beziehung zur antragstellenden Person; Verfolgungsgrund;
    Verfolgungsgrund Spezifizierung; Verfolgungsgegenstand;
    Deportation, Inhaftierung, Anstaltsunterbringung; Illegalität; Zwangsarbeit;
    Zwangssterilisierung; Emigration; Schadensarten; Angaben Schadensarten; Geldwerte;
    Angaben Geldwerte; bewegliches Vermögen; Angaben bewegliches Vermögen;
    Angaben unbewegliches Vermögen; Zeitpunkt der Entziehung; Listen enthalten"""


@cache
def _general_labels() -> frozenset[str]:
    return frozenset((*_EAD_ELEMENTS.split(), *_SYSTEM_LABELS))


@cache
def _folded_compensation_labels() -> frozenset[str]:
    return frozenset(map(fold, _COMPENSATION_LABELS.split(";")))


def is_standard_label(label: str, labels_of_unit: Collection[str]) -> bool:
    """True if the label is that of a public note in EAD, or in the exports of a common system."""
    if label in _general_labels() or fold(label).startswith(_GENERAL_NOTE_STARTS):
        return True
    return _COMPENSATION_ID in labels_of_unit and fold(label) in _folded_compensation_labels()
