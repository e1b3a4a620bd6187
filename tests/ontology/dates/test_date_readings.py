"""Dates as statements, and as the parsed value beside a field."""

import pytest

from faszikel.loaders.graph.parsed_values import date_statements, parse_value
from faszikel.ontology.dates import DateConventions


@pytest.mark.parametrize(
    ("text", "how", "expected"),
    [
        ("31.12.9999", "LastDay", "9999-12-31"),
        ("31.12.0000", "LastDay", None),
        ("2030", "LastDay", "2030-12-31"),
        ("2030", "FirstDay", "2030-01-01"),
        ("2030 (2050)", "LastDay", "2050-12-31"),
        ("2050-2030", "LastDay", None),
        ("ab 2030", "LastDay", None),
        ("27’384 Blatt", "Number", "27384.0"),
    ],
)
def test_reading(text, how, expected):
    term = parse_value(text, how, DateConventions())
    assert (term and term.split('"')[1]) == expected


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("31.02.1950", "dateImpossible"),
        ("1960-1950", "dateReversed"),
        ("[1950]", "dateInferred"),
        ("1950, o. D.", "datePartlyUndated"),
        ("(1960) 1950", "dateBracketsMisplaced"),
        ("(1960) 1950", "latestDate"),
        ("1950 bis 1955", "dateAsPrescribed"),
    ],
)
def test_statements(conventions, text, term):
    def terms(text):
        return {said.split(">")[0].split("#")[1] for said in date_statements(text, "", conventions["bayern"])}

    assert term in terms(text)
    assert terms("1950-1955") == {"date", "beginningDate", "endDate"}
