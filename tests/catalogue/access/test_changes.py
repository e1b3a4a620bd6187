"""What a load or a removal says that it opens and closes, and what an automatic catalogue keeps closed."""

import shutil
from pathlib import Path

import pytest

from faszikel.catalogue import tree
from faszikel.catalogue.access import last_surveys, survey_cache
from faszikel.catalogue.views import fingerprints
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.shapes.access import derived_facts

BLOCKED = ("Zwirbelhof", {"Gesperrt bis": "2070"})
UNBLOCKED = ("Zwirbelhof", {"Gesperrt bis": ""})
FILE = '<c level="file"><did><unitid>A 1/1</unitid><unittitle>Schule</unittitle><unitdate>2010</unitdate></did>{}</c>'
NOTHING = "Nothing opens or closes for the public."
FIXTURES = Path(__file__).parents[2] / "faults"


def lasting_files(archive):
    paths = (path for path in archive.folder.rglob("*") if path.is_file() and "cache" not in path.parts)
    return {path: path.read_bytes() for path in paths}


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ([BLOCKED], [UNBLOCKED], "Withheld units that open: 1\n    H 2 Zwirbelhof\n"),
        ([UNBLOCKED], [BLOCKED], "Units that close: 1\n    H 2 Zwirbelhof\n"),
        ([BLOCKED], [("Zwirbelhof", {"Gesperrt bis": "2060"})], "Closed units that will open earlier: 1\n"),
        ([], ["Kanal"] * 7, "New units that go out: 7\n    H 2 Kanal\n"),
        (["Kanal"], [], "Public units that are removed: 1\n    H 2 Kanal\n"),
        (["Kanal"], [("Kanal", {"Enthält": "Plan"})], "Columns and fields that newly go out: Enthält\n"),
        (
            ["Kanal"],
            [("Kanal", {"Digitalisat": "https://b.example/1"})],
            "Units whose digital copies open: 1\n",
        ),
        (
            [("Kanal", {"Enthält": "Einen Plan", "Interne Bemerkung": "Streit mit Zwirbel"})],
            [("Kanal", {"Enthält": "Streit mit Zwirbel", "Interne Bemerkung": ""})],
            "Units with a text that was for staff and goes out: 1\n    H 2 Kanal\n",
        ),
        ([BLOCKED], [("Hof Zwirbel", {"Gesperrt bis": "2070"})], NOTHING),
        ([("Zwirbelhof", {"Gesperrt bis": "2010"})], ["Zwirbelhof"], NOTHING),
        ([], [], NOTHING),
    ],
)
def test_a_load_and_its_dry_run_say_the_same(archive, listing, before, after, said):
    archive("load", listing(*before))
    files, view = lasting_files(archive), archive.graph()
    assert said in archive("load", listing(*after), "--dry-run").stderr
    assert (lasting_files(archive), archive.graph()) == (files, view)
    assert said in archive("load", listing(*after)).stderr


def test_the_report_needs_no_cache(archive, listing):
    archive("load", listing(BLOCKED))
    shutil.rmtree(archive.folder / "cache")
    assert "Withheld units that open: 1" in archive("load", listing(UNBLOCKED)).stderr
    for path in archive.folder.glob("cache/access/*.*"):
        path.write_bytes(path.read_bytes()[:-3])
    assert "Units that close: 1" in archive("load", listing(BLOCKED)).stderr


def test_a_removal_says_what_goes(archive, listing):
    archive("load", listing(BLOCKED))
    for options in (["--dry-run"], []):
        assert archive.shows("Marktordnung")
        assert "removed: 1\n    H 1 Marktordnung" in archive("remove", "liste.csv", *options).stderr
    assert not archive.titles()


def test_a_tektonik_says_what_it_closes_in_other_sources(archive, ead, tektonik):
    archive("load", ead(FILE.format("")))
    assert "Units that close: 2" in archive("load", tektonik("Gesperrt bis 2070"), "--dry-run").stderr


