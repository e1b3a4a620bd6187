"""A catalogue checks only what has changed, and rules that span finding aids stay right."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from faszikel.shapes.validation import cache, check

ELSEWHERE = "common/reference-used-elsewhere"


@pytest.fixture
def load(archive, fonds, component):
    def load(name, *codes, **options):
        components = (component(code, **options) for code in codes)
        archive("load", fonds(*components, name=f"{name}.xml", code=name, title=f"Amt {name}", eadid=name))

    return load


@pytest.fixture
def found(archive, tmp_path):
    """Rule and file of each finding; the report must be the one that a copy without a cache gives."""

    def found():
        text = archive("check", "--format", "json", "--lang", "en", status=None).stdout
        copy = shutil.copytree(archive.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("cache"))
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(check, "check_source", CHECK_SOURCE)
            assert (
                archive.run("-C", copy, "check", "--format", "json", "--lang", "en", status=None).stdout
                == text
            )
        shutil.rmtree(copy)
        return sorted((f["rule"], Path(f["file"]).stem) for f in json.loads(text)["findings"])

    return found


CHECK_SOURCE = check.check_source


@pytest.fixture
def checked(monkeypatch):
    names = []

    def record_and_check(source, engine):
        names.append(Path(source.file).stem)
        return CHECK_SOURCE(source, engine)

    monkeypatch.setattr(check, "check_source", record_and_check)
    return names


def test_only_a_changed_finding_aid_is_checked_again(load, found, checked):
    load("A", "A 1", date="alt")
    load("B", "B 1")
    assert found() == found() == [("common/date-unreadable", "A")]
    load("B", "B 1", date="1912-1908")
    assert found() == [("common/date-reversed", "B"), ("common/date-unreadable", "A")]
    assert sorted(checked) == ["A", "B", "B"]


def test_a_code_in_two_finding_aids_comes_and_goes_in_both(archive, load, found, checked):
    load("A", "X 1", "A 2")
    load("B", "B 1")
    assert found() == []
    load("B", "B 1", "X 1")
    assert found() == [(ELSEWHERE, "A"), (ELSEWHERE, "B")]
    assert "compare Schule (B Amt B)" in archive("check", "--lang", "en").stdout
    load("B", "B 1", "X 2")
    assert found() == []
    load("C", "X 1")
    assert found() == [(ELSEWHERE, "A"), (ELSEWHERE, "C")]
    archive("remove", "C.xml")
    assert found() == []
    assert checked.count("A") == 1


def test_folded_findings_come_back_whole(archive, load, found):
    load("A", *(f"A {n}" for n in range(100)), date="")
    assert found() == found() == [("isadg/date-missing", "A")]
    archive("waive", "isadg/date-missing", "A 99", "--reason", "Nicht zu datieren")
    (finding,) = json.loads(archive("check", "--format", "json", status=1).stdout)["findings"]
    assert (finding["count"], finding["affected"][-1]["reference"]) == (99, "A 98")


def test_a_damaged_cache_is_made_anew(archive, load, found):
    load("A", "A 1", date="alt")
    before = found()
    for file in (archive.folder / "cache" / "check").iterdir():
        file.write_bytes(file.read_bytes()[:-9])
    assert found() == before


def test_a_removed_source_leaves_no_findings_behind(archive, load, found):
    load("A", "A 1", date="alt")
    found()
    archive("remove", "A.xml")
    assert found() == []
    assert list((archive.folder / "cache" / "check").iterdir()) == []


@pytest.mark.parametrize(("profile", "times"), [("isadg", 1), ("gsta-nachlass", 2)])
def test_rules_that_ask_for_the_day_run_again_on_the_next(
    profile, times, archive, load, checked, monkeypatch
):
    load("A", "A 1")
    archive("check", "--profile", profile, status=None)
    monkeypatch.setattr(cache, "date", type("Later", (), {"today": lambda: date.max}))
    archive("check", "--profile", profile, status=None)
    assert len(checked) == times


def test_only_a_source_with_a_personal_file_is_checked_again_on_the_next_day(
    archive, load, checked, monkeypatch
):
    load("A", "A 1")
    load("B", "B 1", title="Personalakte Ida Muster", date="2015")
    archive("check", status=None)
    archive("check", status=None)
    monkeypatch.setattr(cache, "date", type("Later", (), {"today": lambda: date.max}))
    archive("check", status=None)
    assert sorted(checked) == ["A", "B", "B"]
