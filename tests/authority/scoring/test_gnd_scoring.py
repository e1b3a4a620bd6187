"""Which names are linked automatically. Each is looked up in the index, so the search is tested too."""

import pytest

from faszikel.authority.gnd.index import open_index
from faszikel.authority.gnd.search_name import NameUsage, SearchName
from faszikel.authority.scoring import rank
from faszikel.catalogue.folder import create_catalogue
from faszikel.catalogue.settings import CatalogueSettings
from faszikel.ontology.gnd_records import GndRecord, GndRelation


def person(key, name, begin="", end="", *variants):
    return GndRecord(key, "Person", name, variants, begin, end)


def place(key, name, *variants, area="", within=""):
    related = (GndRelation("superior", within),) if within else ()
    return GndRecord(key, "Territory", name, variants, areas=(area,) if area else (), related=related)


def body(key, name, *variants, begin="", end=""):
    return GndRecord(key, "CorporateBody", name, variants, begin, end)


POOL = [
    person(
        "witte",
        "Witte, Karl",
        "1800-07-01",
        "1883-03-06",
        "Witte, Johann Heinrich Friedrich Karl",
        "Witte, K.",
    ),
    person("witte-father", "Witte, Karl", "1767", "1845"),
    person("witte-undated", "Witte, Karl"),
    GndRecord("witte-name", "Name", "Witte, Karl"),
    person("mueller", "Müller, Hans", "1950"),
    person("rare", "Quandel, Berta", "1921"),
    person("twin-1", "Doppel, Otto", "1880", "1950"),
    person("twin-2", "Doppel, Otto", "1880", "1950"),
    *(person(f"kern-{year}", "Kern, Eva", str(year)) for year in (1940, 1950, 1960, 1970)),
    person("ludwig-2", "Ludwig II., Bayern, König", "1845", "1886"),
    person("ludwig-1", "Ludwig I., Bayern, König", "1786", "1868"),
    person("georg", "Georg, Sachsen, Herzog", "1471", "1539"),
    person("alvensleben", "Alvensleben, Johann von", "1836", "1913"),
    person("carlowitz", "Carlowitz, Christoph von", "1507", "1578"),
    person("paula", "Modern, Paula", "1876", "1907"),
    person("brandt", "Brandt, Willy", "1913-12-18", "1992-10-08", "Frahm, Herbert"),
    GndRecord("family", "Family", "Fugger (Familie)"),
    place("regensburg", "Regensburg", "Stadt Regensburg", area="DE-BY"),
    place("district", "Landkreis Regensburg", "Regensburg (Landkreis)", area="DE-BY"),
    place("pentling", "Pentling", area="DE-BY", within="district"),
    place("matting", "Pentling-Matting", "Matting (Pentling)", area="DE-BY", within="pentling"),
    place("wil-sg", "Wil (SG)", area="CH-SG"),
    place("wil-zh", "Wil (Kanton Zürich)", area="CH-ZH"),
    place("furth", "Furth (Landkreis Landshut)", area="DE-BY"),
    place("berg", "Neukirchen-Berg (Landkreis Cham)"),
    place("main", "Frankfurt am Main", area="DE-HE"),
    place("oder", "Frankfurt (Oder)", area="DE-BB"),
    place("lucerne", "Rothenburg", area="CH-LU"),
    place("tauber", "Rothenburg ob der Tauber", area="DE-BY"),
    place("weilheim", "Weilheim i. OB"),
    body("planning", "Amt für Raumplanung"),
    body("library", "Bayerische Staatsbibliothek"),
    place("neustadt", "Neustadt", area="DE-TH"),
    place("insterburg", "Tschernjachowsk", "Insterburg", area="RU"),
    body("erding", "Amtsgericht Erding"),
    body(
        "justice",
        "Bayern. Staatsministerium der Justiz",
        "Staatsministerium der Justiz",
        "Bayerisches Staatsministerium der Justiz",
    ),
    body("building", "Stadtbauamt (Musterau)", "Stadtbauamt", "SBA"),
    body("court", "Amtsgericht Neustadt"),
    body("young", "Turnverein Oberfeld", begin="1950"),
    body("firm", "Hans Quandel"),
    GndRecord("flood", "Concept", "Hochwasser", ("Überschwemmung",)),
    GndRecord("bank", "Concept", "Bank"),
    GndRecord("bench", "Concept", "Bank (Möbel)"),
]


