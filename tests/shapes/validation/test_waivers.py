"""Waivers and the baseline, across reloads."""

import json
import shutil

import pytest

from faszikel.catalogue.checking.checks import catalogue_report
from faszikel.catalogue.checking.waivers import waive_findings
from faszikel.catalogue.folder import Catalogue

UNREADABLE = "common/date-unreadable"


@pytest.fixture
def load(archive, fonds, component):
    """Loads the finding aid with a file for each of these dates, and returns the codes that have findings."""

    def found(*options):
        result = archive("check", "--format", "json", *options, status=None)
        codes = [finding["reference"] for finding in json.loads(result.stdout)["findings"]]
        assert result.exit_code == bool(codes)
        return sorted(codes)

    def load(**dates):
        archive("load", fonds(*(component(code, date=date) for code, date in dates.items())))
        return found()

    load.found = found
    return load


def test_a_waiver_holds_across_reloads_until_the_value_changes(archive, load):
    assert load(a="alt", b="neu") == ["a", "b"]
    assert "Waived 1 finding" in archive("waive", UNREADABLE, "a", "--reason", "So in der Vorlage").stdout
    shutil.rmtree(archive.folder / "cache")
    assert load(c="1908", b="neu", a="alt") == ["b"]
    assert load.found("--all") == ["a", "b"]
    assert "1 finding is waived" in archive("check", "--lang", "en", status=1).stdout
    assert f"{UNREADABLE}  a: So in der Vorlage" in archive("waive", "--list").stdout
    assert load(a="uralt") == ["a"]


def test_a_waiver_also_holds_for_the_file_before_it_is_loaded(archive, load, tmp_path):
    load(a="alt")
    archive("waive", UNREADABLE, "a", "--reason", "So in der Vorlage")
    assert load.found(tmp_path / "aid.xml") == []


@pytest.mark.parametrize("where", [("--source", "aid.xml"), ("--everywhere",)])
def test_a_rule_can_be_waived_for_what_is_still_to_come(where, archive, load):
    load(a="alt")
    archive("waive", UNREADABLE, *where, "--reason", "Altbestand")
    assert load(a="alt", b="neu", c="1912-1908") == ["c"]
    archive("waive", UNREADABLE, "--undo")
    assert load.found() == ["a", "b", "c"]


def test_after_a_baseline_only_new_findings_show(archive, load):
    load(a="alt", b="1912-1908", c="1908")
    assert "holds 2 findings" in archive("waive", "--baseline").stdout
    assert load(d="neu", b="1912-1908", a="alt", c="1909-1908") == ["c", "d"]
    archive("waive", "--baseline", "--undo")
    assert load.found() == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((UNREADABLE, "a"), "Give a --reason"),
        ((UNREADABLE, "--reason", "x"), "say where"),
        (("common/date-unreadble", "a", "--reason", "x"), f"Did you mean {UNREADABLE}?"),
        ((UNREADABLE, "z", "--reason", "x"), "has no finding on z"),
        ((UNREADABLE, "--source", "other.xml", "--reason", "x"), "No source is called"),
        ((UNREADABLE, "--undo"), "no such waiver"),
    ],
)
def test_a_waiver_that_cannot_be_meant_is_refused(words, cause, archive, load):
    load(a="alt")
    assert cause in archive("waive", *words, status=2).stderr
    assert load.found() == ["a"]


def test_a_damaged_table_of_waivers_is_named_with_its_line(archive, load):
    load(a="alt")
    archive("waive", UNREADABLE, "a", "--reason", "So in der Vorlage")
    with (archive.folder / "decisions" / "waivers.tsv").open("a", encoding="utf-8") as stream:
        stream.write("half a row\n")
    assert "waivers.tsv, line 3" in archive("check", status=2).stderr


def test_a_units_findings_can_be_listed_and_waived_without_the_command_line(archive, load):
    load(a="alt", b="neu")
    catalogue = Catalogue(archive.folder)
    report = catalogue_report(catalogue)
    unit = report.iri(report.entries[1].findings[0])
    assert [(e.rule.id, e.findings[0].value) for e in report.on_unit(unit)] == [(UNREADABLE, "neu")]
    assert waive_findings(catalogue, UNREADABLE, [unit], "Geprüft") == 1
    assert catalogue_report(catalogue).on_unit(unit) == []
    assert load.found() == ["a"]
