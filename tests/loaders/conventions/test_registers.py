"""The persons, families, places and bodies in Bavaria's register entries."""

import pytest

from faszikel.loaders.conventions.registers import split_register_entries
from faszikel.loaders.model import ParsedName, ParsedUnit
from faszikel.ontology.registry import fields


def split_unit(field, text):
    unit = ParsedUnit()
    unit.fill(fields()[field], text)
    split_register_entries(unit)
    return unit


@pytest.mark.parametrize(
    ("field", "text", "names"),
    [
        ("placeRegister", "Au (Gde. Berg, Lkr. Erding); Mühle", [("Au (Gde. Berg, Lkr. Erding)", "")]),
        ("placeRegister", "Augsburg; Dom\nPassau; Dom", [("Augsburg", ""), ("Passau", "")]),
        ("placeRegister", "Augsburg; Au (Lkr. Erding)", [("Augsburg", ""), ("Au (Lkr. Erding)", "")]),
        ("personRegister", "Muster, Hans; Förster aus Au", [("Muster, Hans", "")]),
        ("personRegister", "Muster, Familie: 19. Jh.: Au", [("Muster, Familie: 19. Jh.: Au", "Family")]),
        ("personRegister", "N.N.", []),
        ("subjectRegister", "Brauerei Muster, Au; Brand", [("Brauerei Muster, Au", "CorporateBody")]),
        ("subjectRegister", "Brauerei; Brand", [("Brauerei", "")]),
        ("subjectName", "Bank, Hans; Prof. Dr.", [("Bank, Hans", "Person")]),
        (
            "plaintiff",
            "Kläger(in): Muster, Anna; Muster GmbH",
            [("Muster, Anna", "Person"), ("Muster GmbH", "CorporateBody")],
        ),
    ],
)
def test_an_entry_gives_its_names_and_their_kinds(field, text, names):
    assert [(name.text, name.kind) for name in split_unit(field, text).names] == names


def test_each_entry_is_a_value_and_stays_whole():
    assert split_unit("placeRegister", "Augsburg; Dom\n\nPassau | Hof").values["placeRegister"] == [
        "Augsburg; Dom",
        "Passau",
        "Hof",
    ]


def test_a_name_with_a_gnd_id_is_kept():
    linked = ParsedName("placeRegister", "Bonn", gnd="4007666-0")
    unit = ParsedUnit(values={"placeRegister": ["Bonn; Münster"]}, names=[linked])
    split_register_entries(unit)
    assert unit.names == [linked]


def test_a_creators_bracket_is_a_role_only_after_a_person():
    assert split_unit("creator", "Muster, Hans (Zeichner)").names == [
        ParsedName("creator", "Muster, Hans", role="Zeichner")
    ]
    assert split_unit("creator", "Muster AG, Au (Hessen)").names == [
        ParsedName("creator", "Muster AG, Au (Hessen)")
    ]
