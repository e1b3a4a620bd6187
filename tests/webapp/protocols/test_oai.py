"""/oai, with a harvester's client and against the schemas."""

import shutil
import time
from datetime import date
from types import SimpleNamespace

import pytest
from lxml import etree
from oaipmh_scythe import Scythe

from faszikel.ontology.registry import fields
from faszikel.sparql.harvest import record_list, update
from faszikel.webapp.protocols import oai
from faszikel.webapp.protocols.records import dublin_core_fields

BASE = "http://localhost:8000/"


def ask(client, verb, **arguments):
    reply = client.get("/oai", query_string={"verb": verb, **arguments})
    assert (reply.status_code, reply.mimetype) == (200, "text/xml")
    return etree.fromstring(reply.data)


def error_of(reply):
    return "".join(reply.xpath("*[local-name() = 'error']/@code"))


@pytest.fixture
def harvester(monkeypatch):
    """`harvester(client, ...)` returns a function that harvests the changes, as {identifier: False if deleted}."""
    now = [time.time()]
    for module in (record_list, oai):
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: now[0]))

    def start(client, prefix="oai_dc", **arguments):
        def harvest():
            ask(client, "ListIdentifiers", metadataPrefix=prefix)  # so that what it finds is a moment old
            now[0] += 10
            reply = ask(client, "ListIdentifiers", metadataPrefix=prefix, **arguments)
            arguments["from"] = reply.findtext("{*}responseDate")
            return {header[0].text: header.get("status") != "deleted" for header in reply.iter("{*}header")}

        return harvest

    return start


@pytest.fixture
def short_pages(monkeypatch):
    monkeypatch.setattr(oai, "HEADERS_PER_PAGE", 2)
    monkeypatch.setitem(oai.FORMATS, "oai_dc", oai.FORMATS["oai_dc"]._replace(per_page=2))


def test_a_client_harvests_everything_that_is_open(
    archive, units, load, configure, make_app, live, short_pages
):
    units = load({1: "Rathaus"}, "b")
    configure('[oai]\nadmin_email = "archiv@example.org"')
    with Scythe(f"{live(make_app(archive.folder))}oai") as client:
        identity = client.identify()
        assert (identity.adminEmail, identity.deletedRecord) == ("archiv@example.org", "persistent")
        assert [offered.metadataPrefix for offered in client.list_metadata_formats()] == ["oai_dc", "ead"]
        records = {record.metadata["title"][0]: record for record in client.list_records()}
        assert {title: record.header.identifier for title, record in records.items()} == archive.titles()
        assert records["Schule am Bach"].metadata == {
            "title": ["Schule am Bach"],
            "type": ["Akte"],
            "date": ["1901/1905"],
            "publisher": ["Archiv Musterau"],
            "identifier": [units["Schule am Bach"], "A 1"],
            "relation": [units["Bestand a"]],
        }
        sets = {listed.setName: listed.setSpec for listed in client.list_sets()}
        in_set = [header.identifier for header in client.list_identifiers(set_=sets["B Bestand b"])]
        assert in_set == [units["Bestand b"], units["Rathaus"]]
        documents = {
            record.header.identifier: record.raw for record in client.list_records(metadata_prefix="ead")
        }
        assert documents.keys() == {BASE, units["Bestand a"], units["Bestand b"]}
        assert "Schule am Bach" in documents[units["Bestand a"]]
        assert "Geheimsache" not in "".join(documents.values())


def test_every_reply_is_valid(corpus, oai_schema, units, load, visit, short_pages):
    client = visit()
    first = ask(client, "ListRecords", metadataPrefix="oai_dc")
    load({1: "Neu"})
    replies = [first, *(ask(client, verb) for verb in ("Identify", "ListSets", "ListMetadataFormats"))]
    replies += [
        ask(client, "ListRecords", resumptionToken=first.findtext(".//{*}resumptionToken")),
        ask(client, "ListIdentifiers", metadataPrefix="ead"),
        ask(client, "GetRecord", metadataPrefix="ead", identifier=units["Bestand a"]),
        etree.fromstring(client.post("/oai", data={"verb": "Identify"}).data),
    ]
    for reply in replies:
        assert not error_of(reply)
        oai_schema.assertValid(reply)
    tree = ask(client, "GetRecord", metadataPrefix="ead", identifier=BASE).find(".//{*}ead")
    etree.XMLSchema(file=corpus / "schemas" / "EAD_DDB_1.2_Tektonik_XSD1.0.xsd").assertValid(tree)