def test_the_block_of_a_missing_column_stays_and_covers_new_rows(archive, listing):
    archive("load", listing(BLOCKED))
    for rows in (["Zwirbelhof", "Quappenried"], ["Zwirbelhof", "Quappenried", "Ebbing"]):
        assert "has gone missing" in archive("load", listing(*rows)).stderr
        assert set(archive.titles()) == {"Hauptamt", "Marktordnung"}
    assert archive.shows("Zwirbelhof", "--as-of", "2071-01-01")
    archive("release", "--yes")
    assert archive.shows("Zwirbelhof") and archive.shows("Ebbing")
    assert not list(archive.folder.glob("decisions/releases/*"))


def test_the_blocks_of_a_finding_aid_stay_if_it_comes_back_as_a_bare_table(archive, ead, table):
    archive("load", ead(FILE.format("<accessrestrict><p>Gesperrt bis 2070</p></accessrestrict>")))
    bare = table({"Signatur": "A 1/1", "Titel": "Schule", "Laufzeit": "2010"})
    assert "has gone missing" in archive("load", bare, "--replace", "aid.xml").stderr
    assert not archive.shows("Schule")


def test_a_column_that_comes_back_decides_again(archive, listing):
    for rows in ([BLOCKED], ["Zwirbelhof"], [BLOCKED], [UNBLOCKED]):
        archive("load", listing(*rows))
    assert archive.shows("Zwirbelhof")


def test_losing_a_column_that_closed_nothing_holds_nothing(archive, listing):
    archive("load", listing(BLOCKED, first={"Farbe des Deckels": "Blau mit Streifen"}))
    archive("load", listing(BLOCKED, "Kanal"))
    assert archive.shows("Kanal") and not list(archive.folder.glob("decisions/releases/*"))


@pytest.mark.parametrize("access", ["Gesperrt bis 2070", "Schutzfrist 60 Jahre"])
@pytest.mark.parametrize("loss", ["removed", "entry gone", "fonds renamed"])
def test_the_block_of_a_missing_entry_stays(archive, ead, tektonik, access, loss):
    archive("load", tektonik(access), ead(FILE.format("")))
    assert not archive.shows("Schule")
    if loss == "removed":
        said = archive("remove", "tektonik.xml").stderr
    elif loss == "entry gone":
        said = archive("load", tektonik(access, code="B 2")).stderr
    else:
        said = archive("load", ead(FILE.format(""), code="A 1a")).stderr
    assert "has gone missing" in said and not archive.shows("Schule")
    archive("release", "--yes")
    assert archive.shows("Schule")


def test_an_entry_that_lifts_its_block_opens_the_finding_aid(archive, ead, tektonik):
    archive("load", tektonik("Gesperrt bis 2070"), ead(FILE.format("")))
    assert "Withheld units that open: 2" in archive("load", tektonik()).stderr
    assert archive.shows("Schule")


@pytest.fixture
def mapped(archive, listing, tmp_path):
    """A list whose block and whose internal column only a mapping reads."""
    mapping = tmp_path / "mapping.toml"
    mapping.write_text('[columns]\nFeld7 = "blockEnd"\nFeld8 = "internal"\n', encoding="utf-8")

    def write(*more, **options):
        return listing(("Zwirbelhof", {"Feld7": "2070"}), *more, first={"Feld8": "Quappe"}, **options)

    archive("load", write(), "--mapping", mapping)
    return write, mapping


@pytest.mark.parametrize("mapping_is_gone", [False, True])
@pytest.mark.parametrize("name", ["liste.csv", "liste-2027.csv"])
def test_a_source_keeps_its_mapping(archive, mapped, name, mapping_is_gone):
    write, mapping = mapped
    if mapping_is_gone:
        mapping.unlink()
    for _ in range(2):
        said = archive("load", write(("Ebbing", {"Feld7": "2080"}), "Kanal", name=name))
        assert ("is gone" in said.stderr) == mapping_is_gone
        assert set(archive.titles()) == {"Hauptamt", "Marktordnung", "Kanal"} and not archive.shows("Quappe")
    assert "unchanged source" in said.stdout


