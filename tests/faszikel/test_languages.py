"""Which language a command speaks: --lang decides all; without it, standard output stays English."""

import json
import tomllib

import click
import pytest

from faszikel.cli import cli


@pytest.fixture
def german_locale(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "de_DE")


def all_commands(command=cli, path=()):
    yield path
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from all_commands(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize("path", list(all_commands()), ids=" ".join)
def test_every_command_takes_lang_and_has_german_help(path, run, german_locale):
    assert run(*path, "--help", "--lang", "de").stdout.startswith("Aufruf: ")
    english = run(*path, "--help").stdout
    assert english.startswith("Usage: ") and "--lang [" in english


def test_the_locale_changes_notices_but_not_standard_output(archive, ead, german_locale):
    result = archive("load", ead())
    assert "1 unit; 1 added, 0 changed, 0 removed (new source" in result.stdout
    assert "enthält keine Angaben zum Zugang, daher ist alles darin öffentlich" in result.stderr


@pytest.mark.parametrize("before_the_command", [True, False])
def test_lang_changes_both(before_the_command, archive, ead):
    words = ["--lang", "de", "load", ead()] if before_the_command else ["load", ead(), "--lang=de"]
    result = archive(*words)
    assert "1 Einheit; 1 neu, 0 geändert, 0 entfernt (neu im Katalog" in result.stdout
    assert "enthält keine Angaben zum Zugang" in result.stderr
    assert archive("list").stdout.startswith("key ")


def test_lang_overrules_the_locale(archive, ead, german_locale):
    assert "says nothing about access" in archive("load", ead(), "--lang", "en").stderr


def test_lang_before_the_command_replaces_its_default(archive, ead, tmp_path):
    archive("load", ead())
    archive("export", "csv", "-o", tmp_path / "default")
    archive("--lang", "en", "export", "csv", "-o", tmp_path / "english")
    assert '"Titel"' in next((tmp_path / "default").glob("*.csv")).read_text("utf-8")
    assert '"Title"' in next((tmp_path / "english").glob("*.csv")).read_text("utf-8")


def test_usage_errors_follow_the_locale(run, german_locale):
    assert "Fehler: Es fehlt die Angabe" in run("load", status=2).stderr
    assert (
        "Geben Sie entweder --new oder --replace an."
        in run("load", "x", "--new", "--replace", "y", status=2).stderr
    )


def test_an_unknown_language_is_refused(run):
    assert "'xx' is not one of" in run("list", "--lang", "xx", status=2).stderr


def test_an_unread_file_in_a_json_report_is_translated_only_with_lang(run, german_locale, table, tmp_path):
    check = (
        "check",
        table({"Signatur": "A 1", "Titel": "Schule"}),
        tmp_path / "missing.xml",
        "--format",
        "json",
    )
    by_locale, chosen = run(*check, status=2), run(*check, "--lang", "de", status=2)
    (english,), (german,) = (json.loads(result.stdout)["unread"] for result in (by_locale, chosen))
    assert german in by_locale.stderr and english != german


def test_the_notes_of_a_ledger_are_translated_with_lang_or_in_a_file(run, german_locale, tmp_path):
    english = "Any address counts"
    run("rules", "--profile", "voea", "-o", tmp_path / "rules.md")
    assert english in run("rules", "--profile", "voea").stdout
    assert english not in run("rules", "--profile", "voea", "--lang", "de").stdout
    assert english not in (tmp_path / "rules.md").read_text("utf-8")


def test_a_new_settings_file_explains_itself_in_the_users_language(run, tmp_path):
    texts = {}
    for language in ("de", "en"):
        run("init", tmp_path / language, "--lang", language)
        texts[language] = (tmp_path / language / "faszikel.toml").read_text("utf-8")
    assert "# Der Name des Archivs" in texts["de"] and "# The archive's name" in texts["en"]
    assert tomllib.loads(texts["de"]) == tomllib.loads(texts["en"])


def test_a_german_report_names_the_sections_of_isadg_in_german(run, table):
    rows = table({"Signatur": "A 1", "Titel": "Schule"})
    report = run("check", rows, "--format", "html", "--lang", "de", status=None).stdout
    assert "Name der Provenienzstelle" in report and "Name of creator" not in report
