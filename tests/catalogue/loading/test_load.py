"""Loading, loading again, and removing."""

import gzip
import shutil

import pytest
from pyoxigraph import RdfFormat, parse


def file(number, title, attributes="", more=""):
    return f'<c level="file" {attributes}><did><unitid>{number}</unitid><unittitle>{title}</unittitle></did>{more}</c>'


SCHOOL, BRIDGE, MILL, WELL = file(1, "Schule"), file(2, "Brücke"), file(3, "Mühle"), file(4, "Brunnen")


def sources(archive):
    return sorted(path.name for path in (archive.folder / "holdings").iterdir())


def test_loading_again_keeps_iris_and_says_what_changed(archive, ead):
    archive("load", ead(SCHOOL + BRIDGE + MILL))
    before = archive.titles()
    said = archive("load", ead(WELL + file(2, "Steg") + SCHOOL)).stdout
    after = archive.titles()
    assert "1 added, 1 changed, 1 removed" in said
    assert "removed: A 1 3 Mühle" in said
    assert set(after) == {"Bauamt", "Brunnen", "Steg", "Schule"}
    assert (after["Steg"], after["Schule"]) == (before["Brücke"], before["Schule"])
    assert len(sources(archive)) == 1


def test_an_updated_view_equals_one_made_anew(archive, ead):
    named = "<controlaccess><persname>Anna Muster</persname><geogname>Dorfen</geogname></controlaccess>"
    archive("load", ead(SCHOOL + file(2, "Brücke", more=named) + MILL))
    archive.graph()
    archive("load", ead(file(3, "Mühle", more=named.replace("Anna", "Berta")) + WELL + SCHOOL))
    archive("load", ead(file(1, "Wald", more=named), "b.xml", "B 2", "Forstamt", "b"))
    archive.graph()
    archive("remove", "B 2")
    updated = archive.graph()
    shutil.rmtree(archive.folder / "cache")
    assert updated == archive.graph()
    assert "Berta Muster" in "".join(updated)
    assert "Anna Muster" not in "".join(updated)


def test_a_dry_run_changes_nothing(archive, ead):
    archive("load", ead(SCHOOL + BRIDGE))
    before = sources(archive), archive.graph()
    assert "0 added, 0 changed, 1 removed" in archive("load", ead(SCHOOL), "--dry-run").stdout
    assert (sources(archive), archive.graph()) == before


def test_an_unchanged_file_is_not_written_again(archive, ead):
    archive("load", ead(SCHOOL))
    (holding,) = (archive.folder / "holdings").iterdir()
    written = holding.stat().st_mtime_ns
    assert "unchanged" in archive("load", ead(SCHOOL)).stdout
    assert holding.stat().st_mtime_ns == written


@pytest.mark.parametrize("second", ["aid.xml", "other.xml"])
def test_finding_aids_with_the_same_eadid_stay_apart(archive, ead, second):
    archive("load", ead(SCHOOL + BRIDGE, eadid="hu"))
    archive("load", ead(file(1, "Wald") + file(2, "Jagd"), second, "B 2", "Forstamt", "hu"))
    assert set(archive.titles()) == {"Bauamt", "Schule", "Brücke", "Forstamt", "Wald", "Jagd"}


def test_two_tables_saved_under_one_name_stay_apart(archive, table):
    for word in ("Schule", "Wald"):
        archive("load", table(*({"Signatur": number, "Titel": f"{word} {number}"} for number in range(1, 7))))
    assert {"Schule 6", "Wald 6"} <= set(archive.titles())


def test_a_renamed_file_replaces_its_source(archive, ead, table):
    rows = [{"Signatur": f"C 3/{number}", "Titel": f"Akte {number}"} for number in range(1, 7)]
    archive("load", ead(SCHOOL + BRIDGE), table(*rows))
    before = archive.titles()
    archive("load", ead(SCHOOL + BRIDGE + MILL, "v2.xml"), table(*rows[1:], name="v2.csv"))
    after = archive.titles()
    assert len(sources(archive)) == 2
    assert (after["Schule"], after["Akte 2"]) == (before["Schule"], before["Akte 2"])
    assert "Akte 1" not in after


def test_two_files_of_one_load_never_replace_each_other(archive, ead):
    archive("load", ead(SCHOOL + BRIDGE), ead(SCHOOL + MILL, "part2.xml"))
    assert {"Brücke", "Mühle"} <= set(archive.titles())
    assert len(sources(archive)) == 2


def test_an_extract_does_not_replace_the_whole_unasked(archive, ead):
    files = [file(number, f"Akte {number}") for number in range(60)]
    archive("load", ead("".join(files)))
    extract = ead("".join(files[:10]), "extract.xml")
    assert "lacks 50 of its units" in archive("load", extract, status=2).stderr
    assert len(archive.titles()) == 61
    archive("load", extract, "--replace", "A 1")
    assert len(archive.titles()) == 11