def test_each_wrong_request_gets_its_error_code(oai_schema, units, visit):
    client, listing = visit(), "verb=ListRecords&metadataPrefix=oai_dc"
    for parameters, code in {
        "": "badVerb",
        "verb=Identify&verb=Identify": "badVerb",
        "verb=Identify&%00=1": "badArgument",
        "verb=ListRecords": "badArgument",
        f"{listing}&metadataPrefix=oai_dc": "badArgument",
        f"{listing}&from=2020-02-30": "badArgument",
        f"{listing}&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument",
        f"{listing}&from=2021-01-01&until=2020-01-01": "badArgument",
        f"{listing}&resumptionToken=x": "badArgument",
        f"{listing}&set=a b": "badArgument",
        f"{listing}&set=other": "noRecordsMatch",
        f"{listing}&until=1960-01-01": "noRecordsMatch",
        f"{listing}&from=9999-01-01": "noRecordsMatch",
        "verb=ListRecords&metadataPrefix=marc": "cannotDisseminateFormat",
        "verb=ListRecords&resumptionToken=%00<": "badResumptionToken",
        "verb=ListSets&resumptionToken=x": "badResumptionToken",
        'verb=GetRecord&metadataPrefix=oai_dc&identifier=a"%25': "badArgument",
        "verb=GetRecord&metadataPrefix=oai_dc&identifier=http://a:b/": "badArgument",
        "verb=GetRecord&metadataPrefix=oai_dc&identifier=:": "badArgument",
        "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:x:1": "idDoesNotExist",
        f"verb=GetRecord&metadataPrefix=ead&identifier={units['Schule am Bach']}": "cannotDisseminateFormat",
    }.items():
        reply = etree.fromstring(client.get(f"/oai?{parameters}").data)
        assert error_of(reply) == code, parameters
        assert bool(reply.find("{*}request").attrib) == (code not in ("badVerb", "badArgument"))
        oai_schema.assertValid(reply)


def test_a_unit_that_was_never_open_is_unknown(units, visit):
    ask(visit("staff"), "ListIdentifiers", metadataPrefix="oai_dc")
    client = visit()
    for verb, more in (("GetRecord", {"metadataPrefix": "oai_dc"}), ("ListMetadataFormats", {})):
        closed, unknown = (
            ask(client, verb, identifier=iri, **more) for iri in (units["Geheimsache"], f"{BASE}unit/0")
        )
        assert error_of(closed) == "idDoesNotExist"
        assert etree.tostring(closed[2]) == etree.tostring(unknown[2])


def test_a_harvester_gets_only_the_units_that_changed_opened_or_closed(load, visit, harvester):
    units = load({1: "Bleibt", 2: "Alt", 3: "Geheimsache", 4: "Noch offen"})
    client = visit()
    harvest = harvester(client)
    assert len(harvest()) == 4
    assert harvest() == {}
    new = load({0: "Davor", 1: "Bleibt", 2: "Neu", 3: "Jetzt offen", 4: "Geheimsache"})["Davor"]
    assert harvest() == {
        new: True,
        units["Alt"]: True,
        units["Geheimsache"]: True,
        units["Noch offen"]: False,
    }
    record = ask(client, "GetRecord", metadataPrefix="oai_dc", identifier=units["Noch offen"]).find(
        ".//{*}record"
    )
    assert [etree.QName(element).localname for element in record.iter()] == [
        "record",
        "header",
        "identifier",
        "datestamp",
    ]


def test_a_unit_that_opens_by_the_calendar_is_new_and_a_preview_leaves_no_trace(
    archive, table, visit, harvester, monkeypatch
):
    archive(
        "load",
        table(
            {"Signatur": "1", "Titel": "Offen"},
            {"Signatur": "2", "Titel": "Später", "Schutzfristende": "2090"},
        ),
    )
    later = archive.titles("--audience", "staff")["Später"]
    preview = visit("public", date(2095, 1, 1))
    assert "Später" in "".join(ask(preview, "ListRecords", metadataPrefix="oai_dc").itertext())
    assert ask(preview, "Identify").findtext(".//{*}deletedRecord") == "transient"
    client = visit()
    harvest = harvester(client)
    assert harvest().get(later) is not False
    assert "Später" not in "".join(ask(client, "ListRecords", metadataPrefix="oai_dc").itertext())
    assert (
        not (archive.folder / "decisions" / "offered" / "public-oai_dc.txt").read_text("utf-8").count(later)
    )
    for module in ("catalogue.views.view", "sparql.exports.internal"):
        monkeypatch.setattr(
            f"faszikel.{module}.date", type("Day", (date,), {"today": lambda: date(2095, 1, 1)})
        )
    assert harvest() == {later: True}


@pytest.mark.parametrize("loss", ["deleted", "damaged"])
def test_no_deletion_is_missed_when_the_cache_is_lost(archive, units, load, visit, harvester, loss):
    client = visit()
    harvest = harvester(client)
    before = harvest()
    if loss == "deleted":
        client.application.extensions["faszikel"].close()
        shutil.rmtree(archive.folder / "cache")
    load({1: "Geheimsache", 2: "Neu"})
    client = visit()
    if loss == "damaged":
        next(archive.folder.glob("cache/**/oai_dc.sqlite")).write_bytes(b"?" * 5000)
        assert client.get("/oai?verb=ListSets").status_code == 503
    since = harvester(client, **{"from": oai.format_datestamp(oai.time.time())})
    assert since() == before | {units["Schule am Bach"]: False}


