"""Which units are spared the full reading."""

import pytest

from faszikel.shapes.access.personal import detector
from faszikel.shapes.access.personal.prefilter import is_telling


@pytest.mark.parametrize(
    ("word", "expected"),
    [("personalakte", True), ("geb", True), ("kündigung", True), ("jugendamt", False), ("rathaus", False)],
)
def test_a_word_is_judged_by_itself(word, expected):
    assert is_telling(word) is expected


@pytest.mark.parametrize(
    ("row", "is_read"),
    [
        ({"Titel": "Neubau der Turnhalle, Bd. 2"}, False),
        ({"Titel": "Kündigung des Pachtvertrags", "Personen": "Pohl, Gisela"}, False),
        ({"Titel": "Kündigung von Gisela Pohl"}, True),
        ({"Titel": "Fall 3", "Diagnose": "Beinbruch"}, True),
    ],
)
def test_only_a_unit_that_may_be_personal_is_read_in_full(decide, monkeypatch, row, is_read):
    read = []
    monkeypatch.setattr(detector._PublicTexts, "doubt", lambda reading: read.append(reading))
    decide(row)
    assert bool(read) is is_read
