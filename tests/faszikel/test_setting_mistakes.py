"""Which mistakes in settings stop a command, and which are only warnings."""

from dataclasses import fields

import pytest

from faszikel.authority.gnd.settings import GndSettings
from faszikel.catalogue.setting_declarations import TABLES
from faszikel.sparql.exports.archive import ExportSettings
from faszikel.sparql.limits import QueryLimits


def append(archive, text):
    with (archive.folder / "faszikel.toml").open("a", encoding="utf-8") as stream:
        stream.write(f"\n{text}\n")


def own_profile(archive, files):
    folder = archive.folder / "haus"
    folder.mkdir()
    for name, text in ({"profile.toml": 'extends = "isadg"'} | files).items():
        (folder / name).write_text(text, encoding="utf-8")
    archive.set("profile", "./haus")


@pytest.mark.parametrize(
    ("table", "kind"), [("gnd", GndSettings), ("export", ExportSettings), ("sparql", QueryLimits)]
)
def test_a_declared_table_has_the_keys_of_its_class(table, kind):
    assert TABLES[table].keys.keys() == {field.name for field in fields(kind)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[exprot]\nsource_ids = true", "no table 'exprot'; the nearest is 'export'"),
        ('[site]\ndatenschutz = "https://archiv.example/"', "'datenschutz'; the nearest is 'privacy'"),
        ("[Site]", "no table 'Site'; the nearest is 'site'"),
        ('[site]\nimprnt = "https://archiv.example/"', "no setting 'imprnt'; the nearest is 'imprint'"),
        ('[site]\nimprint = "impressum"', "'imprint' must be an address"),
        ("[site]\nsource_ids = true", "'source_ids' must stand in the table [export]"),
        ("[export.ead]\nsource_ids = true", "no table 'export.ead'"),
        ("[sparql]\nrow = 5", "no setting 'row'; the nearest is 'rows'"),
        ('[oai]\nadmin_email = "archiv"', "must be an e-mail address"),
    ],
)
def test_a_command_warns_once_and_verify_fails(archive, ead, text, message):
    append(archive, text)
    for command in (["load", ead()], ["list"]):
        result = archive(*command)
        assert result.stderr.count(message) == 1 and message not in result.stdout
    result = archive("verify", status=1)
    assert result.stdout.count(message) == 1 and message not in result.stderr


def test_a_mistake_stops_the_command_that_needs_its_table(archive, ead, tmp_path):
    archive("load", ead())
    append(archive, "[export]\nsource_id = true\n[sparql]\nrow = 5")
    result = archive("export", "ead-ddb", "-o", tmp_path / "out", status=2)
    assert result.stderr.count("'source_id'") == 1 and result.stderr.count("'row'") == 1


@pytest.mark.parametrize("text", ['nmae = "x"', '[acess]\nunstated_access = "staff"'])
def test_a_mistake_at_the_top_stops_every_command(archive, text):
    append(archive, text)
    assert "faszikel.toml" in archive("list", status=2).stderr


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("profile.toml", 'extends = "isadg"\ntitle = { ed = "Haus" }', "'ed'. Write one of de, en"),
        ("ledger.toml", '"1" = { status = "stored", ntoe = "x" }', "'ntoe'; the nearest is 'note'"),
        ("acess.toml", "", "the nearest name is access.toml"),
        ("print.toml", "[labels.standard]\nwidht = 50", "'widht'; the nearest is 'width'"),
        ("examples.toml", '[default.unit]\ntitel = "x"', "'titel'; the nearest is 'title'"),
    ],
)
def test_a_mistake_in_a_profile_is_a_warning_and_verify_fails(archive, ead, file, text, message):
    own_profile(archive, {file: text})
    for command in (["load", ead()], ["check"], ["query", "ASK {}"]):
        result = archive(*command, status=None)
        assert result.exit_code != 2 and result.stderr.count(message) == 1
    assert archive("verify", status=1).stdout.count(message) == 1


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("access.toml", "[periods.protection.grounds.x]\ndeaht = 10", "'deaht'; the nearest is 'death'"),
        ("access.toml", 'about_years = "x"', "'about_years' belongs in dates.toml"),
        ("visibility.toml", 'note = "staff"', "'note' must stand in the table [fields]"),
        ("dates.toml", "about_year = 5", "'about_year'; the nearest is 'about_years'"),
    ],
)
def test_a_mistake_in_access_or_dates_stops_a_load(archive, ead, file, text, message):
    own_profile(archive, {file: text})
    assert archive("load", ead(), status=2).stderr.count(message) == 1
    assert archive("verify", status=1).stdout.count(message) == 1


def test_a_mistake_in_a_mapping_is_named_once(archive, table, tmp_path):
    mapping = tmp_path / "mapping.toml"
    mapping.write_text('[columns]\nWas = { feild = "title" }', encoding="utf-8")
    result = archive("load", table({"Was": "Wahlen"}), "--mapping", mapping, status=2)
    assert result.stderr.count("[columns.Was]: There is no setting 'feild'; the nearest is 'field'") == 1


def test_warnings_and_verify_speak_german(archive):
    append(archive, '[exprot]\n[sparql]\nrows = "viele"')
    unknown = "Einen Abschnitt „exprot“ gibt es nicht; am ähnlichsten ist „export“."
    wrong = "Die Einstellung „rows“ muss eine ganze Zahl über 0 ohne Anführungszeichen sein."
    warnings = archive("list", "--lang", "de").stderr
    assert warnings.count("Warnung: ") == 2 and unknown in warnings and wrong in warnings
    result = archive("verify", "--lang", "de", status=1)
    assert unknown in result.stdout and "2 Fehler gefunden." in result.stderr


def test_an_export_names_missing_settings_in_german(archive, ead, tmp_path):
    archive("load", ead())
    archive.set("isil", "")
    result = archive("export", "ead-ddb", "-o", tmp_path / "out", "--lang", "de", status=2)
    assert "Der Export ead-ddb braucht andere Einstellungen: isil fehlt" in result.stderr
