"""`faszikel demo`."""

import json

RULES = {
    "common/date-reversed",
    "common/date-unreadable",
    "common/protection-end-differs",
    "common/reference-duplicate",
    "common/restriction-unclear",
    "isadg/date-outside-parent",
    "isadg/title-missing",
}


def test_the_demo_finds_its_deliberate_faults_and_no_others(run, tmp_path):
    shown = run("demo", tmp_path / "demo").stdout
    assert "Stadtbauamt Musterau" in shown
    findings = json.loads(run("-C", tmp_path / "demo", "check", "--format", "json", status=1).stdout)[
        "findings"
    ]
    assert sorted(finding["rule"] for finding in findings) == sorted(RULES)


def test_a_second_run_keeps_what_was_mended(run, tmp_path):
    run("demo", tmp_path)
    file = tmp_path / "files" / "a1-stadtbaumeister.xml"
    file.write_bytes(file.read_bytes().replace(b"18882", b"1882"))
    shown = run("demo", tmp_path).stdout
    assert "1 changed" in shown
    assert "date-unreadable" not in shown


def test_the_demo_stays_out_of_a_real_catalogue(run, archive):
    assert "holds something else" in run("demo", archive.folder, status=2).stderr
    assert not any((archive.folder / "holdings").iterdir())
