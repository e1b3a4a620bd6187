"""The clients, over HTTP against a server on loopback."""

import json
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from faszikel.authority.gnd.lobid import open_lobid
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.gnd.sources import ServiceUnavailableError
from faszikel.catalogue.folder import Catalogue

IDA = "<persname>Lindner, Ida (1868-1944)</persname>"
HTML = {"Content-Type": "text/html"}, "<html><h1>Oops</h1></html>"


def name_with_id(gnd_id, name):
    return f'<persname source="GND" authfilenumber="{gnd_id}">{name}</persname>'


@pytest.fixture
def client(archive, lobid):
    with open_lobid(Catalogue(archive.folder), print) as opened:
        yield opened


def test_names_go_out_in_one_batch_and_are_not_asked_for_twice(archive, gnd, lobid, load):
    ida, town = gnd.add("person", "Lindner, Ida", "1868", "1944"), gnd.add("place", "Musterau")
    gnd.configure(**lobid.settings, contact="archiv@musterau.example")
    load(IDA, "<geogname>Musterau</geogname>", '<corpname>Verein "A AND B" / C: (D)</corpname>')
    archive("gnd", "link")
    assert gnd.links("public") == {"Lindner, Ida (1868-1944)": ida, "Musterau": town}
    [batch] = [json.loads(query["queries"]) for path, query, _ in lobid.seen if path == "/reconcile"]
    assert {query["query"] for query in batch.values()} == {"lindner ida", "musterau", "verein a and b c d"}
    assert all(agent.startswith("Faszikel/") and "archiv@musterau" in agent for *_, agent in lobid.seen)
    lobid.seen.clear()
    archive("gnd", "link")
    assert lobid.seen == []


def test_a_name_that_only_closed_units_mention_is_never_sent(archive, gnd, lobid, load):
    secret, stated = gnd.add("person", "Geheim, Gustav", "1900", "1980"), gnd.add("person", "Still, Susi")
    load(
        IDA,
        "closed:<persname>Geheim, Gustav (1900-1980)</persname><geogname>Versteck (Lkr. Dunkel)</geogname>",
        f"closed:{name_with_id(stated, 'Still, Susi')}<persname>Deckname, Doris</persname>",
    )
    archive("entity", "merge", "Lindner, Ida (1868-1944)", "Deckname, Doris")
    assert "Not sent out" in archive("gnd", "link").stderr
    archive("gnd", "refresh")
    gnd.imported()
    archive("gnd", "link")
    archive("gnd", "refresh")
    assert gnd.links()["Geheim, Gustav (1900-1980)"] == secret
    sent = str(lobid.seen).lower()
    assert "lindner" in sent
    assert [
        word
        for word in ("geheim", "versteck", "dunkel", "still", "deckname", secret, stated)
        if word.lower() in sent
    ] == []


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        ((500, *HTML), "HTTP 500"),
        ((200, *HTML), "other than JSON"),
        ((200, {}, ""), "other than JSON"),
        ((200, {}, {}), "unanswered"),
        ((200, {}, {"q0": {"error": "busy"}}), "unanswered"),
        ((404, *HTML), "setting 'reconcile'"),
        ((301, {"Location": "http://127.0.0.1:1/elsewhere"}, ""), "elsewhere"),
        ((429, {}, ""), "HTTP 429"),
        ("hang", "did not answer within"),
        ("drip", "did not answer within"),
    ],
)
def test_an_outage_is_not_cached_as_no_match(archive, gnd, lobid, reply, expected):
    ida, search_name = gnd.add("person", "Lindner, Ida"), SearchName("", "Person", "Lindner, Ida")
    gnd.configure(**lobid.settings, timeout=0.2)
    lobid.script = [reply]
    with (
        open_lobid(Catalogue(archive.folder), print) as client,
        pytest.raises(ServiceUnavailableError, match=expected),
    ):
        client.candidates([search_name])
    gnd.configure(**lobid.settings)
    with open_lobid(Catalogue(archive.folder), print) as client:
        assert [record.id for record in client.candidates([search_name])[0].records] == [ida]


