"""Order references, titles and attributes that a source gives in parts."""

import pytest

from faszikel.loaders.conventions.composition import add_composed_values
from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.ontology.rdf.ntriples import fz

BAYERN = ReadOptions("bayern", ("bayern",))
PARTS = {"holder": "StAM", "fondsReference": "LRA Au", "orderNumber": "12"}


def composed_unit(parent=None, notes=(), **values):
    unit = ParsedUnit(
        parent, values={name: [text] for name, text in values.items() if text}, notes=list(notes)
    )
    add_composed_values(unit, BAYERN)
    return unit


@pytest.mark.parametrize(
    ("changes", "reference"),
    [
        ({}, "StAM, LRA Au 12"),
        ({"subNumber": "2"}, "StAM, LRA Au 12/2"),
        ({"subNumber": "/2"}, "StAM, LRA Au 12/2"),
        ({"representationNumber": "3"}, "StAM, LRA Au 12 R 3"),
        ({"representationNumber": "R 3"}, "StAM, LRA Au 12 R 3"),
        ({"referenceType": "Pläne"}, "StAM, LRA Au Pläne 12"),
        ({"orderNumber": "", "provisionalNumber": "40"}, "StAM, LRA Au 40"),
        ({"orderNumber": "007"}, "StAM, LRA Au 007"),
        ({"holder": ""}, "LRA Au 12"),
        ({"fondsReference": "", "fondsTitle": "Kloster Au"}, "StAM, Kloster Au 12"),
        ({"fondsReference": "StAM, LRA Au"}, "StAM, LRA Au 12"),
        ({"orderNumber": "StAM, LRA Au 12"}, "StAM, LRA Au 12"),
        (
            {"orderNumber": "", "accessionYear": "2020", "accession": "4", "sipSize": "9"},
            "StAM, Abgaben/2020/4",
        ),
        ({"orderNumber": "", "accessionYear": "2020", "accession": "4"}, ""),
    ],
)
def test_the_order_reference_is_composed_from_its_parts(changes, reference):
    unit = composed_unit(**PARTS | changes)
    assert unit.first("reference") == reference
    assert ((fz("composedField"), fz("reference")) in unit.facts) == bool(reference)


def test_the_nearest_code_above_counts():
    fonds = ParsedUnit(level="fonds", values={"reference": ["Kloster Au"], "holder": ["StAAm"]})
    charters = ParsedUnit(fonds, level="subfonds", values={"fondsReference": ["Kloster Au Urkunden"]})
    assert composed_unit(fonds, orderNumber="5").first("reference") == "StAAm, Kloster Au 5"
    assert composed_unit(charters, orderNumber="5").first("reference") == "StAAm, Kloster Au Urkunden 5"


def test_a_stated_reference_and_title_are_not_replaced():
    unit = composed_unit(**PARTS, reference="A 1", title="Personalakt", subjectName="Muster, Anna")
    assert (unit.values["reference"], unit.values["title"], unit.facts) == (["A 1"], ["Personalakt"], [])


@pytest.mark.parametrize(
    ("values", "title"),
    [
        (
            {"subjectName": "Muster, Anna", "birthDate": "01.02.1900"},
            "Muster, Anna; Geburtsdatum: 01.02.1900",
        ),
        (
            {"subjectName": "Muster, Anna", "diagnosis": "Asthma", "offence": "Raub", "victim": "Au, Jo"},
            "Muster, Anna",
        ),
        (
            {"plaintiff": "Muster, Anna", "defendant": "Au, Jo"},
            "Kläger(in): Muster, Anna; Beklagte(r): Au, Jo",
        ),
        ({"objectName": "Messer", "objectPart": "Griff"}, "Messer; Objektteil: Griff"),
        ({"orderNumber": "1", "birthDate": "01.02.1900"}, ""),
    ],
)
def test_the_title_is_composed_from_the_subject_fields(values, title):
    assert composed_unit(**values).first("title") == title


def test_attributes_are_paired_line_by_line_and_one_without_a_value_stays_behind():
    unit = composed_unit(
        contentLayer1="Boden", attributeNames1="Art\nTiefe\nFarbe", attributeValues1="Lehm\n\nbraun"
    )
    assert unit.first("attributes") == "Boden – Art: Lehm\nBoden – Farbe: braun"
    assert unit.values["attributeNames1"] == ["Tiefe"]
    assert "attributeValues1" not in unit.values


def test_lines_that_do_not_match_up_are_kept_as_they_are():
    unit = composed_unit(attributeNames1="Art\nTiefe", attributeValues1="Lehm")
    assert unit.values == {"attributeNames1": ["Art\nTiefe"], "attributeValues1": ["Lehm"]}


def test_only_the_attributes_of_the_subject_make_the_title():
    subject = [("Betreff Merkmal 1", "Name"), ("Betreff Wert 1", "Muster")]
    unit = composed_unit(
        notes=[*subject, ("Enthält Merkmal 1", "Haftart"), ("Enthält Wert 1", "Arrest"), ("Regal", "4")]
    )
    assert unit.first("title") == "Name: Muster"
    assert unit.first("attributes") == "Name: Muster\nHaftart: Arrest"
    assert unit.notes == [("Regal", "4")]


def test_traeger_is_the_provider_only_beside_a_scheme():
    assert (
        composed_unit(pictureCarrier="Bildungswerk Au", scheme="Umschulung").first("provider")
        == "Bildungswerk Au"
    )
    assert composed_unit(pictureCarrier="Glas", orderNumber="1").first("pictureCarrier") == "Glas"
