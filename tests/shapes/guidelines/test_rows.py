"""Whole tables, from the file to the report: no finding on a clean row, and one on a faulty row's column."""

import csv
import json
import tomllib
from pathlib import Path

import pytest

ROWS = Path(__file__).with_name("rows")
every_profile = pytest.mark.parametrize("profile", sorted(file.stem for file in ROWS.glob("*.toml")))


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=";"))


@pytest.fixture
def columns_found(run, table):
    """For each row, the columns of its errors and warnings."""

    def check(rows, profile):
        result = run("check", table(*rows), "--profile", profile, "--format", "json", status=1)
        found = [[] for _ in rows]
        for finding in json.loads(result.stdout)["findings"]:
            if finding["severity"] != "info":
                found[finding["line"] - 2].append(finding["column"])
        return found

    return check


@every_profile
def test_the_labelled_cases(profile, cases, columns_found):
    rows = rows_of(cases / f"{profile}.csv")
    answers = [row.pop("Erwartet") for row in rows]
    for answer, columns in zip(answers, columns_found(rows, profile), strict=True):
        assert len(columns) == bool(answer), (answer, columns)
        assert set(columns) <= set(answer.split("|"))


@every_profile
def test_further_rows(profile, cases, columns_found):
    listed = tomllib.loads((ROWS / f"{profile}.toml").read_text(encoding="utf-8"))
    expected = [(change, []) for change in listed["clean"]]
    expected += [(change, [column]) for column, changes in listed["faulty"].items() for change in changes]
    first = rows_of(cases / f"{profile}.csv")[0]
    del first["Erwartet"]
    first[next(heading for heading in first if heading.endswith("ignatur"))] += "{n}"
    rows = [
        {heading: text.replace("{n}", str(number)) for heading, text in (first | change).items()}
        for number, (change, _) in enumerate(expected, 100)
    ]
    found = columns_found(rows, profile)
    assert [
        (*case, columns) for case, columns in zip(expected, found, strict=True) if case[1] != columns
    ] == []