def test_without_a_network_the_command_fails_and_stores_nothing(archive, gnd, load, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    load(IDA, name_with_id(gnd.add("person", "Still, Susi"), "Still, Susi"))
    for command in ("link", "refresh"):
        result = archive("gnd", command, status=2)
        assert "127.0.0.1:1/" in result.stderr
        assert "cannot be reached" in result.stderr
        assert result.stdout == ""
    assert list((archive.folder / "decisions").iterdir()) == []


def test_retry_after_is_honoured_in_both_forms(archive, gnd, lobid):
    ida = gnd.add("person", "Lindner, Ida")
    gnd.configure(**lobid.settings | {"retries": 3})
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    lobid.script = [(429, {"Retry-After": "7"}, ""), (503, {"Retry-After": later}, ""), (500, *HTML)]
    with open_lobid(Catalogue(archive.folder), print) as client:
        assert client.record(ida).name == "Lindner, Ida"
        assert lobid.pauses == [7, pytest.approx(90, abs=10), 4]
        lobid.script = [(429, {"Retry-After": "3600"}, "")]
        with pytest.raises(ServiceUnavailableError, match="pause of 60 minutes"):
            client.record("118540238")


def test_searches_keep_to_thirty_a_minute(archive, gnd, lobid):
    gnd.configure(lobid=lobid.settings["lobid"])
    with open_lobid(Catalogue(archive.folder), print) as client:
        client.candidates([SearchName("", "Place", name) for name in ("Aal", "Bach", "Cham")])
    assert [path for path, *_ in lobid.seen] == ["/gnd/search"] * 3
    assert len(lobid.pauses) == 2
    assert all(0 < pause <= 2 for pause in lobid.pauses)


def test_an_interrupted_run_keeps_its_links_and_resumes(archive, gnd, lobid, load):
    names = [f"Muster{letter}stadt" for letter in "bcdfghklmnprstwxz"] + [f"Ober{n}" for n in range(8)]
    ids = {name: gnd.add("place", name) for name in names}
    load("".join(f"<geogname>{name}</geogname>" for name in names))
    lobid.script = [None] * 21 + [(503, *HTML)]
    assert "5 names could not be looked up" in archive("gnd", "link", status=2).stderr
    assert len(gnd.links()) == 20
    lobid.seen.clear()
    archive("gnd", "link")
    assert gnd.links() == ids
    assert len(lobid.seen) == 6


def test_all_pages_of_namesakes_are_read(archive, gnd, lobid, load):
    for number in range(120):
        gnd.add("person", "Lindner, Ida", str(1700 + number), str(1770 + number))
    ida = gnd.add("person", "Lindner, Ida", "1868", "1944")
    load(IDA)
    archive("gnd", "link")
    assert [query["from"] for path, query, _ in lobid.seen if path == "/gnd/search"] == ["0", "100"]
    assert list(gnd.links().values()) == [ida]


@pytest.mark.parametrize(("others", "linked"), [("Haus {} (Musterau)", 1), ("Musterau (Kreis {})", 0)])
@pytest.mark.parametrize("reconcile", [True, False])
def test_many_hits_prevent_a_link_only_if_they_are_namesakes(
    archive, gnd, lobid, load, others, linked, reconcile
):
    gnd.configure(**lobid.settings | ({} if reconcile else {"reconcile": ""}))
    gnd.add("place", "Musterau (Ries)")
    for number in range(210):
        gnd.add("place", others.format(number))
    load("<geogname>Musterau (Ries)</geogname>")
    archive("gnd", "link")
    assert len(gnd.links()) == linked


def test_refresh_follows_a_merge_and_reports_a_deletion(archive, gnd, lobid, load):
    old, gone = gnd.add("person", "Alt, Anna", "1880"), gnd.add("person", "Weg, Willi")
    new = gnd.add("person", "Alt, Anna", "1880", variantName="Neu, Anna")
    load(name_with_id(old, "Alt, Anna"), name_with_id(gone, "Weg, Willi"), name_with_id(new, "Neu, Anna"))
    archive("gnd", "link")
    lobid.moved[old] = new
    del gnd.records[gone]
    output = archive("gnd", "refresh").stdout
    assert f"GND {old} is now {new}" in output
    assert f"no longer has {gone}" in output
    assert sorted(gnd.links().values()) == sorted([gone, new])
    findings = json.loads(archive("check", "--format", "json", status=None).stdout)["findings"]
    assert {(f["rule"], f["value"], f["suggestion"]) for f in findings if "gnd" in f["rule"]} == {
        ("common/gnd-id-merged", old, new),
        ("common/gnd-id-deleted", gone, None),
    }


def test_an_interrupted_refresh_resumes(archive, gnd, lobid, load):
    load(*(name_with_id(gnd.add("person", name), name) for name in ("Alt, Anna", "Weg, Willi", "Neu, Nora")))
    lobid.script = [None, None, (503, *HTML)]
    archive("gnd", "refresh", status=2)
    for expected in (1, 3):
        lobid.seen.clear()
        archive("gnd", "refresh")
        assert len(lobid.seen) == expected


def test_a_wrong_address_deletes_nothing(archive, gnd, lobid, load):
    load(name_with_id(gnd.add("person", "Alt, Anna"), "Alt, Anna"))
    gnd.configure(**lobid.settings | {"lobid": f"{lobid.address}/typo/"})
    assert "setting 'lobid'" in archive("gnd", "refresh", status=2).stderr
    assert list((archive.folder / "decisions").iterdir()) == []


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ({"lobbid": "x"}, "the nearest is 'lobid'"),
        ({"lobid": "lobid"}, "an address"),
        ({"timeout": "9"}, "a number"),
    ],
)
def test_a_wrong_setting_stops_before_anything_is_sent(archive, gnd, lobid, setting, expected):
    gnd.configure(**lobid.settings | setting)
    assert expected in archive("gnd", "link", status=2).stderr
    assert lobid.seen == []