@pytest.fixture(scope="module")
def ranked(tmp_path_factory):
    with open_index(create_catalogue(tmp_path_factory.mktemp("scoring"), CatalogueSettings())) as index:
        index.add(POOL)

        def candidates(kind, name, year=0):
            search_name = SearchName("", kind, name, usage=NameUsage(1, year, year, year, year))
            return rank(search_name, index.candidates([search_name])[0], index.record)

        yield candidates


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("Person", "Witte, Karl (1800-1883)", "witte"),
        ("Person", "Prof. Dr. Carl Witte, 1767 - 1845", "witte-father"),
        ("Person", "Witte, K. (1800-1883)", "witte"),
        ("Person", "Witte, Karl (geb. 01.07.1800)", "witte"),
        ("Agent", "Witte, Friedrich Karl (* 1800, † 1883)", "witte"),
        ("Person", "Mueller, Hans (1950-)", None),
        ("Person", "Quandel, Berta (geb. 1921)", "rare"),
        ("Person", "Ludwig II., König von Bayern (1845-1886)", "ludwig-2"),
        ("Person", "Hz. Georg von Sachsen (1471-1539)", "georg"),
        ("Person", "Alvensleben, Johann Graf von, Diplomat, 1836 - 1913", "alvensleben"),
        ("Person", "Karlowitz, Christof v. (1507-1578)", "carlowitz"),
        ("Person", "Frahm, Herbert (1913-1992)", "brandt"),
        ("Place", "Regensburg", "regensburg"),
        ("Place", "Lkr. Regensburg", "district"),
        ("Place", "Pentling (Lkr. Regensburg)", "pentling"),
        ("Place", "Matting (Gde. Pentling, Lkr. Regensburg)", "matting"),
        ("Place", "Wil SG", "wil-sg"),
        ("Place", "Wil ZH", "wil-zh"),
        ("Place", "Furth (Kr. Landshut)", "furth"),
        ("Place", "Frankfurt a. M.", "main"),
        ("Place", "Rothenburg o. d. Tauber", "tauber"),
        ("Place", "Regensburg (krfr. Stadt)", "regensburg"),
        ("Person", "Witte Karl (1800-1883)", "witte"),
        ("Person", "Ludwig <II., Bayern, König> (1845-1886)", "ludwig-2"),
        ("CorporateBody", "Bayerische Staatsbibliothek", "library"),
        ("Place", "Frankfurt/Main", "main"),
        ("Place", "Frankfurt (Main)", "main"),
        ("Place", "Frankfurt an der Oder", "oder"),
        ("CorporateBody", "Amtsgericht (Erding)", "erding"),
        ("CorporateBody", "Bayerisches Staatsministerium der Justiz", "justice"),
        ("Agent", "Stadtbauamt Musterau", "building"),
        ("CorporateBody", "Stadt Regensburg", "regensburg"),
        ("Concept", "Hochwasser", "flood"),
    ],
)
def test_a_certain_candidate_is_linked(ranked, kind, name, expected):
    best = ranked(kind, name)[0]
    assert (best.record.id if best.certain else None) == expected


