"""How links, merges and splits affect the views, the check and the named queries."""

import json
import shutil
from pathlib import Path

import pytest

from faszikel import examples
from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.folder import Catalogue

EXAMPLES = Path(examples.__file__).parent
STAFF = ("--audience", "staff")


def named(archive, *args):
    """The units' codes, by node."""
    nodes = {}
    for row in archive.select("SELECT * { ?u rico:hasOrHadSubject ?n ; rico:identifier ?code }", *args):
        nodes.setdefault(row["n"], set()).add(row["code"])
    return sorted(map(sorted, nodes.values()))


def last_decision(archive):
    return archive("gnd", "history").stdout.splitlines()[2].split()[0]


def test_the_same_name_in_two_finding_aids_is_one_node_unless_it_is_a_persons(archive, load):
    for name in "AB":
        load(
            "<persname>Huber, Hans</persname>",
            f'<persname source="GND" authfilenumber="118540238">Goethe {name}</persname>',
            f"<geogname>Wil {'SG' if name == 'A' else '(Kanton St. Gallen)'}</geogname>",
            name=name,
        )
    assert named(archive) == [["A 1"], ["A 2", "B 2"], ["A 3", "B 3"], ["B 1"]]


def test_merge_and_undo(archive, load):
    load("<corpname>Bauamt</corpname>", "<corpname>Stadtbauamt</corpname>", "<geogname>Au</geogname>")
    before = archive.graph()
    assert "different kinds" in archive("entity", "merge", "Au", "Bauamt", status=2).stderr
    archive("entity", "merge", "Bauamt", "Stadtbauamt")
    assert named(archive) == [["aid 1", "aid 2"], ["aid 3"]]
    [row] = archive.select(
        "SELECT ?name ?other { ?n rico:name ?name ; fz:variantName ?other ; dcterms:replaces ?o }"
    )
    assert row == {"name": "Stadtbauamt", "other": "Bauamt"}
    assert "one node already" in archive("entity", "merge", "Bauamt", "Stadtbauamt", status=2).stderr
    archive("gnd", "undo", last_decision(archive))
    assert archive.graph() == before


def test_a_merge_holds_when_the_link_is_taken_back(archive, gnd, load):
    gnd.add("place", "Musterau")
    load("<geogname>Musterau</geogname>", "<geogname>Musteraw an der Au</geogname>")
    gnd.linked()
    link = last_decision(archive)
    archive("entity", "merge", "Musterau", "Musteraw an der Au")
    assert list(gnd.links()) == ["Musterau"]
    archive("gnd", "undo", link)
    assert (named(archive), gnd.links()) == ([["aid 1", "aid 2"]], {})


def test_a_split_survives_a_reload_and_is_not_linked_again_automatically(archive, gnd, load):
    town = gnd.add("place", "Musterau")
    load(*["<geogname>Musterau</geogname>"] * 3)
    gnd.linked()
    assert "no unit 'aid 9'" in archive("entity", "split", "Musterau", "aid 9", status=2).stderr
    assert "nothing to split" in archive("entity", "split", "Musterau", "aid", status=2).stderr
    archive("entity", "split", "Musterau", "aid 2")
    load(*["<geogname>Musterau</geogname>"] * 4)
    gnd.linked()
    assert named(archive) == [["aid 1", "aid 3", "aid 4"], ["aid 2"]]
    assert list(gnd.links().values()) == [town]
    assert "2 nodes are called" in archive("entity", "split", "Musterau", "aid 1", status=2).stderr


def test_a_link_adds_the_gnds_facts_and_overwrites_nothing(archive, gnd, load):
    wikidata = "http://www.wikidata.org/entity/Q0"
    gnd.add("person", "Lindner, Ida", "1868-05-12", "1944", variantName="Lindnerin, Ida", sameAs=wikidata)
    load("<persname>Ida Lindner (1868-1944)</persname>")
    gnd.linked()
    query = """SELECT ?name ?born ?theirs ?variant ?see { ?n rico:name ?name ; rico:birthDate ?born ; owl:sameAs [
        a fz:GndRecord ; gndo:dateOfBirth ?theirs ; gndo:variantName ?variant ; rdfs:seeAlso ?see ] }"""
    assert [list(row.values()) for row in archive.select(query)] == [
        ["Ida Lindner (1868-1944)", "1868", "1868-05-12", "Lindnerin, Ida", wikidata]
    ]