def recorded_reply(corpus, name):
    return 200, {}, (corpus / "gnd" / name).read_text(encoding="utf-8")


def test_real_replies_for_records(corpus, client, lobid):
    straubing = recorded_reply(corpus, "lobid-json/lobid-GeoLocation-Straubing-4057970-0.json")
    lobid.script = [(301, {"Location": "/gnd/4057970-0"}, ""), straubing]
    record = client.record("2023197-0")
    assert (record.id, record.name, record.position) == ("4057970-0", "Straubing", (48.881259, 12.57385))
    lobid.script = [(404, {}, "Not found")]
    assert client.record("1090750048") is None


def test_real_replies_for_searches(archive, corpus, gnd, lobid):
    gnd.configure(**lobid.settings | {"reconcile": ""})
    page = recorded_reply(corpus, "lobid-json/LobidSearchWithPagination.json")
    lobid.script = [recorded_reply(corpus, "lobid-json/LobidSearchCorporateBodies-empty.json"), page]
    with open_lobid(Catalogue(archive.folder), print) as client:
        nothing, london = client.candidates(
            [SearchName("", "CorporateBody", "Xyz"), SearchName("", "Place", "London")]
        )
    assert nothing == ([], True)
    assert (len(london.records), london.complete) == (100, True)


def test_the_example_reply_in_the_reconciliation_specification_is_read(corpus, client, lobid):
    reply = json.loads(recorded_reply(corpus, "reconcile/reconciliation-result-batch__example-full.json")[2])
    lobid.script = [(200, {}, dict(zip(("q0", "q1"), reply.values(), strict=True)))]
    client.candidates(
        [SearchName("", "Person", "Urbaniak, Regina"), SearchName("", "Person", "Schwanhold, Ernst")]
    )
    asked = {path for path, *_ in lobid.seen}
    assert {f"/gnd/{hit['id']}.json" for answer in reply.values() for hit in answer["result"]} <= asked


def test_an_outage_is_reported_in_german(archive, gnd, lobid, load):
    load(IDA)
    gnd.configure(**lobid.settings | {"retries": 1})
    lobid.script = [(503, *HTML), (404, *HTML)]
    message = archive("gnd", "link", "--lang", "de", status=2).stderr
    assert "hat mit HTTP 503 geantwortet. Neuer Versuch in 1 s." in message
    assert "Prüfen Sie die Einstellung „reconcile“ unter [gnd]. 1 Name konnte nicht" in message