@pytest.mark.parametrize(
    ("kind", "name", "year", "first", "reason"),
    [
        ("Person", "Brandt, Willy", 1970, "brandt", "name-alone"),
        ("Person", "Witte, Karl", 1790, "witte-father", "name-alone"),
        ("Person", "Ludwig II., Bayern, König", 1870, "ludwig-2", "name-alone"),
        ("Person", "Hz. Georg", 1533, "georg", "name-alone"),
        ("Person", "Ludwig III., Bayern, König (1845-1886)", 0, "ludwig-2", "other-numeral"),
        ("Person", "Witte, Karl (1800-1884)", 0, "witte", "other-death"),
        ("Person", "Witte, Karl (02.07.1800-1883)", 0, "witte", "other-birth"),
        ("Person", "Witte, Konrad (1800-1883)", 0, "witte", "similar-name"),
        ("Person", "Witte (1800-1883)", 0, "witte", "similar-name"),
        ("Person", "Modern, Paul (1876-1907)", 0, "paula", "similar-name"),
        ("Person", "Witte, Karl (1800-1883) [vermutlich]", 0, "witte", "doubtful"),
        ("Person", "Witte, Karl (1800-1883)", 1790, "witte", "born-later"),
        ("Person", "Doppel, Otto (1880-1950)", 0, "twin-1", "rival"),
        ("Person", "Müller, Hans (geb. 1950)", 0, "mueller", "few-dates"),
        ("Person", "Kern, Eva (geb. 1950)", 0, "kern-1950", "few-dates"),
        ("Person", "Quandel, Berta (gest. 1800)", 0, "rare", "other-lifetime"),
        ("Family", "Fugger, Familie", 0, "family", "name-alone"),
        ("Place", "Rothenburg", 0, "lucerne", "rival"),
        ("Place", "Weilheim", 0, "weilheim", "similar-name"),
        ("Person", "Witte, Karl (1800-1883), Witwe", 0, "witte", "relative"),
        ("CorporateBody", "Amt für Raumplanung", 0, "planning", "common-name"),
        ("Place", "Wil", 0, "wil-sg", "qualified"),
        ("Place", "Wil AG", 0, "wil-sg", "other-area"),
        ("Place", "Furth (Lkr. Cham)", 0, "furth", "other-area"),
        ("Place", "Furth (Bayern)", 0, "furth", "qualified"),
        ("Place", "Furth (Gde. Musterau, Lkr. Landshut)", 0, "furth", "unconfirmed"),
        ("Place", "Berg (Gde. Neukirchen, Lkr. Passau)", 0, "berg", "other-area"),
        ("Place", "Neustadt", 0, "neustadt", "common-name"),
        ("Place", "Regensburg?", 0, "regensburg", "doubtful"),
        ("Place", "Insterburg (Kreis Gumbinnen)", 0, "insterburg", "unconfirmed"),
        ("CorporateBody", "Stadtbauamt", 0, "building", "common-name"),
        ("CorporateBody", "SBA", 0, "building", "common-name"),
        ("CorporateBody", "Staatsministerium der Justiz", 0, "justice", "common-name"),
        ("CorporateBody", "Amtsgericht Neustadt", 0, "court", "common-name"),
        ("CorporateBody", "Turnverein Oberfeld", 1910, "young", "founded-later"),
        ("Agent", "Hans Quandel", 0, "firm", "other-type"),
        ("Concept", "Überschwemmung", 0, "flood", "name-alone"),
        ("Concept", "Bank", 0, "bank", "rival"),
    ],
)
def test_a_reason_against_the_best_candidate_leads_to_review(ranked, kind, name, year, first, reason):
    best = ranked(kind, name, year)[0]
    assert best.record.id == first
    [against] = [found for found in best.reasons if found.code == reason]
    assert not best.certain
    assert against.text("de") != against.text("en")


@pytest.mark.parametrize(
    ("kind", "name"),
    [("Person", "Regensburg"), ("Place", "Witte, Karl"), ("Person", "?"), ("Agent", '" * (')],
)
def test_a_name_that_fits_no_record_has_no_candidate(ranked, kind, name):
    assert ranked(kind, name) == []


def test_an_undifferentiated_name_record_is_no_candidate(ranked):
    assert {c.record.id for c in ranked("Person", "Witte, Karl")} == {
        "witte",
        "witte-father",
        "witte-undated",
    }