REAL = "Geheim, Gustav (1900-1980)"


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("link_first", [True, False])
def test_a_cover_name_is_merged_or_linked_but_not_both(archive, gnd, load, order, link_first):
    secret = gnd.add("person", "Geheim, Gustav", "1900", "1980")
    load("<persname>Amsel</persname>", f"closed:<persname>{REAL}</persname>")
    gnd.imported()
    before = archive.graph()
    steps = [("entity", "merge", *["Amsel", REAL][::order])]
    steps.insert(not link_first, ("gnd", "review", REAL, "--accept", secret))
    archive(*steps[0])
    assert "The public sees 'Amsel'" in archive(*steps[1], status=2).stderr
    assert archive.graph() == before


def test_a_name_that_is_closed_after_a_merge_and_link_does_not_get_out(archive, gnd, load):
    secret = gnd.add("person", "Geheim, Gustav", "1900", "1980")
    load("<persname>Amsel</persname>", f"<persname>{REAL}</persname>")
    archive("entity", "merge", "Amsel", REAL)
    gnd.linked()
    assert gnd.links("public") == {REAL: secret}
    load("<persname>Amsel</persname>", f"closed:<persname>{REAL}</persname>")
    public = "\n".join(archive.graph())
    assert "Amsel" in public
    assert [word for word in ("Geheim", "1900-", '"1900"', secret) if word in public] == []


def test_a_decision_concerns_only_the_sources_that_name_its_node(archive, gnd, load):
    gnd.add("place", "Musterau")
    load("<geogname>Musterau</geogname>", name="A")
    load("<geogname>Anderswo</geogname>", name="B")

    def fingerprints():
        parts, entities = AccessState.read(Catalogue(archive.folder)).graphs_for(None)
        parts.sort(key=lambda part: part.file)
        return [entities.source_fingerprint(part.key, "stamp", part.blocks, ()) for part in parts]

    before = fingerprints()
    gnd.linked()
    assert [old == new for old, new in zip(before, fingerprints(), strict=True)] == [False, True]
    updated = archive.graph()
    shutil.rmtree(archive.folder / "cache")
    assert archive.graph() == updated


def test_a_closed_name_does_not_get_out_through_the_gnd_or_a_hierarchy(archive, gnd, load):
    before = gnd.add("body", "Geheimbund Dunkelau")
    gnd.add("body", "Turnverein Musterau", precedingCorporateBody=before, variantName="Musterau Tarnverein")
    load(
        "<corpname>Turnverein Musterau</corpname>",
        "closed:<corpname>Geheimbund Dunkelau</corpname><corpname>Musterau Tarnverein</corpname>"
        "<geogname>Versteck (Gde. Finsterau, Lkr. Schatten)</geogname>",
    )
    gnd.linked()
    public, staff = "\n".join(archive.graph()), "\n".join(archive.graph(*STAFF))
    assert list(gnd.links("public")) == ["Turnverein Musterau"]
    for word in ("Geheimbund", before, "Tarnverein", "Versteck", "Finsterau", "Schatten"):
        assert word in staff
        assert word not in public


def test_the_check_compares_a_link_with_its_record(archive, gnd, load):
    ida, town = gnd.add("person", "Lindner, Ida", "1868"), gnd.add("place", "Musterau")
    child = gnd.add("person", "Jung, Jan", "1931")
    stated = [(town, "Musterau, Max"), (ida, "Huber, Hans"), (child, "Jung, Jan"), (ida, "Dr. I. Lindtner")]
    load(*(f'<persname source="GND" authfilenumber="{i}">{name}</persname>' for i, name in stated))
    gnd.imported()
    findings = json.loads(archive("check", "--format", "json", status=1).stdout)["findings"]
    assert sorted((f["reference"], f["rule"]) for f in findings if "gnd" in f["rule"]) == [
        ("aid 1", "common/gnd-other-type"),
        ("aid 2", "common/gnd-other-name"),
        ("aid 3", "common/gnd-born-later"),
    ]
    assert "gndOther" not in "".join(archive.graph())