def test_the_set_of_a_removed_finding_aid_reports_its_deletions(archive, units, load, visit, harvester):
    units = load({1: "Rathaus"}, "b")
    harvest = harvester(visit(), set=units["Bestand b"][-20:])
    assert len(harvest()) == 2
    archive(
        "remove", archive.select('SELECT ?s { ?s fz:findingAidId "b" }', "--audience", "staff")[0]["s"][-20:]
    )
    assert harvest() == {units["Bestand b"]: False, units["Rathaus"]: False}


def test_a_new_base_address_withdraws_the_old_identifiers(archive, units, visit, harvester):
    harvest = harvester(visit())
    old = harvest()
    archive.set("base_iri", "https://archiv.example/")
    assert harvest() == dict.fromkeys(old, False) | dict.fromkeys(archive.titles().values(), True)


def test_a_harvest_includes_changes_made_between_its_pages(archive, load, visit, short_pages):
    load({n: f"Akte {n}" for n in range(5)})
    client = visit()
    replies = [ask(client, "ListRecords", metadataPrefix="oai_dc")]
    load({n: f"Akte {n}" for n in range(5)} | {0: "Schon gesendet", 3: "Noch nicht gesendet"})
    while token := replies[-1].findtext(".//{*}resumptionToken"):
        replies.append(ask(visit(), "ListRecords", resumptionToken=token))
    harvested = {
        r.findtext(".//{*}identifier"): r.findtext(".//{*}title")
        for reply in replies
        for r in reply.iter("{*}record")
    }
    assert harvested == {iri: title for title, iri in archive.titles().items()}
    assert replies[-1].find(".//{*}resumptionToken").attrib == {"completeListSize": "7", "cursor": "6"}
    next(archive.folder.glob("cache/**/oai_dc.sqlite")).unlink()
    token = replies[0].findtext(".//{*}resumptionToken")
    assert error_of(ask(client, "ListRecords", resumptionToken=token)) == "badResumptionToken"


def test_only_a_changed_source_is_read_and_long_work_is_spread_over_requests(units, load, visit, monkeypatch):
    load({1: "Rathaus"}, "b")
    client, read, unit_records = visit(), [], update._unit_records
    monkeypatch.setattr(
        update, "_unit_records", lambda view, key: read.append(key) or unit_records(view, key)
    )
    with monkeypatch.context() as no_time:
        no_time.setattr(update, "SECONDS_PER_REQUEST", -1)
        assert [client.get("/oai?verb=ListSets").status_code for _ in range(3)] == [503, 503, 200]
    load({1: "Neues Rathaus"}, "b")
    ask(client, "ListSets")
    assert (len(read), len(set(read))) == (3, 2)


def test_a_finding_aid_changes_with_its_units_and_when_a_cross_reference_opens(load, visit, harvester):
    reference = (
        '<c level="file"><did><unitid>2</unitid></did><relatedmaterial><p>Siehe B 7</p></relatedmaterial></c>'
    )
    load({1: "Schule"}, "a", reference)
    load({7: "Geheimsache"}, "b")
    units = load({1: "Rathaus"}, "c")
    client = visit()
    harvest = harvester(client, "ead")
    assert len(harvest()) == 4
    load({1: "Neues Rathaus"}, "c")
    assert harvest().keys() == {BASE, units["Bestand c"]}
    load({7: "Jetzt offen"}, "b")
    assert harvest().keys() == {BASE, units["Bestand a"], units["Bestand b"]}
    assert "Siehe B 7" in "".join(
        ask(client, "GetRecord", metadataPrefix="ead", identifier=units["Bestand a"]).itertext()
    )


def test_dublin_core_takes_no_field_that_changes_without_its_unit():
    assert not [name for names in dublin_core_fields().values() for name in names if fields()[name].refers]


def test_ead_records_change_or_are_withdrawn_with_their_settings(archive, units, configure, visit, harvester):
    client = visit()
    harvest = harvester(client, "ead")
    assert harvest() == {BASE: True, units["Bestand a"]: True}
    configure('[export]\ndescription_licence = "CC0"')
    assert harvest() == {BASE: True, units["Bestand a"]: True}
    archive.set("state", "")
    assert harvest()[BASE] is False
    archive.set("isil", "")
    assert [element.text for element in ask(client, "ListMetadataFormats").iter("{*}metadataPrefix")] == [
        "oai_dc"
    ]
    assert error_of(ask(client, "ListRecords", metadataPrefix="ead")) == "cannotDisseminateFormat"
