"""The answers to a question about an unknown heading."""

import pytest

from faszikel.core.errors import FaszikelError
from faszikel.shapes.access.headings.answers import normalise_heading_answer, parse_heading_answer


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        (" Public ", "public"),
        ("staff", "staff"),
        ("field scopeAndContent", "field scopeAndContent"),
        ("field Interne  Bemerkung", "field internalNote"),
        ("closes", "closes"),
        ("closes Rot | (empty)|GELB", "closes (empty)|gelb|rot"),
        ("opens  Nach   Absprache", "opens nach absprache"),
    ],
)
def test_a_typed_answer_has_one_stored_form(typed, stored):
    assert normalise_heading_answer(typed) == stored
    assert normalise_heading_answer(stored) == stored


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("", "Give one of these"),
        ("opens", "Give one of these"),
        ("closes |", "Give one of these"),
        ("public x", "Give one of these"),
        ("field Quatsch", "mapping --fields"),
        ("field Verzeichnungsstufe", "--mapping"),
        ("field iri", "--mapping"),
    ],
)
def test_a_wrong_answer_is_refused_with_advice(typed, advice):
    with pytest.raises(FaszikelError, match=advice):
        normalise_heading_answer(typed)


@pytest.mark.parametrize(
    ("answer", "closed"),
    [
        ("closes", ["x", "Rot", "a|b"]),
        ("closes rot|(empty)", ["", "Rot"]),
        ("opens x|a b", ["", "Rot"]),
        ("staff", []),
    ],
)
def test_which_cells_close_their_row(answer, closed):
    assert list(filter(parse_heading_answer(answer).closes_row, ["", "x", "Rot", "a|b"])) == closed
