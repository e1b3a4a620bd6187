"""The GStA's notations become names, and the text that rules need stays."""

import pytest

from faszikel.loaders.conventions.notation import apply_notation
from faszikel.loaders.model import ParsedName, ParsedUnit
from faszikel.ontology.registry import fields

ENTRIES = [
    ("Muster, Erika", "Person", "116754974"),
    ("Spree, Fluss", "Place", "4056530-0"),
    ("Musterverein, Berlin", "CorporateBody", "2015138-X"),
]
WELL_FORMED = """N%
Muster, Erika#GND:116754974$
G%
Spree, Fluss#GND:4056530-0$
K%
Musterverein, Berlin#GND:2015138-X$"""


def parsed_unit(field, *texts):
    unit = ParsedUnit()
    for text in texts:
        unit.fill(fields()[field], text)
    apply_notation(unit)
    return unit


def names_of(unit):
    return [(name.text, name.kind, name.gnd) for name in unit.names]


@pytest.mark.parametrize(
    "text",
    [
        WELL_FORMED,
        WELL_FORMED.replace("\n", " "),
        WELL_FORMED.replace("\n", ""),
        WELL_FORMED.replace("\n", "\r\n"),
        WELL_FORMED.replace("\n", "\n\n"),
        WELL_FORMED.replace("$", ""),
        WELL_FORMED.replace("#GND:", " # GND: "),
        WELL_FORMED.replace("#GND:", "#"),
        WELL_FORMED.replace("#GND:", " GND:"),
        WELL_FORMED.replace("N%", "n %"),
        WELL_FORMED.replace("verein, ", "verein,\n"),
    ],
)
def test_entries_are_found_despite_typing_errors_and_the_text_stays(text):
    unit = parsed_unit("authorityNames", text)
    assert names_of(unit) == ENTRIES
    assert {name.field for name in unit.names} == {"authorityNames"}
    assert unit.values == {"authorityNames": [text]}


def test_entries_without_marker_or_id_keep_the_kind_of_their_field():
    unit = parsed_unit("authorityPlaces", "Musterdorf; Beispielau\nSpree#GND:4056530-1$")
    assert names_of(unit) == [("Musterdorf", "", ""), ("Beispielau", "", ""), ("Spree", "", "4056530-1")]


def test_an_id_without_a_name_is_not_lost():
    assert names_of(parsed_unit("authorityNames", "N%\n#GND:116754974$")) == [
        ("116754974", "Person", "116754974")
    ]


def test_a_field_that_is_shown_is_left_with_the_bare_names():
    unit = parsed_unit("indexName", *WELL_FORMED.split("\n"))
    assert names_of(unit) == ENTRIES
    assert unit.values == {"indexName": [text for text, _, _ in ENTRIES]}


def test_internal_names_stay_in_the_internal_part():
    unit = ParsedUnit()
    unit.internal_part().fill(fields()["indexName"], WELL_FORMED)
    apply_notation(unit)
    assert (unit.names, unit.values) == ([], {})
    assert names_of(unit.withheld) == ENTRIES


@pytest.mark.parametrize("text", ["Verein 100% Musik", "Ke$ha; Band", "Loge #7", "Aus- und Fortbildungsamt"])
def test_ordinary_names_are_left_alone(text):
    unit = parsed_unit("provenance", text)
    assert (unit.names, unit.values) == ([ParsedName("provenance", text)], {"provenance": [text]})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Autor: Muster (Kondukteur)", [("Muster", "Person", "Autor")]),
        ("Autor: Königliches Musteramt", [("Königliches Musteramt", "", "Autor")]),
        ("Muster, Carl", [("Muster, Carl", "Person", "")]),
        ("Autor: unbekannt", []),
        (
            "Autor: Muster, Carl von (Leutnant; Kopie, 1790) nach Vorlage von:\nBeispiel (ca. 1740)",
            [("Muster, Carl von", "Person", "Autor"), ("Beispiel", "Person", "nach Vorlage von")],
        ),
        (
            "Autor: Muster, Carl nach Vorlage von: Beispiel, Otto (Geometer) und Probe (Stich)",
            [
                ("Muster, Carl", "Person", "Autor"),
                ("Beispiel, Otto", "Person", "nach Vorlage von"),
                ("Probe", "Person", "nach Vorlage von"),
            ],
        ),
    ],
)
def test_cartographers(text, expected):
    unit = parsed_unit("cartographer", text)
    assert [(name.text, name.kind, name.role) for name in unit.names] == expected
    assert unit.values == {"cartographer": [text]}


def test_the_file_that_a_map_was_taken_from_is_no_provenance_body():
    note = "aus I. HA, Rep. 999, Nr. 4, Bl. 7 herausgelöst"
    unit = parsed_unit("provenance", "Regierung Musterstadt", note)
    assert [name.text for name in unit.names] == ["Regierung Musterstadt"]
    assert unit.values["provenance"] == ["Regierung Musterstadt", note]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("gesperrt bis: 30.06.2041", "30.06.2041"), ("gesperrt bis auf Weiteres", "gesperrt bis auf Weiteres")],
)
def test_the_label_before_the_end_of_a_period_is_dropped(text, expected):
    assert parsed_unit("protectionEnd", text).values == {"protectionEnd": [expected]}


def test_special_forms_are_split_at_commas_outside_brackets():
    unit = parsed_unit("specialForm", "Album, Realie (Fächer, bemalt),Siegel")
    assert unit.values == {"specialForm": ["Album", "Realie (Fächer, bemalt)", "Siegel"]}