def test_a_mapping_can_be_dropped_but_its_blocks_stay(archive, mapped):
    write, _ = mapped
    assert "newly go out: Feld8" in archive("load", write(), "--no-mapping").stderr
    assert not archive.shows("Zwirbelhof")


@pytest.mark.parametrize(("audience", "on_site"), [("staff", False), ("reading-room", True)])
def test_one_statement_does_not_lift_unstated_access_from_the_rest(archive, ead, audience, on_site):
    def file(title, access=""):
        restriction = f"<accessrestrict><p>{access}</p></accessrestrict>" if access else ""
        return f'<c level="file"><did><unittitle>{title}</unittitle></did>{restriction}</c>'

    archive.set("unstated_access", audience)
    archive("load", ead(file("Zwirbelhof", "Gesperrt bis 2070") + file("Quappenried")))
    assert not archive.titles()
    assert archive.shows("Quappenried", "--audience", "reading-room") == on_site
    assert set(archive.titles("--as-of", "2071-01-01")) == {"Bauamt", "Zwirbelhof"}
    archive("load", ead(file("Kanal", "frei") + file("Quappenried")))
    assert set(archive.titles()) == {"Bauamt", "Kanal"}
    archive("load", ead(file("Quappenried"), about="<accessrestrict><p>frei</p></accessrestrict>"))
    assert archive.shows("Quappenried")


@pytest.fixture
def earlier_software(monkeypatch):
    """Until `monkeypatch.undo()`, Faszikel is another release, which reads no restrictions."""
    for module in (last_surveys, survey_cache, fingerprints, tree):
        monkeypatch.setattr(module, "software_fingerprint", lambda: "earlier")
    monkeypatch.setattr(derived_facts, "_closure_facts", lambda access: ())
    return monkeypatch


@pytest.mark.parametrize("evidence", ["surveys", "view"])
@pytest.mark.parametrize("row", [BLOCKED, UNBLOCKED])
def test_the_first_command_after_an_upgrade_says_what_closes(
    archive, listing, earlier_software, evidence, row
):
    archive("load", listing(row))
    assert archive.shows("Zwirbelhof")
    earlier_software.undo()
    if evidence == "view":
        shutil.rmtree(archive.folder / "cache" / "access")
        pointer = archive.folder / "cache" / "views" / "public" / "current"
        write_with_checksum(pointer, read_with_checksum(pointer).replace(b'"fingerprint"', b'"stamp"'))
        settings = archive.folder / "faszikel.toml"
        settings.write_text(settings.read_text("utf-8").replace("format = 2", "format = 1"), "utf-8")
    said = archive("list").stderr
    assert ("Units that close: 1\n    H 2 Zwirbelhof" in said) == ("differently" in said) == (row == BLOCKED)
    assert "differently" not in archive("list").stderr


def test_format_1_is_read_as_it_is_and_becomes_format_2_with_the_first_change(run, tmp_path):
    folder = shutil.copytree(FIXTURES / "format-1", tmp_path / "catalogue")
    settings = (folder / "faszikel.toml").read_text("utf-8")
    assert "may read its restrictions differently" in run("-C", folder, "list").stderr
    everything = ("-C", folder, "query", "SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o", "--format", "tsv")
    before = run(*everything)
    assert "differently" not in before.stderr and (folder / "faszikel.toml").read_text("utf-8") == settings
    run("init", folder, "--reviewed")
    changed = (folder / "faszikel.toml").read_text("utf-8").splitlines()
    assert set(settings.splitlines()) - set(changed) == {"format = 1"}
    assert {"format = 2", 'publication = "reviewed"'} <= set(changed)
    assert run(*everything).stdout == before.stdout
    run("-C", folder, "verify")