def test_a_source_keeps_its_profile(archive, table):
    row = {"Signatur": "Z 1.1", "Titel": "Akte", "Schutzfristkategorie": "Ohne Einschränkungsfrist"}
    archive("load", table(row), "--profile", "zuerich")
    archive("load", table({**row, "Titel": "Mappe"}))
    archive("load", table({**row, "Titel": "Heft"}, name="renamed.csv"))
    (line,) = archive("list").stdout.splitlines()[2:]
    assert "zuerich" in line


def test_a_bad_file_spoils_neither_its_source_nor_the_batch(archive, ead):
    path = ead(SCHOOL + BRIDGE)
    archive("load", path)
    path.write_bytes(path.read_bytes()[:-60])
    said = archive("load", path, ead(MILL, "b.xml", "B 2", "Forstamt", "b"), status=2).stderr
    assert "aid.xml, line 1: The file is cut off" in said
    assert {"Brücke", "Mühle"} <= set(archive.titles())
    assert len(sources(archive)) == 2


def test_the_base_address_changes_no_key(archive, ead):
    archive("load", ead(SCHOOL))
    before = archive.titles()["Schule"]
    archive.set("base_iri", "https://archiv.example/katalog")
    assert archive.titles()["Schule"] == before.replace(
        "http://localhost:8000/", "https://archiv.example/katalog/"
    )


def test_holdings_are_plain_ntriples(archive, ead):
    archive(
        "load", ead(file(1, "Zeile &lt;1&gt;", more="<controlaccess><geogname>Au</geogname></controlaccess>"))
    )
    (holding,) = (archive.folder / "holdings").iterdir()
    values = {quad.object.value for quad in parse(gzip.decompress(holding.read_bytes()), RdfFormat.N_TRIPLES)}
    assert {"Zeile <1>", "Au"} <= values


def test_an_agent_of_two_finding_aids_is_one_row(archive, ead):
    named = '<controlaccess><persname source="GND" authfilenumber="118540238">{}</persname></controlaccess>'
    archive("load", ead(file(1, "Brief", more=named.format("Goethe"))))
    archive(
        "load", ead(file(1, "Karte", more=named.format("Goethe, J. W.")), "b.xml", "B 2", "Forstamt", "b")
    )
    assert len(archive.select("SELECT * { ?agent a rico:Person ; rico:name ?name }")) == 1


def test_worker_processes_give_the_same_catalogue(archive, ead, monkeypatch):
    paths = [ead(SCHOOL + MILL, f"{n}.xml", f"A {n}", f"Amt {n}", f"a{n}") for n in range(3)]
    archive("load", *paths)
    alone = archive.graph()
    for name in ("holdings", "cache"):
        shutil.rmtree(archive.folder / name)
    monkeypatch.setattr("faszikel.core.parallel.MIN_UNITS_FOR_WORKERS", 0)
    monkeypatch.setenv("FASZIKEL_JOBS", "2")
    archive("load", *paths)
    assert archive.graph() == alone


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('unstated_acess = "staff"', "the nearest is 'unstated_access'"),
        ('[gnd]\nunstated_access = "staff"', "must stand above the table [gnd]"),
        ("name = ", "line"),
    ],
)
def test_a_wrong_setting_is_named(archive, line, message):
    (archive.folder / "faszikel.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    assert message in archive("list", status=2).stderr


def test_commands_say_where_there_is_no_catalogue(run, tmp_path, archive):
    assert "faszikel init" in run("-C", tmp_path, "list", status=2).stderr
    assert "a catalogue already" in run("init", archive.folder, status=2).stderr
    assert "There is no source 'x'" in archive("remove", "x", status=2).stderr


def test_running_ids_that_shift_move_no_iri(archive, ead):
    def export(*titles):
        units = (
            f'<c level="file" id="{n}"><did><unitid>{title[:4]}</unitid><unittitle>{title}</unittitle></did></c>'
            for n, title in enumerate(titles, 1)
        )
        archive("load", ead("".join(units)))
        return archive.titles()

    first, second = export("Haus", "Turm"), export("Wehr", "Haus", "Turm")
    assert first.items() < second.items()
    assert len(set(second.values())) == 4
    assert export("Wehr", "Hausbau", "Turm")["Hausbau"] == first["Haus"]


def test_an_unedited_staff_table_changes_nothing(archive, ead, tmp_path):
    archive("load", ead(file(1, "Schule") + file(2, "Kirche")))
    archive("export", "csv", "--audience", "staff", "-o", tmp_path / "out")
    (path,) = (tmp_path / "out").glob("*.csv")
    assert "0 added, 0 changed, 0 removed" in archive("load", path).stdout
    path.write_bytes(path.read_bytes().replace(b"Kirche", b"Kapelle"))
    assert "0 added, 1 changed, 0 removed" in archive("load", path).stdout


@pytest.mark.parametrize("command", ["load", "convert"])
def test_a_notice_on_many_files_is_given_once(archive, ead, command):
    paths = [ead("", f"{n}.xml", f"A {n}", f"Amt {n}", n, about="<fremd>Text</fremd>") for n in range(5)]
    said = archive(command, *paths).stderr
    assert said.count("no field: fremd") == 1
    assert "5 files: " in said
