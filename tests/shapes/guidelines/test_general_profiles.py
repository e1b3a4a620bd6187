"""The profiles voea, isadg and ead-ddb on whole files: the VÖA's cases and worked examples, and real finding aids."""

import csv
import json
import re
from collections import Counter

import pytest

from faszikel.ontology.registry import field_index


@pytest.fixture
def check(run):
    def findings(profile, *paths):
        result = run("check", *paths, "--profile", profile, "--format", "json", status=None)
        assert result.exit_code in (0, 1), result.output
        return json.loads(result.stdout)["findings"]

    return findings


def errors(findings):
    return [finding for finding in findings if finding["severity"] == "error"]


def test_the_voea_cases_give_their_answers(check, cases, table):
    with (cases / "voea.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    answers = [row.pop("Erwartet") for row in rows]
    findings = check("voea", table(*rows))
    for line, answer in enumerate(answers, 2):
        own = [finding for finding in findings if finding["line"] == line]
        if answer:
            assert {f["column"] for f in own if f["severity"] != "info"} & set(answer.split("|")), line
        else:
            assert not errors(own), line


def worked_examples(guidelines):
    """Each example as a list of rows, one for each unit, with the guideline's labels as headings."""
    text = (guidelines / "voea.txt").read_text("utf-8")
    for example in re.split(r"^BEISPIEL \d.*$", text, flags=re.M)[1:]:
        rows = []
        for unit in re.split(r"^Stufe .*$", example, flags=re.M)[1:]:
            row = {"Übergeordnete Signatur": rows[-1]["Signatur"] if rows else ""}
            for label, value in re.findall(r"^([^:\n]{4,45}): (.+)$", unit, flags=re.M):
                if field := field_index(("voea",)).find(label):
                    row[field.headings.get("voea", [label])[0]] = value
            rows.append(row)
        yield rows


def test_the_worked_examples_raise_only_the_errors_that_the_ledger_names(check, guidelines, table):
    paths = [table(*rows, name=f"{n}.csv") for n, rows in enumerate(worked_examples(guidelines), 1)]
    assert len(paths) == 5
    assert {(finding["rule"], finding["reference"]) for finding in errors(check("voea", *paths))} == {
        ("voea/date-missing", "2.3.14.A1.68/52"),
        ("voea/extent-missing", "3.6"),
        ("voea/level-missing", "AT-NÖLA/Ksl Pat StA B 01/1516-06-20 (fol. 9)"),
    }


def test_an_isdiah_table_gets_findings_by_row_and_column(check, table):
    whole = {
        "Identifikator": "AT-A",
        "Autorisierte Namensform": "Archiv A",
        "Standort und Adresse": "Markt 1",
    }
    faulty = [
        {**whole, "Identifikator": f"AT-{n}", "Autorisierte Namensform": f"Archiv {n}", heading: ""}
        for n, heading in enumerate(whole)
    ]
    findings = errors(check("voea", table(whole, *faulty)))
    assert sorted((finding["line"], finding["column"]) for finding in findings) == list(enumerate(whole, 3))


def test_only_the_later_of_two_rows_with_one_code_is_reported(check, table):
    rows = [{"Signatur": code, "Titel": f"Akte {n}"} for n, code in enumerate(["A 1", "A 2", "A 1"])]
    findings = check("isadg", table(*rows))
    assert [(f["line"], f["column"]) for f in findings if f["rule"] == "common/reference-duplicate"] == [
        (4, "Signatur")
    ]


def test_the_ddbs_own_examples_pass(check, corpus):
    paths = [path for path in (corpus / "ead" / "ddb-official").glob("*.xml") if "WGM" not in path.name]
    assert len(paths) == 10
    for path in paths:
        assert not errors(check("ead-ddb", path)), path.name


def test_an_export_that_only_claims_to_be_ead_ddb_fails(check, corpus):
    assert "ead-ddb/eadid-differs" in {
        finding["rule"] for finding in errors(check("ead-ddb", corpus / "ead" / "de-augias-hu-berlin"))
    }


def test_the_bundesarchivs_files_raise_only_what_is_in_them(check, corpus):
    """B 160 has empty titles, nine codes stand twice, and some files are older or younger than their fonds."""
    counts = Counter()
    for finding in check("isadg", corpus / "ead" / "de-bundesarchiv"):
        counts[finding["rule"]] += finding.get("count", 1)
    # B 160 names convicts with their dates of birth. How many may be alive depends on the year.
    assert 0 < counts.pop("common/personal-period-missing") < 300
    assert counts == {
        "isadg/title-missing": 321,
        "common/reference-duplicate": 9,
        "isadg/date-outside-parent": 557,
        "isadg/reference-shared": 503,
    }


def test_files_in_one_folder_may_share_its_code(check, corpus):
    findings = check("isadg", corpus / "ead" / "de-bundesarchiv" / "DE-1958_B_153.xml")
    assert not errors(findings)
    assert {finding["rule"] for finding in findings} == {
        "isadg/reference-shared",
        "isadg/date-outside-parent",
    }
