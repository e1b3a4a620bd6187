"""The guidelines' forms of names, read into parts."""

import pytest

from faszikel.ontology.gnd_ids import read_gnd_id
from faszikel.ontology.names.bodies import seems_personal, superior_body
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import read_place
from faszikel.ontology.names.plausible_match import could_be_called
from faszikel.ontology.names.years import split_life_dates


@pytest.mark.parametrize(
    ("text", "surname", "forenames", "titles", "numeral"),
    [
        ("Guttenberg, Enoch zu", "guttenberg", "enoch", "", ""),
        ("Alvensleben, Johann Graf von, Diplomat, 1836 - 1913", "alvensleben", "johann", "graf", ""),
        ("Ludwig II., Bayern, König", "", "ludwig", "konig", "ii"),
        ("Georg, Sachsen, Herzog", "", "georg", "herzog", ""),
        ("Hz.in Katharina", "", "katharina", "herzogin", ""),
        ("Dr. Ludwig Fachs", "fachs", "ludwig", "", ""),
        ("Georg von Karlowitz auf Kriebstein", "karlowitz", "georg", "", ""),
        ("Jakob von der Schulenburg", "schulenburg", "jakob", "", ""),
        ("Cranach, Lucas d. Ä.", "cranach", "lucas", "", "elder"),
        ("König, Maria, geb. Huber", "konig", "maria", "", ""),
        ("Bibik, V. L.", "bibik", "v l", "", ""),
        ("Familie II.", "", "", "", "ii"),
    ],
)
def test_a_persons_name_is_split_into_parts(text, surname, forenames, titles, numeral):
    person = read_person(text)
    parts = (person.surname, person.forenames, person.titles)
    assert (*map(" ".join, parts), person.numeral) == (surname, forenames, titles, numeral)


@pytest.mark.parametrize(
    ("text", "birth", "death"),
    [
        ("Muster, Ida (1868–1944)", "1868", "1944"),
        ("Muster, Ida, * 12.05.1868, † 03.11.1944", "12.05.1868", "03.11.1944"),
        ("Muster, Ida (geb. 1868)", "1868", ""),
        ("Muster, Ida (gest. um 1944)", "", "um 1944"),
        ("Muster, Ida (reg. 1890-1918)", "", ""),
    ],
)
def test_life_dates(text, birth, death):
    assert split_life_dates(text) == ("Muster, Ida", birth, death)


@pytest.mark.parametrize(
    ("text", "chain"),
    [
        ("Matting (Gde. Pentling, Lkr. Regensburg)", ["Pentling (Lkr. Regensburg)", "Landkreis Regensburg"]),
        ("Wil SG", ["Kanton St. Gallen", "Schweiz"]),
        ("Insterburg (Kreis Gumbinnen)", ["Kreis Gumbinnen"]),
        ("Halle (Saale)", []),
    ],
)
def test_the_places_around_a_place(text, chain):
    found = []
    while text := read_place(text).container:
        found.append(text)
    assert found == chain


@pytest.mark.parametrize("text", ["Wil SG?", "[vermutlich] Wil SG", "Wil SG (?)"])
def test_a_mark_of_doubt_changes_a_places_identity(text):
    assert (read_place(text).name, read_place(text).doubtful) == ("Wil", True)
    assert read_place(text).identity != read_place("Wil SG").identity


@pytest.mark.parametrize(
    ("text", "above"),
    [
        ("Baudirektion, Hochbauamt, Fachstelle Denkmalpflege", "Baudirektion, Hochbauamt"),
        ("Ministerium für Ernährung, Landwirtschaft und Forsten", ""),
        ("Amtsgericht, Erding", ""),
        ("Huber, Hans", ""),
    ],
)
def test_the_superior_body_is_found(text, above):
    assert superior_body(text) == above


def test_persons_are_told_from_bodies_by_their_names():
    names = ["Huber, Hans", "Hans Huber", "Stadtbauamt", "Baudirektion, Hochbauamt"]
    assert list(map(seems_personal, names)) == [True, True, False, False]


def test_a_name_is_compared_with_the_names_of_a_record():
    names = ["Goethe, J. W. v.", "Hans Göthe", "Goethe, Christiane", "Schiller, Johann"]
    assert [could_be_called(n, True, ["Goethe, Johann Wolfgang von"]) for n in names] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("text", "bare"),
    [
        ("(DE-588) 4007666-0", "4007666-0"),
        ("http://d-nb.info/gnd/11850391x/", "11850391X"),
        ("1335257845", "1335257845"),
        ("118540239", None),
        ("DE-1958", None),
    ],
)
def test_a_gnd_id(text, bare):
    assert read_gnd_id(text) == bare