def test_predecessors_are_followed_through_unlinked_gnd_records(archive, gnd, table):
    first = gnd.add("body", "Bauhof Musterau")
    second = gnd.add("body", "Bauinspektion Musterau", precedingCorporateBody=first)
    gnd.add("body", "Tiefbauamt Musterau", precedingCorporateBody=second)
    district = gnd.add("place", "Landkreis Musterland")
    gnd.add(
        "place", "Mühlried", broaderTermPartitive=gnd.add("place", "Musterau", broaderTermPartitive=district)
    )
    rows = [
        {"Signatur": "1", "Titel": "Alt", "Provenienz": "Bauhof Musterau", "Orte": "Mühlried"},
        {"Signatur": "2", "Titel": "Neu", "Provenienz": "Tiefbauamt Musterau", "Orte": "Anderswo"},
        {"Signatur": "3", "Titel": "Fremd", "Provenienz": "Forstamt", "Vorprovenienz": "Bauhof Musterau"},
        {"Signatur": "4", "Titel": "Abgabe", "Abgebende Stelle": "Tiefbauamt Musterau"},
    ]
    archive("load", table(*rows))
    gnd.linked()
    left = archive.select("body-and-predecessors", "--set", "name=Tiefbauamt")
    assert [(row["title"], row["as"]) for row in left] == [
        ("Alt", "provenance"),
        ("Neu", "provenance"),
        ("Fremd", "earlier provenance"),
    ]
    assert "Neu" not in [
        row["title"] for row in archive.select("body-and-predecessors", "--set", "name=Bauhof")
    ]
    within = archive.select("place-and-within", "--set", "name=Landkreis Musterland")
    assert [row["title"] for row in within] == ["Alt"]


def test_correspondents(archive, ead):
    def unit(title, index):
        return f"<c><did><unittitle>{title}</unittitle></did><controlaccess>{index}</controlaccess></c>"

    units = [
        unit(
            "Verschiedenes", '<persname role="Absender">Alt, Anna</persname><persname>Still, Susi</persname>'
        ),
        unit("Briefe", '<persname>Alt, Anna</persname><persname role="erwähnt">Weg, Willi</persname>'),
        unit("Briefmarken", "<persname>Neu, Nora</persname>"),
    ]
    archive("load", ead("".join(units)))
    assert [(row["correspondent"], row["units"]) for row in archive.select("correspondents")] == [
        ("Alt, Anna", "2")
    ]


def test_zuerichs_fields_give_relations_names_and_a_bounding_box(archive, table):
    from faszikel.ontology.registry import fields

    def heading(name):
        return fields()[name].labels["de"]

    fonds = {"Stufe": "Fonds", "Signatur": "Z 1", "Titel": "Amt für Verkehr"}
    fonds |= {
        heading("provenance"): "Baudirektion, Amt für Verkehr",
        heading("provenanceOtherNames"): "Strassenamt (bis 1984)",
        heading("provenanceRelations"): "Strasseninspektorat (Vorläuferinstitution bis 1950)",
    }
    plan = {
        "Stufe": "Dokument",
        "Signatur": "Z 1.1",
        "Titel": "Plan",
        heading("coordinates"): "47.5, 47.25, 8.75, 8.5",
    }
    archive("load", table(fonds, plan), "--profile", "zuerich")
    query = """SELECT ?variant ?before ?above ?north ?west { ?b fz:variantName ?variant ; rico:isSuccessorOf/rico:name
        ?before ; rico:isOrWasSubordinateTo/rico:name ?above . ?u fz:north ?north ; fz:west ?west }"""
    assert [list(row.values()) for row in archive.select(query, *STAFF)] == [
        ["Strassenamt", "Strasseninspektorat", "Baudirektion", "47.5", "8.5"]
    ]


def test_the_demo_shows_predecessors_and_linked_places(archive, gnd):
    archive("load", EXAMPLES / "demo")
    archive("gnd", "import", EXAMPLES / "gnd")
    archive("gnd", "link", "--offline")
    assert [row["reference"] for row in archive.select("body-and-predecessors")][:2] == ["A 1", "A 2"]
    assert len(archive.select("SELECT * { ?p a rico:Place ; owl:sameAs/fz:latitude ?degrees }")) == 3
    assert {row["kind"]: row["percent"] for row in archive.select("names-linked")}["Place"] == "100"
