"""/sru, with a client and beside real replies of Archives Online's members."""

import pytest
import sruthi
from lxml import etree

MORE = """<c level="item" id="p"><did><unitid>9</unitid><unittitle>Plan der Schule</unittitle>
<unitdate>ca. 1950</unitdate><dao href="https://archiv.example/9.jpg"/></did></c>
<c level="file" id="u"><did><unitid>10</unitid><unittitle>Undatiertes</unittitle></did></c>"""


@pytest.fixture
def units(load):
    return load({1: "Schule am Bach", 2: "Brücke über den Bach", 3: "Geheimsache"}, more=MORE)


def search(client, query, **more):
    parameters = {"operation": "searchretrieve", "version": "1.2", "query": query, **more}
    return etree.fromstring(client.get("/sru", query_string=parameters).data)


def test_a_client_pages_through_the_hits(archive, units, make_app, live):
    address = f"{live(make_app(archive.folder))}sru"
    found = sruthi.searchretrieve(
        address, 'Serverchoice all "Schule" AND isad.date WITHIN "1000 2000"', maximum_records=1
    )
    records = {record["title"]: record for record in found}
    assert (found.count, records.keys()) == (2, {"Schule am Bach", "Plan der Schule"})
    plan = records["Plan der Schule"]
    assert (plan["reference"], plan["date"], plan["creator"]) == ("A 9", "ca. 1950", "Stadtbauamt")
    assert 0 < float(plan["extra"].pop("score")) <= 1
    assert plan["extra"] == {
        "link": units["Plan der Schule"],
        "beginDateISO": "1950-01-01",
        "beginApprox": "1",
        "endDateISO": "1950-12-31",
        "endApprox": "1",
        "hasDigitizedItems": "1",
    }
    assert sruthi.explain(address).index["isad"].keys() == {"reference", "title", "date", "descriptionlevel"}
    with pytest.raises(sruthi.SruError, match="Unsupported index"):
        sruthi.searchretrieve(address, "isad.colour = rot")


def test_a_reply_has_the_elements_of_a_real_one(corpus, units, visit):
    def outline(reply):
        record = reply.find("{*}records/{*}record")
        return [
            reply.tag,
            *(child.tag for child in reply),
            *((e.getparent().tag, e.prefix, e.tag) for e in record.iter()),
        ]

    real = etree.parse(corpus / "portals" / "sru-archives-online" / "response_multiple_1.xml").getroot()
    assert outline(search(visit(), "Bach", maximumRecords=1)) == outline(real)


def test_each_query_finds_its_units(units, visit):
    client = visit()
    for query, codes in {
        "bruecke": {2},
        "Geheimsache": set(),
        'Serverchoice all "Bach Schule"': {1},
        'SERVERCHOICE any "Brücke Plan"': {2, 9},
        'cql.serverChoice adj "Bach Schule"': set(),
        'isad.title === "Schule am Bach"': {1},
        'isad.title = "-Plan"': {9},
        'isad.title all "Plan OR Brücke"': set(),
        "isad.title=Undat*": {10},
        'isad.reference == "A 2"': {2},
        'isad.reference == "A 3"': set(),
        'Serverchoice all "" AND isad.date WITHIN "1905 1920"': {1, 2},
        'isad.date within "1950-01-01 1950-12-31"': {9},
        "isad.date > 1905": {9},
        "Schule and isad.descriptionlevel = Dossier": {1},
        "Schule not Plan": {1},
        "Plan or Brücke and Bach": {2},
        "Plan or (Brücke and Bach)": {2, 9},
    }.items():
        reply = search(client, query)
        assert {element.text for element in reply.iter("{*}reference")} == {f"A {code}" for code in codes}, (
            query
        )
        assert reply.findtext("{*}numberOfRecords") == str(len(codes))
        assert reply.find("{*}diagnostics") is None
    undated = search(client, "Undatiertes")
    assert [undated.findtext(f".//{{*}}{end}DateISO") for end in ("begin", "end")] == [
        "0001-01-01",
        "9999-12-31",
    ]


def test_each_wrong_request_gets_its_diagnostic(units, visit):
    client = visit()
    for number, query, more in [
        (4, "a", {"operation": "scan"}),
        (5, "a", {"version": "0.9"}),
        (6, "a", {"startRecord": "0"}),
        (6, "a", {"maximumRecords": "²"}),
        (7, "", {}),
        (10, 'isad.title = "a', {}),
        (10, "a and", {}),
        (12, "a" * 3000, {}),
        (13, "(a", {}),
        (13, "a)", {}),
        (16, "\0 = a", {}),
        (19, "isad.title > a", {}),
        (20, "isad.title =/stem a", {}),
        (36, "isad.date within gestern", {}),
        (38, "(" * 900, {}),
        (61, "Bach", {"startRecord": "999999999"}),
        (66, "a", {"recordSchema": "marcxml"}),
        (71, "a", {"recordPacking": "json"}),
        (80, "a sortBy isad.date", {}),
    ]:
        assert search(client, query, **more).findtext(".//{*}uri") == f"info:srw/diagnostic/1/{number}", query
